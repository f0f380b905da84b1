// Starts the authority from a fresh clone. It takes the flags of `trustlatch-authority`, and needs none.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { root } from './workspace.js'

const { status } = spawnSync(process.execPath, [join(root, 'scripts/run.js'), 'build:authority'], {
  stdio: ['ignore', process.stderr, process.stderr],
})
if (status !== 0) process.exit(status ?? 1)

const options = { issuer: { type: 'string' }, port: { type: 'string' } }
const { issuer, port = process.env.PORT || '8787' } = parseArgs({ options, strict: false }).values
if (issuer === undefined) {
  process.argv.push('--issuer', `http://localhost:${port}`)
  console.error(`The console will be at http://localhost:${port}/console`)
}

// npm runs a script in the project's root, but the user's paths are relative to where they stand.
process.chdir(process.env.INIT_CWD ?? '.')
// In this process, so that a signal reaches the authority and it can finish the requests under way.
await import('../packages/authority/dist/bin.js')
