// Builds the packages into one `dist`, with imports between them turned into relative paths.
// It runs under plain npm too, when the project is installed from a git URL.
import { execSync } from 'node:child_process'
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join, relative, sep } from 'node:path'
import { bundleCore } from './bundle-core.js'
import { entries, readManifest, root } from './workspace.js'

const dist = join(root, 'dist')
const modules = new Map(entries.map(({ scoped, module }) => [scoped, join(dist, `${module}.js`)]))

rmSync(dist, { recursive: true, force: true })
execSync('tsc -p tsconfig.root.json', {
  cwd: root,
  stdio: 'inherit',
  env: { ...process.env, PATH: join(root, 'node_modules', '.bin') + delimiter + process.env.PATH },
})
await bundleCore(join(dist, 'core/src'))

for (const name of readdirSync(dist, { recursive: true }).filter((name) => /\.(js|ts)$/.test(name))) {
  const file = join(dist, name)
  const text = readFileSync(file, 'utf8').replace(
    /((?:from|import|module) ?\(?)(['"])(@trustlatch\/[\w/-]+)\2/g,
    (_, keyword, quote, specifier) => {
      const path = relative(dirname(file), modules.get(specifier)).replaceAll(sep, '/')
      return `${keyword}${quote}${path.startsWith('.') ? '' : './'}${path}${quote}`
    },
  )
  writeFileSync(file, text)
}
for (const bin of Object.values(readManifest('.').bin ?? {})) chmodSync(join(root, bin), 0o755)
