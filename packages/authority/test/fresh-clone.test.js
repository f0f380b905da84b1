import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, it, onTestFinished, vi } from 'vitest'
import { root } from '../../../scripts/workspace.js'
import { describeFull } from '../../../test/support/needs.js'
import { freePort } from './postgres.js'
import { clientOf, ok, scratch } from './support.js'

describeFull('npm run authority', () => {
  it('starts the authority from a fresh clone, and prints its admin key', { timeout: 600_000 }, async () => {
    const cwd = scratch()
    execFileSync('git', ['clone', '--quiet', root, cwd])
    const port = await freePort()
    // Those that the surrounding package script set would steer the new one.
    const inherited = /^(npm_(package|lifecycle|config_(call|package))|NODE_PATH|INIT_CWD)/
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)))
    const args = ['run', 'authority', '--', '--port', String(port)]
    const child = spawn('npm', args, { cwd, env, detached: true, stdio: ['ignore', 'ignore', 'pipe'] })
    const closed = once(child, 'close')
    onTestFinished(() => child.exitCode === null && process.kill(-child.pid) && closed)
    let output = ''
    child.stderr.on('data', (chunk) => {
      output += chunk
    })

    await vi.waitFor(() => expect(output).toContain('Admin key'), { timeout: 540_000, interval: 250 })
    expect(output).toContain(`http://localhost:${port}/console`)
    const admin = clientOf(`http://127.0.0.1:${port}`).as(/tla_\S+/.exec(output)[0])
    await vi.waitFor(() => ok(admin('GET', '/v1/owners')), { timeout: 30_000 })
  })
})
