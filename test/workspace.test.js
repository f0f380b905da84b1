import { expect, it } from 'vitest'
import { inUmbrella, packages, readManifest, umbrellaFields } from '../scripts/workspace.js'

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

it('an install from a git URL can build, since the root has every peer as a dev dependency', () => {
  const { peerDependencies, devDependencies } = readManifest('.')
  expect(Object.keys(devDependencies)).toEqual(expect.arrayContaining(Object.keys(peerDependencies)))
})

it('the core depends on three libraries and no framework', () => {
  const { dependencies, peerDependencies } = readManifest('packages/core')
  expect(Object.keys(dependencies)).toEqual(['jose', 'lru-cache', 'structured-headers'])
  expect(peerDependencies).toBeUndefined()
})
