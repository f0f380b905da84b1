import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { getRequestListener } from '@hono/node-server'
import { createTestIssuer } from 'trustlatch/testing'
import { expect, it } from 'vitest'
import { root } from '../scripts/workspace.js'
import { listen } from './support/http.js'

it.each([
  ['express', (app) => app],
  ['hono', (app) => getRequestListener(app.fetch, { overrideGlobalObjects: false })],
  ['fastify', async (app) => (await app.ready()).server],
])('the %s example opens one more route with each level', async (name, toServer) => {
  const { createApp } = await import(`../examples/${name}.js`)
  const issuer = await createTestIssuer()
  const url = await listen(await toServer(await createApp({ ...issuer.options, origin: 'loopback' })))
  const post = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' }
  const calls = Object.entries({ data: {}, charges: post, execute: post, admin: { method: 'DELETE' } })
  for (const level of [0, 1, 2, 3, 4]) {
    const agent = await issuer.agent({ trustLevel: `L${level}` })
    const responses = await Promise.all(calls.map(([path, init]) => agent.fetch(`${url}/api/${path}`, init)))
    expect(responses.map(({ status }) => status)).toEqual(
      calls.map((_, index) => (index < level ? 200 : 403)),
    )
  }
})

it('the demo prints who got in and why the copies did not, and exits', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['examples/demo.js'], { cwd: root })
  expect(stdout).toMatch(/L2 +200 admitted +200 admitted +403 trust_too_low +403 trust_too_low\n/)
  expect(stdout).toMatch(
    /tampered body +401 signature_invalid.*200 admitted.*401 replayed.*401 signature_missing.*401 signature_invalid/s,
  )
})
