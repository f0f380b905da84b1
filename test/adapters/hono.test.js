import { once } from 'node:events'
import { createAdaptorServer } from '@hono/node-server'
import { Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { streamText } from 'hono/streaming'
import { validator } from 'hono/validator'
import { getAgent, getTrust, requireTrust, verifyAgentTrust } from 'trustlatch/hono'
import { createTestIssuer } from 'trustlatch/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { listen, send } from '../support/http.js'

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

it('works on the Node server, with the Request and Response that it puts in place of the globals', async () => {
  const { Request, Response } = globalThis
  onTestFinished(() => {
    Object.defineProperties(globalThis, { Request: { value: Request }, Response: { value: Response } })
  })
  const app = new Hono().use(verifyAgentTrust(issuer.options))
  app.post('/data', async (c) => c.json([await c.req.raw.clone().text(), await c.req.json()]))
  const url = await listen(createAdaptorServer(app))
  expect(globalThis.Request).not.toBe(Request)
  const init = { method: 'POST', body: '[1]' }
  const call = async (body) =>
    (
      await send(url, {
        ...init,
        body,
        target: '/data',
        headers: await agent.sign({ ...init, url: '/data' }),
      })
    ).json()
  expect([await call('[1]'), (await call('[2]')).code]).toEqual([['[1]', [1]], 'signature_invalid'])
  const signed = await agent.sign({ method: 'POST', url: '/data', body: new Uint8Array([0, 255]) })
  expect(signed).not.toHaveProperty('content-type')
})

it.each([
  ['json', 'application/json', '{"a":"é"}'],
  ['form', 'application/x-www-form-urlencoded', 'a=%c3%a9'],
])("gives a check a bearer's %s body after a validator has read it", async (target, type, body) => {
  let seen
  const check = async ({ request }) => {
    seen = Buffer.from(await request.body()).toString()
  }
  const app = new Hono().use(verifyAgentTrust(issuer.options))
  app.post(
    '/data',
    validator(target, (value) => value),
    requireTrust({ checks: [check] }),
    (c) => c.json(c.req.valid(target)),
  )
  const init = { method: 'POST', headers: { 'content-type': type }, body }
  const headers = await (await issuer.agent({ bearer: true })).sign({ ...init, url: '/data' })
  const response = await app.request('/data', { ...init, headers })
  expect([await response.text(), seen]).toEqual(['{"a":"é"}', body])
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

describe.each([
  ['with', { onDecision() {} }],
  ['without', {}],
])('off Node, %s onDecision, a streamed response', (_, options) => {
  const sixty = { amount: () => ({ value: '60', currency: 'USD' }) }

  /** Gives the text of a stream, which `write` makes once the response has been handed over. */
  async function streamed(prepare, write) {
    const buyer = await issuer.agent({
      subject: crypto.randomUUID(),
      limits: { currency: 'USD', dailyAmount: '60' },
    })
    const host = new EventTarget()
    const app = new Hono().use(verifyAgentTrust({ ...issuer.options, ...options })).get('/', async (c) => {
      const prepared = await prepare(getTrust(c))
      return streamText(c, async (stream) => {
        await once(host, 'sent')
        await stream.write(String(await write(prepared)))
      })
    })
    return async () => {
      const response = await app.request('/', { headers: await buyer.sign({ url: '/' }) })
      host.dispatchEvent(new Event('sent'))
      return response.text()
    }
  }

  it('can make no further purchase', async () => {
    const call = await streamed(
      (trust) => trust,
      async (trust) => (await trust.verify(sixty)).detail,
    )
    expect(await call()).toBe('The request has already ended.')
  })

  it('can cancel a purchase that was made before it, and only that returns the amount', async () => {
    const cancelling = await streamed(
      (trust) => trust.verify(sixty),
      (verdict) => verdict.cancel(),
    )
    expect([await cancelling(), await cancelling()]).toEqual(['true', 'true'])
    const keeping = await streamed(
      (trust) => trust.verify(sixty),
      (verdict) => verdict.code ?? 'paid',
    )
    expect([await keeping(), await keeping()]).toEqual(['paid', 'limit_exceeded'])
  })
})

it('goes on to later guards, off Node too, if other middleware runs the guard with a next of its own', async () => {
  const guard = verifyAgentTrust(issuer.options)
  const app = new Hono().use(async (c, next) => (await guard(c, async () => {})) ?? next())
  app.post('/data', requireTrust({ minTrust: 'L2' }), async (c) =>
    c.json((await getTrust(c).verify()).allowed),
  )
  expect(await (await post(app)).json()).toBe(true)
})

it.each([
  ['#section-2', 200],
  ['#&to=other', 401],
  ['#?to=other', 401],
  ['#/delete', 401],
])(
  'answers a signed URL with %s added, which some parsers read on into, with %i',
  async (fragment, status) => {
    const app = new Hono().use(verifyAgentTrust(issuer.options)).get('/data', (c) => c.text('served'))
    const headers = await agent.sign({ url: '/data?a=1' })
    expect((await app.request(`/data?a=1${fragment}`, { headers })).status).toBe(status)
  },
)
