import { Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { getAgent, requireTrust, verifyAgentTrust } from 'trustlatch/hono'
import { createTestIssuer } from 'trustlatch/testing'
import { expect, it, vi } from 'vitest'

const issuer = await createTestIssuer()
const agent = await issuer.agent({ trustLevel: 'L2' })

async function post(app, url = '/data', ...rest) {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"a":1}' }
  return app.request(url, { ...init, headers: await agent.sign({ ...init, url }) }, ...rest)
}

it('works through app.request, under a mounted app, with the body readable both ways', async () => {
  const api = new Hono().use(bodyLimit({ maxSize: 100 }), verifyAgentTrust(issuer.options))
  api.post('/helper', requireTrust({ minTrust: 'L2' }), async (c) =>
    c.json([getAgent(c).id, await c.req.json()]),
  )
  api.post('/raw', async (c) => c.json([c.get('agent').id, await c.req.raw.json()]))
  const app = new Hono().route('/api', api)
  for (const url of ['/api/helper?x=1', '/api/raw'])
    expect(await (await post(app, url)).json()).toEqual(['test-agent', { a: 1 }])
})

it('reads options from the context once', async () => {
  const options = vi.fn((c) => ({ ...issuer.options, minTrust: c.env.LEVEL }))
  const app = new Hono().use(verifyAgentTrust(options)).post('/data', (c) => c.text('ok'))
  expect([
    (await post(app, '/data', { LEVEL: 'L2' })).status,
    (await post(app, '/data', { LEVEL: 'L4' })).status,
  ]).toEqual([200, 200])
  expect(options).toHaveBeenCalledOnce()
})

it.each([
  [
    'a bad lazy option',
    () => [verifyAgentTrust(() => ({ ...issuer.options, scope: ['a'] }))],
    'Did you mean "scopes"',
  ],
  [
    'a body that was read before it',
    () => [async (c, next) => c.req.json().then(next), verifyAgentTrust(issuer.options)],
    'Mount the guard before',
  ],
])('throws on first use for %s', async (_, middleware, advice) => {
  const handler = vi.fn()
  const app = new Hono().use(...middleware()).post('/data', handler)
  app.onError((error, c) => c.text(error.message, 500))
  expect(await (await post(app)).text()).toContain(advice)
  expect(handler).not.toHaveBeenCalled()
})

it('gives work that outlives the response to waitUntil', async () => {
  const statuses = []
  const onDecision = ({ status }) =>
    new Promise((resolve) => setTimeout(() => resolve(statuses.push(status)), 5))
  const app = new Hono().use(verifyAgentTrust({ ...issuer.options, onDecision }))
  app.post('/data', requireTrust(), (c) => c.text('made', 201))
  const pending = []
  const context = { waitUntil: (work) => pending.push(work) }
  await post(app, '/data', {}, context)
  await app.request('/data', {}, {}, context)
  await Promise.all(pending)
  expect(statuses).toEqual([201, 401])
})
