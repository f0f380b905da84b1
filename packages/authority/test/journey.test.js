import { getRequestListener } from '@hono/node-server'
import { enrol } from '@trustlatch/agent/internal'
import { Hono } from 'hono'
import { decodeProtectedHeader } from 'jose'
import { memoryStore } from 'trustlatch'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { getAgent, verifyAgentTrust } from 'trustlatch/hono'
import { describe, expect, it } from 'vitest'
import { expectRefusal, listen } from '../../../test/support/http.js'
import { describeDatabases, evmWallet, ok, startAuthority } from './support.js'

async function startApi({ url: issuer, clock }, rule, reply = (c) => c.text('done')) {
  const calls = []
  const app = new Hono()
  const refusals = []
  const onDecision = ({ allowed, code }) => allowed || refusals.push(code)
  app.use(
    verifyAgentTrust({
      issuers: [{ issuer }],
      origin: 'loopback',
      now: clock.now,
      store: memoryStore({ now: clock.now }),
      onDecision,
      ...rule,
    }),
  )
  app.all('/', async (c) => {
    calls.push({ agent: getAgent(c), token: c.req.header('x-agent-trust'), body: await c.req.text() })
    return reply(c)
  })
  return {
    calls,
    refusals,
    url: await listen(getRequestListener(app.fetch, { overrideGlobalObjects: false })),
  }
}

const identityOf = ({ url, clock }, { id, privateJwk }, options) =>
  new AgentIdentity({ authority: url, id, privateJwk, now: clock.now, ...options })

describeDatabases("an agent's life", (storage) => {
  it('goes from a code to L3, renews across expiry and a key rotation with no refusal, and is revoked', async () => {
    const world = await startAuthority({ ...(await storage()), rotationDays: 1, tokenLifetime: 3600 })
    const { clock, dns } = world
    const owner = await world.owner()
    const { code } = await owner.code({ scopes: ['pay:charge'] })
    const keys = await generateKey()
    const joined = await enrol({ authority: world.url, code, privateJwk: keys.privateJwk, now: clock.now })
    expect(joined).toMatchObject({ trustLevel: 'L1', nextStep: { trustLevel: 'L2' } })
    const agent = world.agentOf(joined, keys)

    dns.set('_trustlatch.billing.example', [['unrelated'], [owner.domainRecord]])
    await ok(owner.call('PUT', `${owner.path}/domain`, { domain: 'billing.example' }))
    expect(await ok(agent.call('token'))).toMatchObject({
      trustLevel: 'L2',
      nextStep: { trustLevel: 'L3' },
    })
    const wallet = await evmWallet()
    expect(await ok(agent.prove(wallet))).toMatchObject({ trustLevel: 'L3', dailyCap: '10000' })

    const api = await startApi(world, { minTrust: 'L3', scopes: ['pay:charge'] })
    const identity = identityOf(world, agent)
    const published = async () => (await ok(world.anyone('GET', '/.well-known/agent-trust-keys'))).keys.length
    const keyCounts = []
    // Two days and more, in which the first key is replaced and then withdrawn.
    for (let step = 0; step < 60; step++) {
      expect((await identity.fetch(api.url)).status).toBe(200)
      keyCounts.push(await published())
      clock.advance(3100)
    }
    expect(api.refusals).toEqual([])
    expect(api.calls[0].agent).toMatchObject({
      id: agent.id,
      wallets: [wallet.account],
      score: 40,
      limits: { dailyAmount: '10000', currency: 'USD' },
    })
    const tokens = new Set(api.calls.map(({ token }) => token))
    expect(tokens.size).toBe(30)
    expect(new Set([...tokens].map((token) => decodeProtectedHeader(token).kid)).size).toBe(3)
    expect(keyCounts.filter((count, index) => count !== keyCounts[index - 1])).toEqual([1, 2, 3, 2])
    expect(new Set(api.calls.map(({ agent }) => agent.claims.status.status_list.idx)).size).toBe(1)

    expect((await identity.fetch(api.url)).status).toBe(200)
    await ok(owner.call('POST', `${agent.path}/revoke`))
    clock.advance(60)
    await expectRefusal(api, identity.fetch(api.url), 401, 'revoked')
    clock.advance(3600)
    await expect(identity.fetch(api.url)).rejects.toMatchObject({ status: 401, code: 'revoked' })
  })
})

describe('an agent that renews by itself', () => {
  async function setUp() {
    const world = await startAuthority()
    const owner = await world.owner()
    const agent = await owner.agent({ scopes: ['read', 'pay:charge'], maxDepth: 1 })
    const api = await startApi(world, { scopes: ['read'] })
    const renewals = () => world.logs.filter(({ route }) => route?.endsWith('/token')).length
    return { ...world, owner, agent, api, renewals, identity: identityOf(world, agent) }
  }

  it('replaces a withdrawn token and sends the request again, so the handler runs once', async () => {
    const { owner, agent, api, identity, clock, renewals } = await setUp()
    await identity.fetch(api.url)
    await ok(owner.call('PATCH', agent.path, { scopes: ['read'] }))
    clock.advance(60)
    const replies = await Promise.all(
      ['a', 'b', 'c'].map((body) => identity.fetch(api.url, { method: 'POST', body })),
    )
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 200])
    expect(
      api.calls
        .slice(1)
        .map(({ agent, body }) => `${agent.scopes} ${body}`)
        .sort(),
    ).toEqual(['read a', 'read b', 'read c'])
    expect(renewals()).toBe(2)
  })

  it.each([0, 600])(
    "never reruns a handler that passes on another API's refusal after %i s",
    async (seconds) => {
      const world = await setUp()
      const api = await startApi(world, {}, (c) => {
        world.clock.advance(seconds)
        return c.text('from upstream', 401, { 'www-authenticate': 'AgentTrust error="revoked"' })
      })
      const response = await world.identity.fetch(api.url, { method: 'POST', body: 'charge' })
      expect([response.status, await response.text(), api.calls.length]).toEqual([401, 'from upstream', 1])
    },
  )

  it('does not flood the authority when an API refuses every token', async () => {
    const { identity, renewals } = await setUp()
    const url = await listen((_, response) =>
      response.writeHead(401, { 'www-authenticate': 'AgentTrust error="revoked"' }).end(),
    )
    for (let call = 0; call < 5; call++) expect((await identity.fetch(url)).status).toBe(401)
    expect(renewals()).toBe(2)
  })

  it("keeps calling through the authority's outage until the caches run out", async () => {
    const { api, identity, clock, server } = await setUp()
    await identity.fetch(api.url)
    server.close().closeAllConnections()
    clock.advance(350)
    expect((await identity.fetch(api.url)).status).toBe(200)
    clock.advance(20)
    await expectRefusal(api, identity.fetch(api.url), 503, 'status_unavailable')
    clock.advance(600)
    await expect(identity.fetch(api.url)).rejects.toThrow('could not reach the authority')
  })

  it('delegates as far as its owner allows, and its children fall with it', async () => {
    const { owner, agent, identity, judge } = await setUp()
    const child = await generateKey()
    const chain = await identity.delegate({ subject: 'child', publicJwk: child.publicJwk })
    expect(await judge(chain, child)).toBe('allowed')
    await ok(owner.call('POST', `${agent.path}/suspend`))
    expect(await judge(chain, child)).toBe('revoked')
  })

  it('names what is wrong with its options, and with a reply that is not an authority’s', async () => {
    const { privateJwk } = await generateKey()
    const authority = 'https://trust.example.com'
    const make = (options) => () => new AgentIdentity({ authority, id: 'agt_1', privateJwk, ...options })
    for (const options of [
      { id: undefined },
      { authority: undefined },
      { privateJwk: undefined },
      { trustToken: 'a' },
    ]) {
      expect(make(options)).toThrow('go together')
    }
    expect(make({ id: '../owners' })).toThrow('id must be')
    expect(make({ authority: 'http://trust.example.com' })).toThrow('https')
    const join = (response) => enrol({ authority, code: 'tlc_1', privateJwk, fetch: async () => response })
    await expect(join(new Response('<html>'))).rejects.toMatchObject({ code: 'bad_reply' })
    await expect(join(Response.json({ code: 'x', detail: '\x1b[2J' }, { status: 400 }))).rejects.toThrow(
      '400 x. ?[2J',
    )
  })
})
