import { once } from 'node:events'
import { connect } from 'node:http2'
import { Readable } from 'node:stream'
import cors from '@fastify/cors'
import Fastify from 'fastify'
import { createVerifier } from 'trustlatch'
import { getAgent, requireTrust, verifyAgentTrust } from 'trustlatch/fastify'
import { createTestIssuer } from 'trustlatch/testing'
import { expect, it, onTestFinished, vi } from 'vitest'
import { listen } from '../support/http.js'

const issuer = await createTestIssuer()
const agent = await issuer.agent({ trustLevel: 'L2' })
const BODY = '{"value":"5","currency":"USD"}'
const echo = async (request) => ({ id: getAgent(request).id, body: request.body })

const sign = (url, caller = agent) =>
  caller.sign({ method: 'POST', url, headers: { 'content-type': 'application/json' }, body: BODY })
const post = async (app, url, caller) =>
  app.inject({ method: 'POST', url, headers: await sign(url, caller), body: BODY })

it('works through inject, with a streamed body too, and reports the response', async () => {
  const onDecision = vi.fn()
  const app = Fastify()
    .register(verifyAgentTrust, { ...issuer.options, onDecision })
    .post('/data', echo)
  expect((await post(app, '/data')).json()).toEqual({ id: 'test-agent', body: JSON.parse(BODY) })
  await vi.waitFor(() => expect(onDecision.mock.calls).toMatchObject([[{ allowed: true, status: 200 }]]))
  const stream = async (text) =>
    app.inject({ method: 'POST', url: '/data', headers: await sign('/data'), body: Readable.from([text]) })
  expect([(await stream(BODY)).statusCode, (await stream('{}')).statusCode]).toEqual([200, 401])
})

it('works over HTTP/2, where a body needs no framing header', async () => {
  const app = Fastify({ http2: true }).register(verifyAgentTrust, {
    ...issuer.options,
    origin: [issuer.options.origin],
  })
  await app.post('/data', echo).ready()
  const session = connect(await listen(app.server))
  onTestFinished(() => session.destroy())
  async function status(headers) {
    const stream = session
      .request({ ':method': 'POST', ':path': '/data', ':authority': 'api.test', ...headers })
      .end(BODY)
    return (await once(stream.resume(), 'response'))[0][':status']
  }
  expect([
    await status(await sign('/data')),
    await status(await agent.sign({ method: 'POST', url: '/data' })),
  ]).toEqual([200, 401])
})

it('guards the scope that registers it, earlier routes too, and no other', async () => {
  const app = Fastify().post('/open', async () => 'open')
  app.register(
    async (api) => {
      api.post('/early', { config: { agentTrust: { minTrust: 'L3' } } }, echo)
      await api.register(verifyAgentTrust, issuer.options)
      api.post('/data', echo).post('/health', { config: { agentTrust: false } }, async () => 'well')
    },
    { prefix: '/api' },
  )
  const anonymous = async (url) => (await app.inject({ method: 'POST', url })).statusCode
  expect([await anonymous('/open'), await anonymous('/api/health'), await anonymous('/api/data')]).toEqual([
    200, 200, 401,
  ])
  expect([(await post(app, '/api/data')).statusCode, (await post(app, '/api/early')).statusCode]).toEqual([
    200, 403,
  ])
})

it('verifies the original target, not a rewritten one', async () => {
  const app = Fastify({ rewriteUrl: () => '/data' })
    .register(verifyAgentTrust, issuer.options)
    .post('/data', echo)
  expect((await post(app, '/v1/anything')).statusCode).toBe(200)
})

it('runs no handler for a refusal under an async onSend hook, whatever the response schema', async () => {
  const handler = vi.fn(echo)
  const app = Fastify().register(verifyAgentTrust, issuer.options)
  app.addHook('onSend', () => new Promise((resolve) => setTimeout(resolve, 5)))
  app.post(
    '/data',
    { preHandler: requireTrust({ minTrust: 'L3' }), schema: { response: { '4xx': { type: 'object' } } } },
    handler,
  )
  expect((await app.inject({ method: 'POST', url: '/data' })).json().code).toBe('credential_missing')
  expect((await post(app, '/data')).json().code).toBe('trust_too_low')
  expect(handler).not.toHaveBeenCalled()
})

it('still has the bytes for a rule that runs after the parser', async () => {
  const app = Fastify().register(verifyAgentTrust, issuer.options)
  const preHandler = requireTrust({
    amount: (request) => request.body,
    limits: { currency: 'USD', approvalAbove: '5' },
  })
  app.post('/exempt', { config: { agentTrust: false }, preHandler }, echo).post('/data', { preHandler }, echo)
  expect((await post(app, '/exempt')).statusCode).toBe(200)
  const bearer = await issuer.agent({ bearer: true, limits: { currency: 'USD', approvalAbove: '1' } })
  expect((await post(app, '/data', bearer)).json().code).toBe('approval_required')
})

it("runs the plugin's own amount on the parsed body", async () => {
  const options = {
    ...issuer.options,
    amount: (request) => request.body,
    limits: { currency: 'USD', maxAmount: '4' },
  }
  expect(
    (await post(Fastify().register(verifyAgentTrust, options).post('/data', echo), '/data')).json().code,
  ).toBe('limit_exceeded')
})

it("leaves a requireTrust to the last plugin, after an earlier plugin's amount", async () => {
  const app = Fastify()
    .register(verifyAgentTrust, { ...issuer.options, mode: 'observe', amount: (request) => request.body })
    .register(verifyAgentTrust, issuer.options)
    .post('/data', { preHandler: requireTrust({ minTrust: 'L3' }) }, echo)
  expect((await post(app, '/data')).json().code).toBe('trust_too_low')
})

it("runs a route's checks once under two plugins that share a verifier", async () => {
  const verifier = createVerifier(issuer.options)
  const check = vi.fn()
  const app = Fastify()
    .register(verifyAgentTrust, { verifier })
    .register(verifyAgentTrust, { verifier, minTrust: 'L2' })
    .post('/data', { config: { agentTrust: { checks: [check] } } }, echo)
  expect([(await post(app, '/data')).statusCode, check.mock.calls.length]).toEqual([200, 1])
})

it("takes the route's own body limit", async () => {
  const app = Fastify().register(verifyAgentTrust, issuer.options).post('/data', { bodyLimit: 4 }, echo)
  expect((await post(app, '/data')).json().code).toBe('too_large')
})

it('leaves preflights to a CORS plugin before it', async () => {
  const app = Fastify().register(cors).register(verifyAgentTrust, issuer.options).post('/data', echo)
  const headers = { origin: 'https://app.example.com', 'access-control-request-method': 'POST' }
  expect((await app.inject({ method: 'OPTIONS', url: '/data', headers })).statusCode).toBe(204)
})

it('throws at set-up for a prefix and for a mistyped rule', async () => {
  await expect(
    Fastify()
      .register(verifyAgentTrust, { ...issuer.options, prefix: '/api' })
      .ready(),
  ).rejects.toThrow('no prefix')
  const app = await Fastify().register(verifyAgentTrust, issuer.options)
  expect(() => app.get('/a', { config: { agentTrust: { scope: ['a'] } } }, echo)).toThrow(
    'Did you mean "scopes"',
  )
  expect(() => app.get('/b', { config: { agentTrust: 'L2' } }, echo)).toThrow('must be a rule')
})
