import express from 'express'
import { describe, expect, it } from 'vitest'
import { expectRefusal, listen } from '../support/http.js'
import { BOTH_WAYS, createIssuerOf, describeReleased, ISSUER, ORIGIN, signedRequest } from './support.js'

const POST = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"value":"5"}' }

async function serveApi(build, options) {
  const calls = []
  const { verifyAgentTrust } = build.load('trustlatch/express')
  const store = build.load('trustlatch').memoryStore()
  const app = express()
    .use(verifyAgentTrust({ ...options, store, origin: 'loopback', minTrust: 'L2' }), express.json())
    .use((req, res) => {
      calls.push(req.url)
      res.json({ id: req.agent.id, body: req.body })
    })
  return { url: await listen(app), calls }
}

describeReleased('agents and verifiers of different releases', () => {
  describe.each(BOTH_WAYS)('a %s issuer and agent, at a %s verifier', (_from, _to, caller, api) => {
    const verifierFor = ({ options }, more) => {
      const { createVerifier, memoryStore } = api.load('trustlatch')
      return createVerifier({ ...options, store: memoryStore(), ...more })
    }

    it.each(['ES256', 'EdDSA'])('is admitted with an %s signature', async (algorithm) => {
      const issuer = await createIssuerOf(caller)
      const { url } = await serveApi(api, issuer.options)
      const agent = await issuer.agent({ algorithm })
      for (const target of ['/', '/a%20b/c%2Fd?q=a+b&r=%C3%A9', "/search?name=o'brien"]) {
        expect(await (await agent.fetch(url + target)).json(), target).toEqual({ id: 'bot' })
      }
      expect(await (await agent.fetch(url, POST)).json()).toEqual({ id: 'bot', body: { value: '5' } })
    })

    it('is admitted with an Idempotency-Key', async () => {
      const issuer = await createIssuerOf(caller)
      const { url } = await serveApi(api, issuer.options)
      const headers = { ...POST.headers, 'idempotency-key': 'order-1' }
      expect((await (await issuer.agent()).fetch(url, { ...POST, headers })).status).toBe(200)
    })

    it('is refused for a changed body, a replay and too low a level', async () => {
      const issuer = await createIssuerOf(caller)
      const app = await serveApi(api, issuer.options)
      const headers = await (await issuer.agent()).sign({ ...POST, url: app.url })
      const send = (body) => fetch(app.url, { ...POST, headers, body })
      await expectRefusal(app, send('{"value":"9"}'), 401, 'signature_invalid')
      expect((await send(POST.body)).status).toBe(200)
      await expectRefusal(app, send(POST.body), 401, 'replayed')
      const junior = await issuer.agent({ trustLevel: 'L1' })
      await expectRefusal(app, junior.fetch(app.url), 403, 'trust_too_low')
    })

    it('is admitted with a bearer token', async () => {
      const issuer = await createIssuerOf(caller)
      const token = await issuer.issuer.issue({ subject: 'bot', trustLevel: 'L1', audience: ORIGIN })
      const request = new Request(ORIGIN, { headers: { 'x-agent-trust': token } })
      expect((await verifierFor(issuer).verify(request)).agent).toMatchObject({ id: 'bot', issuer: ISSUER })
    })

    it('is admitted with a chain whose links come from both releases, and keeps its limits', async () => {
      const issuer = await createIssuerOf(caller)
      const limits = { currency: 'USD', maxAmount: '20' }
      let agent = await issuer.agent({ scopes: ['pay:*'], maxDepth: 2, limits })
      for (const [build, grant] of [
        [api, { subject: 'child', maxDepth: 1 }],
        [caller, { subject: 'grandchild', scopes: ['pay:card'] }],
      ]) {
        const { AgentIdentity, generateKey } = build.load('trustlatch/agent')
        const { privateJwk, publicJwk } = await generateKey()
        agent = new AgentIdentity({ trustToken: await agent.delegate({ publicJwk, ...grant }), privateJwk })
      }
      const verifier = verifierFor(issuer)
      const pay = async (value) =>
        verifier.verify(await signedRequest(agent), { amount: () => ({ value, currency: 'USD' }) })
      expect((await pay('20')).agent).toMatchObject({ id: 'bot>child>grandchild', scopes: ['pay:card'] })
      expect((await pay('20.01')).code).toBe('limit_exceeded')
    })
  })
})
