// What the build scripts and the tests know about the packages, read from their manifests.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

export const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'))
export const readManifest = (folder) => readJson(join(folder, 'package.json'))

export const packages = readdirSync(join(root, 'packages'))
  .filter((folder) => existsSync(join(root, 'packages', folder, 'package.json')))
  .sort()
  .map((folder) => ({ folder, manifest: readManifest(join('packages', folder)) }))

/** A package stays out of the umbrella with `"umbrella": false` in its manifest. */
export const inUmbrella = ({ manifest }) => manifest.umbrella !== false

/** A package's `exports`, with a `./*` spelled out for each folder of its source that has an index. */
function exportsOf({ folder, manifest }) {
  return Object.entries(manifest.exports ?? {}).flatMap(([subpath, target]) => {
    if (subpath !== './*') return [[subpath, target]]
    const source = join(root, 'packages', folder, 'src')
    return readdirSync(source)
      .filter((name) => existsSync(join(source, name, 'index.ts')))
      .map((name) => [`./${name}`, { default: target.default.replace('*', name) }])
  })
}

/** Every importable module: its scoped name, its name under the umbrella if any, and `<folder>/src/<file>`. */
export const entries = packages.flatMap((pkg) =>
  exportsOf(pkg)
    .filter(([, target]) => target.default)
    .map(([subpath, target]) => {
      const tail = subpath.slice(1)
      const exposed = inUmbrella(pkg) && !tail.endsWith('/internal')
      return {
        scoped: pkg.manifest.name + tail,
        subpath: exposed ? `.${pkg.folder === 'core' ? '' : `/${pkg.folder}`}${tail}` : undefined,
        module: target.default.replace('./dist/', `${pkg.folder}/src/`).replace(/\.js$/, ''),
      }
    }),
)

const sorted = (pairs) => Object.fromEntries(pairs.sort(([a], [b]) => (a < b ? -1 : 1)))

/** The fields of the root's manifest that repeat what the packages declare. */
export function umbrellaFields() {
  const members = packages.filter(inUmbrella)
  const outside = (field) =>
    members
      .flatMap(({ manifest }) => Object.entries(manifest[field] ?? {}))
      .filter(([name]) => !name.startsWith('@trustlatch/'))
  const peers = outside('peerDependencies')
  const bins = members.flatMap(({ folder, manifest }) =>
    Object.entries(manifest.bin ?? {}).map(([name, path]) => [
      name,
      path.replace('dist/', `dist/${folder}/src/`),
    ]),
  )
  return {
    exports: sorted([
      ...entries
        .filter(({ subpath }) => subpath)
        .map(({ subpath, module }) => [
          subpath,
          { types: `./dist/${module}.d.ts`, default: `./dist/${module}.js` },
        ]),
      ['./package.json', './package.json'],
    ]),
    bin: bins.length > 0 ? sorted(bins) : undefined,
    dependencies: sorted(outside('dependencies')),
    peerDependencies: sorted(peers),
    peerDependenciesMeta: sorted(peers.map(([name]) => [name, { optional: true }])),
  }
}
