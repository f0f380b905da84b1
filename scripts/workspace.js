// What the build scripts and the tests know about the packages, read from their manifests.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

export const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'))
export const readManifest = (folder) => readJson(join(folder, 'package.json'))

const foldersWithManifest = (parent) =>
  readdirSync(join(root, parent))
    .filter((folder) => existsSync(join(root, parent, folder, 'package.json')))
    .sort()

export const packages = foldersWithManifest('packages').map((folder) => ({
  folder,
  manifest: readManifest(join('packages', folder)),
}))

/** The folders of `test/heavy`, each of which is installed from a lockfile of its own. */
export const heavyFolders = foldersWithManifest('test/heavy')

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

/** The name by which a user imports each public entry point. */
export const publicNames = entries
  .filter(({ scoped }) => !scoped.endsWith('/internal'))
  .map(({ scoped, subpath }) => (subpath ? `trustlatch${subpath.slice(1)}` : scoped))

const sorted = (pairs) => Object.fromEntries(pairs.sort(([a], [b]) => (a < b ? -1 : 1)))

/** TypeScript's `node10` resolution does not read `exports`, and finds the types of a subpath here instead. */
function typesVersionsOf(exports = {}) {
  const subpaths = Object.entries(exports)
    .filter(([subpath, target]) => subpath !== '.' && target.types)
    .map(([subpath, { types }]) => [subpath.slice(2), [types]])
  return subpaths.length > 0 ? { '*': Object.fromEntries(subpaths) } : undefined
}

const isOurs = (name) => name.startsWith('@trustlatch/')

/** The fields of a package's manifest that follow from the rest of it, and from the root's version. */
export function packageFields({ manifest: { dependencies, exports } }) {
  // pnpm packs `workspace:*` as the exact version. The packages share internals, so no other version is safe.
  const pinned = Object.entries(dependencies ?? {}).map(([name, range]) => [
    name,
    isOurs(name) ? 'workspace:*' : range,
  ])
  return {
    version: readManifest('.').version,
    dependencies: dependencies && Object.fromEntries(pinned),
    typesVersions: typesVersionsOf(exports),
  }
}

/** The fields of the root's manifest that repeat what the packages declare. */
export function umbrellaFields() {
  const members = packages.filter(inUmbrella)
  const outside = (field) =>
    members.flatMap(({ manifest }) => Object.entries(manifest[field] ?? {})).filter(([name]) => !isOurs(name))
  const peers = outside('peerDependencies')
  const bins = members.flatMap(({ folder, manifest }) =>
    Object.entries(manifest.bin ?? {}).map(([name, path]) => [
      name,
      path.replace('dist/', `dist/${folder}/src/`),
    ]),
  )
  const exports = sorted([
    ...entries
      .filter(({ subpath }) => subpath)
      .map(({ subpath, module }) => [
        subpath,
        { types: `./dist/${module}.d.ts`, default: `./dist/${module}.js` },
      ]),
    ['./package.json', './package.json'],
  ])
  return {
    exports,
    typesVersions: typesVersionsOf(exports),
    bin: bins.length > 0 ? sorted(bins) : undefined,
    dependencies: sorted(outside('dependencies')),
    peerDependencies: sorted(peers),
    peerDependenciesMeta: sorted(peers.map(([name]) => [name, { optional: true }])),
  }
}
