import { expect, it } from 'vitest'
import {
  heavyFolders,
  inUmbrella,
  packageFields,
  packages,
  readManifest,
  umbrellaFields,
} from '../scripts/workspace.js'
import { readPage } from './support/pages.js'

it("the umbrella's manifest repeats what the packages declare (pnpm run sync)", () => {
  const manifest = readManifest('.')
  for (const [field, value] of Object.entries(umbrellaFields())) expect(manifest[field], field).toEqual(value)
})

it('packages that share a dependency ask for the same versions of it', () => {
  const { dependencies } = readManifest('.')
  for (const { manifest } of packages.filter(inUmbrella)) {
    const outside = Object.entries(manifest.dependencies ?? {}).filter(
      ([name]) => !name.startsWith('@trustlatch/'),
    )
    expect(dependencies, manifest.name).toMatchObject(Object.fromEntries(outside))
  }
})

it('an install from a git URL can build, since the root has every peer but NestJS as a dev dependency', () => {
  const { peerDependencies, devDependencies } = readManifest('.')
  // packages/nest declares the names that it uses.
  expect(Object.keys(peerDependencies).filter((name) => !devDependencies[name])).toEqual([
    '@nestjs/common',
    '@nestjs/core',
  ])
})

it('no package has a script that npm would run, or warn about, when it is installed', () => {
  for (const { name, scripts = {} } of [readManifest('.'), ...packages.map(({ manifest }) => manifest)]) {
    expect(
      Object.keys(scripts).filter((key) => /^(?:(?:pre|post)?install|prepare)$/.test(key)),
      name,
    ).toEqual([])
  }
})

it('the core depends on three libraries and no framework', () => {
  const { dependencies, peerDependencies } = readManifest('packages/core')
  expect(Object.keys(dependencies)).toEqual(['jose', 'lru-cache', 'structured-headers'])
  expect(peerDependencies).toBeUndefined()
})

it.each(packages)('$folder has the common version, and pins its siblings to it (pnpm run sync)', (pkg) => {
  for (const [field, value] of Object.entries(packageFields(pkg))) {
    expect(pkg.manifest[field], field).toEqual(value)
  }
})

it.each(packages)('$folder has a README that begins with its name', ({ folder, manifest }) => {
  expect(readPage(`packages/${folder}/README.md`)).toMatch(new RegExp(`^# ${manifest.name}\\n`))
})

it.each(['pnpm-lock.yaml', ...heavyFolders.map((name) => `test/heavy/${name}/package-lock.json`)])(
  '%s names no registry',
  (lockfile) => expect(readPage(lockfile)).not.toMatch(/(?:"resolved"|tarball): *"?https?:.*/),
)
