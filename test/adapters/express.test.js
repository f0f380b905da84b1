import cors from 'cors'
import express5 from 'express'
import express4 from 'express4'
import supertest from 'supertest'
import { getAgent, getLocals, keepBody, requireTrust, verifyAgentTrust } from 'trustlatch/express'
import { createTestIssuer } from 'trustlatch/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { listen } from '../support/http.js'
import { startKeyServer } from '../support/key-server.js'
import { ORIGIN } from '../support/world.js'

const issuer = await createTestIssuer()
const agent = await issuer.agent({ trustLevel: 'L2' })
const pause = (_req, _res, next) => setTimeout(next, 10)

describe.each([
  ['Express 4', express4],
  ['Express 5', express5],
])('%s', (_, express) => {
  async function serve(...middleware) {
    const handler = vi.fn((req, res) =>
      res.json({ id: getAgent(req).id, body: req.body, locals: getLocals(req) }),
    )
    const app = express().use(...middleware, handler)
    app.use((error, _req, res, _next) => res.status(500).json({ error: error.message }))
    const client = supertest(await listen(app))
    async function post(caller = agent, url = '/data', body = '{"value":"5"}') {
      const headers = await caller.sign({
        method: 'POST',
        url,
        headers: { 'content-type': 'application/json' },
        body,
      })
      return client.post(url).set(headers).send(body)
    }
    return { handler, client, post }
  }

  it('needs no option but the level when the environment names issuer and origin', async () => {
    const server = await startKeyServer()
    vi.stubEnv('AGENT_TRUST_ISSUERS', `https://other.example.com, ${server.url}`)
    vi.stubEnv('AGENT_TRUST_ORIGIN', ORIGIN)
    onTestFinished(() => vi.unstubAllEnvs())
    server.clock.advance((Date.now() - server.clock.now()) / 1000)
    const { client } = await serve(verifyAgentTrust({ minTrust: 'L2' }))
    await client
      .get('/')
      .set('x-agent-trust', await server.token())
      .expect(200)
    await client
      .get('/')
      .set('x-agent-trust', await server.token({ trustLevel: 'L1' }))
      .expect(403)
  })

  it('verifies the whole target under a mounted router', async () => {
    const { post } = await serve('/api', express.Router().use(verifyAgentTrust(issuer.options)))
    expect((await post(agent, '/api/data?a=1')).status).toBe(200)
  })

  it('hands the body on after an earlier middleware has waited', async () => {
    const { post } = await serve(pause, verifyAgentTrust(issuer.options), pause, express.json())
    expect((await post()).body.body).toEqual({ value: '5' })
  })

  it('fails at once, naming keepBody, if a parser has spent the body', async () => {
    const { handler, post } = await serve(express.json(), verifyAgentTrust(issuer.options))
    expect((await post()).body.error).toContain('keepBody()')
    expect(handler).not.toHaveBeenCalled()
  })

  it.each([
    ['after the parser', () => [keepBody(), express.json(), verifyAgentTrust(issuer.options)]],
    ['after a wait', () => [pause, keepBody(), express.json(), pause, verifyAgentTrust(issuer.options)]],
    ['before the parser', () => [pause, keepBody(), verifyAgentTrust(issuer.options), express.json()]],
  ])('uses the bytes that keepBody kept, %s', async (_, middleware) => {
    const { post } = await serve(...middleware())
    expect((await post()).body.body).toEqual({ value: '5' })
    const note = 'x'.repeat(90_000)
    expect((await post(agent, '/data', JSON.stringify({ note }))).body.body).toEqual({ note })
  })

  it('keeps no more than its limit', async () => {
    const { handler, post } = await serve(
      keepBody({ maxBodyBytes: 4 }),
      express.json(),
      verifyAgentTrust(issuer.options),
    )
    expect([(await post()).body.code, handler.mock.calls]).toEqual(['too_large', []])
  })

  it("keeps a bearer's body for an approval that comes after the parser", async () => {
    const bearer = await issuer.agent({ bearer: true, limits: { currency: 'USD', approvalAbove: '1' } })
    const rest = [
      verifyAgentTrust(issuer.options),
      express.json(),
      requireTrust({ amount: (req) => ({ ...req.body, currency: 'USD' }) }),
    ]
    expect((await (await serve(...rest)).post(bearer)).body.code).toBe('approval_required')
  })

  it('is not its own replay under a second verifier, which counts it no second time', async () => {
    const limited = await issuer.agent({
      subject: `two-${express === express4}`,
      limits: { rate: { max: 2, perSeconds: 86_400 } },
    })
    const { post } = await serve(
      verifyAgentTrust(issuer.options),
      express.json(),
      verifyAgentTrust(issuer.options),
    )
    expect([
      (await post(limited)).status,
      (await post(limited)).status,
      (await post(limited)).status,
    ]).toEqual([200, 200, 429])
  })

  it("does not let one verifier's agent satisfy another", async () => {
    const { handler, post } = await serve(
      verifyAgentTrust(issuer.options),
      verifyAgentTrust((await createTestIssuer()).options),
    )
    expect([(await post()).body.code, handler.mock.calls]).toEqual(['credential_invalid', []])
  })

  it("lets no observing verifier replace an enforcing one's agent", async () => {
    const capped = { ...issuer.options, issuers: [{ ...issuer.options.issuers[0], maxTrust: 'L1' }] }
    const guards = [verifyAgentTrust(capped), verifyAgentTrust({ ...issuer.options, mode: 'observe' })]
    for (const order of [guards, guards.toReversed()]) {
      const { handler, post } = await serve(...order)
      await post()
      const [req] = handler.mock.calls[0]
      expect([req.agent.trustLevel, getAgent(req).trustLevel]).toEqual(['L1', 'L1'])
    }
  })

  it('leaves preflights to CORS middleware before it, whose headers stay on a refusal', async () => {
    const { client } = await serve(cors(), verifyAgentTrust(issuer.options))
    await client
      .options('/')
      .set({ origin: 'https://app.example.com', 'access-control-request-method': 'PUT' })
      .expect(204)
    await client.get('/').expect(401).expect('access-control-allow-origin', '*')
  })

  it('throws from getAgent for an anonymous caller', async () => {
    const { client } = await serve(verifyAgentTrust({ ...issuer.options, optional: true }))
    expect((await client.get('/')).body.error).toContain('no verified agent')
  })
})
