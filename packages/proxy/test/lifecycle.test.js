import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { generateKey } from 'trustlatch/agent'
import { verifyAuditLog } from 'trustlatch/audit'
import { expect, it } from 'vitest'
import { expectRefusal } from '../../../test/support/http.js'
import {
  bearer,
  closedPort,
  eventually,
  ORIGIN,
  sendRaw,
  signer,
  spawnProxy,
  startProxy,
  startUpstream,
} from './support.js'

it("logs pino's lines, and says at start what the memory store costs", async () => {
  const proxy = await startProxy()
  const headers = await bearer({ trustLevel: 'L0' })
  await proxy.call('/data?key=secret', { headers })
  expect(proxy.log).toMatchObject([
    {
      level: 40,
      time: expect.any(Number),
      pid: process.pid,
      msg: expect.stringContaining('a restart forgets'),
    },
    { level: 30, msg: 'listening', store: 'memory' },
    { level: 40, code: 'trust_too_low', agent: 'bot', path: '/data' },
  ])
  expect(JSON.stringify(proxy.log)).not.toMatch(/secret|eyJ/)
})

it('takes new rules in a reload, and forgets no count or signature', async () => {
  const limits = { maxUses: 2 }
  const proxy = await startProxy({ store: 'memory', routes: [{ path: '/a', limits }] })
  const agent = await signer()
  const sign = async (path) => ({ headers: await agent.sign({ url: ORIGIN + path }) })
  const first = await sign('/a')
  expect([await proxy.status('/a', first), await proxy.status('/b', await sign('/b'))]).toEqual([200, 403])

  expect(await proxy.reload({ routes: [{ path: '/a', limits }, { path: '/b' }] })).toMatchObject({
    level: 30,
  })
  await expectRefusal(proxy, proxy.call('/a', first), 401, 'replayed')
  const statuses = []
  for (const path of ['/b', '/a', '/a']) statuses.push(await proxy.status(path, await sign(path)))
  expect(statuses).toEqual([200, 200, 403])
})

it.each([
  [{ routes: [{ path: 'a' }] }, 'routes[0].path: a path must start with "/"'],
  [{ minTrust: 'L1', port: 1 }, 'port cannot change in a reload'],
  [{ minTrust: 'L1', cache: { timeout: 'long' } }, 'timeout'],
])('leaves the old rules in force if a reload finds %j', async (change, error) => {
  const proxy = await startProxy({ minTrust: 'L3' })
  expect(await proxy.reload(change)).toMatchObject({ level: 50, error: expect.stringContaining(error) })
  await expectRefusal(proxy, proxy.call('/', { headers: await bearer() }), 403, 'trust_too_low')
})

it('seals an audit log of every decision, with those of the proxy itself', async () => {
  const key = await generateKey()
  const files = { 'audit.key': JSON.stringify(key.privateJwk) }
  const proxy = await startProxy({ audit: { file: 'audit.jsonl', key: 'audit.key' } }, { files })
  await proxy.call('/a', { headers: await bearer() })
  expect(await proxy.reload({})).toMatchObject({ level: 30 })
  await proxy.call('/a')
  await proxy.call('/a/../b')
  expect(await proxy.stop()).toBe(0)
  const file = join(proxy.folder, 'audit.jsonl')
  expect(await verifyAuditLog({ file, publicJwk: key.publicJwk })).toMatchObject({ valid: true })
  expect(readFileSync(file, 'utf8')).toMatch(/"bot".*credential_missing.*malformed_request/s)
})

it('cuts off a stream that outlasts the shutdown time', async () => {
  const proxy = await startProxy(
    { timeouts: { shutdown: 0.05 } },
    { reply: (_, response) => response.write('a') },
  )
  const response = await fetch(proxy.url, { headers: await bearer() })
  expect(await proxy.stop()).toBe(0)
  await expect(response.text()).rejects.toThrow()
  expect(proxy.log.at(-1)).toMatchObject({ level: 40, requests: 1 })
})

it('does not wait for a connection on which nothing was sent', async () => {
  const proxy = await startProxy({ timeouts: { shutdown: 3600 } })
  const unused = sendRaw(proxy.url, '')
  await proxy.call('/')
  expect([await proxy.stop(), await unused]).toEqual([0, ''])
})

it('closes a connection that has been silent for as long as all the time-outs together', async () => {
  const proxy = await startProxy({ timeouts: { request: 0.05, connect: 0.05, response: 0.05, stream: 0.05 } })
  expect(await sendRaw(proxy.url, '')).toBe('')
})

it('does not start on a port that is in use, or without its Redis', async () => {
  const { port } = new URL((await startUpstream()).url)
  await expect(startProxy({ healthPort: Number(port) })).rejects.toThrow(
    'it is in use. Set another host or healthPort',
  )
  const redis = (await closedPort()).replace('http://', 'redis://:hunter2@')
  await expect(startProxy({ redis })).rejects.toThrow(/^error: Cannot connect to Redis at redis:\/\/127/)
})

it('as a process, reloads on SIGHUP, and on SIGTERM lets a request finish and exits with 0', async () => {
  let held
  const upstream = await startUpstream((_, response) => (held = response))
  const proxy = await spawnProxy({ upstream: upstream.url, healthPort: 0, minTrust: 'L3' })
  const headers = await bearer()
  proxy.write({ minTrust: 'L2' })
  proxy.child.kill('SIGHUP')
  await eventually(() => expect(proxy.log.at(-1).msg).toBe('reloaded the configuration'))

  const response = fetch(proxy.url, { headers })
  await eventually(() => expect(held).toBeDefined())
  const exited = proxy.kill('SIGTERM')
  await eventually(async () => expect((await fetch(`${proxy.healthUrl}/readyz`)).status).toBe(503))
  await expect(proxy.call('/', { headers })).rejects.toThrow('ECONNREFUSED')
  held.end('done')
  expect([await (await response).text(), await exited]).toEqual(['done', [0, null]])
})
