// Runs a package script through the pinned pnpm, so that a fresh clone needs nothing but Node.
import { spawnSync } from 'node:child_process'
import { readManifest, root } from './workspace.js'

const [task, ...args] = process.argv.slice(2)
const unsafe = args.find((arg) => !/^[\w./=,:-]+$/.test(arg))
if (unsafe !== undefined)
  throw new Error(`Arguments are passed through a shell, so keep them plain: ${unsafe}`)

const steps = `pnpm install --frozen-lockfile && pnpm --silent run ${[task, ...args].join(' ')}`
console.error('Installing and building (about half a minute the first time)')
const { status } = spawnSync(
  `npx --yes --allow-scripts=pnpm --package=${readManifest('.').packageManager} -c "${steps}"`,
  { cwd: root, shell: true, stdio: 'inherit', env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1' } },
)
process.exit(status ?? 1)
