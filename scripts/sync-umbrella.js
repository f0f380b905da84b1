// Rewrites the parts of the manifests and of tsconfig.root.json that follow from the packages and the root's version.
import { execSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { entries, inUmbrella, packageFields, packages, readJson, root, umbrellaFields } from './workspace.js'

const write = (path, value) => writeFileSync(join(root, path), `${JSON.stringify(value, null, 2)}\n`)

write('package.json', { ...readJson('package.json'), ...umbrellaFields() })
for (const pkg of packages) {
  write(`packages/${pkg.folder}/package.json`, { ...pkg.manifest, ...packageFields(pkg) })
}

const tsconfig = readJson('tsconfig.root.json')
tsconfig.compilerOptions.paths = Object.fromEntries(
  entries.map(({ scoped, module }) => [scoped, [`./packages/${module}.ts`]]),
)
tsconfig.exclude = packages.filter((pkg) => !inUmbrella(pkg)).map(({ folder }) => `packages/${folder}`)
write('tsconfig.root.json', tsconfig)

execSync('pnpm install --no-frozen-lockfile --ignore-scripts', { cwd: root, stdio: 'inherit' })
execSync('pnpm exec biome format --write package.json tsconfig.root.json', { cwd: root, stdio: 'inherit' })
