import { memoryStore } from 'trustlatch'
import { describe, expect, it } from 'vitest'
import { operatorSuite } from '../../../test/support/operator-suite.js'
import { createWorld, ISSUER, outcome } from '../../../test/support/world.js'
import { defineFormat } from '../src/extend.ts'

const BOT = { issuer: ISSUER, id: 'bot' }

describe("an operator's calls on the memory store", () => operatorSuite(() => memoryStore()))

describe('freeze', () => {
  it('ends by itself after seconds', async () => {
    const world = await createWorld()
    const [verifier, agent] = [world.verifier(), await world.agent()]
    await verifier.freeze({ ...BOT, seconds: 60 })
    world.clock.advance(59)
    expect(outcome(await verifier.verify(await agent.request()))).toBe('agent_frozen')
    world.clock.advance(1)
    expect(outcome(await verifier.verify(await agent.request()))).toBe('allowed')
    expect(await verifier.frozen()).toEqual([])
  })

  it('rejects an issuer that no agent can have, and names the right ones', async () => {
    const verifier = (await createWorld()).verifier()
    await expect(verifier.freeze({ ...BOT, issuer: `${ISSUER}/` })).rejects.toThrow(`issuers are ${ISSUER}`)
    expect(await verifier.frozen()).toEqual([])
  })

  it('takes any issuer if a format does not know its own', async () => {
    const formats = [defineFormat({ name: 'partner', open: () => ({ read() {} }) })]
    const verifier = (await createWorld()).verifier({ formats })
    await verifier.freeze({ issuer: 'partner', id: 'bot' })
    expect(await verifier.frozen()).toMatchObject([{ issuer: 'partner' }])
  })

  it.each([
    [{ issuer: ISSUER }, 'name the agent'],
    [{ ...BOT, id: 7 }, 'name the agent'],
    [{ ...BOT, person: '' }, 'would freeze nobody'],
    [{ ...BOT, seconds: 0 }, '"seconds"'],
    [{ ...BOT, seconds: '60' }, '"seconds"'],
    [{ ...BOT, by: {} }, 'must be text'],
  ])('rejects %j', async (target, message) => {
    await expect((await createWorld()).verifier().freeze(target)).rejects.toThrow(message)
  })

  it('stops the whole agent when it is given one that acts for a person', async () => {
    const world = await createWorld()
    const verifier = world.verifier()
    const { agent } = await verifier.verify(
      await (await world.agent({ onBehalfOf: { id: 'ann' } })).request(),
    )
    await verifier.freeze(agent)
    expect(outcome(await verifier.verify(await (await world.agent()).request()))).toBe('agent_frozen')
  })

  it('works on a store of four methods, where the read calls say what they need', async () => {
    const world = await createWorld()
    const { claim, add, get, set } = memoryStore()
    const verifier = world.verifier({ store: { claim, add, get, set } })
    await verifier.freeze(BOT)
    expect(outcome(await verifier.verify(await (await world.agent()).request()))).toBe('agent_frozen')
    await expect(verifier.frozen()).rejects.toThrow('record and list')
    await expect(verifier.usage(BOT)).rejects.toThrow('count')
    await verifier.unfreeze(BOT)
  })

  it('is listed even if no replica confirmed it', async () => {
    const world = await createWorld()
    const { store } = world.options
    const set = (...write) => {
      store.set(...write)
      throw new Error('no replica has it')
    }
    const verifier = world.verifier({ store: { ...store, set } })
    await expect(verifier.freeze(BOT)).rejects.toMatchObject({ code: 'store_unavailable' })
    expect(await verifier.frozen()).toMatchObject([BOT])
  })
})

describe('usage', () => {
  it.each(['USD', 'CREDITS'])('starts again each day and month, in %s', async (currency) => {
    const world = await createWorld()
    const verifier = world.verifier()
    const request = await (await world.agent()).request()
    await (await verifier.verify(request, { amount: () => ({ value: '2.5', currency }) })).commit()
    world.clock.advance(24 * 86_400)
    expect((await verifier.usage(BOT)).spent).toEqual([{ currency, today: '0', thisMonth: '2.5' }])
    world.clock.advance(2 * 86_400)
    expect((await verifier.usage(BOT)).spent).toEqual([])
  })
})

describe('decision.claimed', () => {
  async function setUp() {
    const world = await createWorld()
    const decisions = []
    const verifier = world.verifier({ onDecision: (decision) => decisions.push(decision) })
    async function decide(request) {
      await (await verifier.verify(request)).finish?.(new Response())
      const { code, claimed, agent } = decisions.at(-1)
      return { code, claimed, agent: agent?.id }
    }
    const bearing = (token) =>
      new Request(`${world.options.origin}/`, { headers: { 'x-agent-trust': token } })
    return { world, decide, bearing }
  }

  it.each([
    ['credential_expired', { exp: 1 }],
    ['wrong_audience', { aud: 'https://other.example.com' }],
    ['credential_invalid', { trust_level: 'L9' }],
  ])('names a genuine token that gets %s, and never a forged one', async (code, claims) => {
    const { world, decide, bearing } = await setUp()
    expect(await decide(bearing(await world.token(claims)))).toEqual({ code, claimed: BOT })
    const forged = await (await createWorld()).token(claims)
    expect(await decide(bearing(forged))).toEqual({ code })
  })

  it('does not change the refusal of an expired token with an unknown algorithm', async () => {
    const { world, decide, bearing } = await setUp()
    const [header, ...rest] = (await world.token({ exp: 1 })).split('.')
    const changed = { ...JSON.parse(Buffer.from(header, 'base64url')), alg: 'HS256' }
    const token = [Buffer.from(JSON.stringify(changed)).toString('base64url'), ...rest].join('.')
    expect(outcome(await world.verifier().verify(bearing(token)))).toBe('credential_expired')
    expect(await decide(bearing(token))).toEqual({ code: 'credential_expired' })
  })

  it('names a delegate whose chain expires while it is cached', async () => {
    const { world, decide } = await setUp()
    const child = await (await world.agent({ maxDepth: 1 })).child({ expiresIn: 60 })
    expect(await decide(await child.request())).toEqual({ agent: 'bot>child' })
    world.clock.advance(120)
    const claimed = { ...BOT, id: 'bot>child' }
    expect(await decide(await child.request())).toEqual({ code: 'credential_expired', claimed })
  })

  it('names only the genuine part of a chain', async () => {
    const { world, decide, bearing } = await setUp()
    const { token } = await (await world.agent({ maxDepth: 1 })).child()
    const spoiled = `${token.slice(0, -12)}${'A'.repeat(12)}`
    expect(await decide(bearing(spoiled))).toEqual({ code: 'credential_invalid', claimed: BOT })
  })

  it('names a revoked token, whether or not its status list is cached', async () => {
    const world = await createWorld()
    const list = await world.issuer.statusList([3])
    const claims = []
    const verifier = world.verifier({
      fetch: async () => new Response(list),
      onDecision: ({ code, claimed }) => claims.push([code, claimed]),
    })
    const agent = await world.agent({ statusIndex: 3 })
    for (const _ of [1, 2]) await verifier.verify(await agent.request())
    expect(claims).toEqual(Array(2).fill(['revoked', BOT]))
  })
})
