import { base58 } from '@scure/base'
import fc from 'fast-check'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it } from 'vitest'
import { DEFAULT_LEVELS, tokenLimits } from '../src/lib/levels.ts'
import { scoreOf } from '../src/model/score.ts'
import {
  claimsOf,
  describeDatabases,
  evmWallet,
  ok,
  refused,
  SOLANA,
  solanaWallet,
  startAuthority,
} from './support.js'

const DAY = 86_400

describeDatabases('levels, tokens and scores', (storage) => {
  const start = async (options) => startAuthority({ ...(await storage()), ...options })

  it('earns each level only on top of the last', async () => {
    const { owner: addOwner, admin, agentOf } = await start()
    const owner = await addOwner()
    const keys = await generateKey('EdDSA')
    const body = { name: 'bot', publicJwk: keys.publicJwk, dailyCap: '500.50' }
    await refused(owner.call('POST', '/v1/agents', { ...body, trustLevel: 'L4' }), 400, 'malformed_request')
    const agent = agentOf(await ok(owner.call('POST', '/v1/agents', body)), keys)
    const state = async () => {
      const { trustLevel, dailyCap, nextStep } = await ok(owner.call('GET', agent.path))
      return [trustLevel, dailyCap, nextStep?.trustLevel]
    }
    expect(await state()).toEqual(['L0', '0', 'L1'])
    await agent.token()
    await ok(agent.prove(await solanaWallet()))
    expect(await state()).toEqual(['L1', '0', 'L2'])
    await refused(admin('PUT', `${agent.path}/certification`), 409, 'conflict')
    await ok(admin('PATCH', owner.path, { vouched: true }))
    expect(await state()).toEqual(['L3', '500.5', 'L4'])
    await refused(owner.call('PUT', `${agent.path}/certification`), 403, 'forbidden')
    await ok(admin('PUT', `${agent.path}/certification`))
    await ok(owner.call('PATCH', agent.path, { dailyCap: '999999999' }))
    expect(await state()).toEqual(['L4', '100000', undefined])
    expect((await ok(admin('GET', '/v1/levels'))).items.map(({ agents }) => agents)).toEqual([0, 0, 0, 0, 1])
    await ok(admin('PATCH', owner.path, { vouched: false }))
    expect(claimsOf(await agent.token())).toMatchObject({ trust_level: 'L1', limits: { dailyAmount: '0' } })
  })

  it('ends the live tokens at every change that takes a right away, and never revives them', async () => {
    const { owner: addOwner, admin, judge } = await start()
    const wallet = await solanaWallet()
    const losses = {
      suspension: async (owner, { path }) => {
        await ok(owner.call('POST', `${path}/suspend`))
        return owner.call('POST', `${path}/resume`)
      },
      "the owner's suspension": async ({ path }, agent) => {
        await ok(admin('PATCH', path, { suspended: true }))
        await refused(agent.call('token'), 403, 'suspended')
        return admin('PATCH', path, { suspended: false })
      },
      scope: (owner, { path }) => owner.call('PATCH', path, { scopes: [] }),
      cap: (owner, { path }) => owner.call('PATCH', path, { dailyCap: '5' }),
      depth: (owner, { path }) => owner.call('PATCH', path, { maxDepth: 0 }),
      wallet: (owner, { path }) => owner.call('DELETE', `${path}/wallets?account=${wallet.account}`),
      certification: (_, { path }) => admin('DELETE', `${path}/certification`),
      "the owner's scope": ({ path }) => admin('PATCH', path, { scopes: ['pay:*'] }),
      vouching: ({ path }) => admin('PATCH', path, { vouched: false }),
    }
    const indexes = new Set()
    for (const [name, lose] of Object.entries(losses)) {
      const owner = await addOwner({ vouched: true })
      const agent = await owner.agent({ maxDepth: 1 })
      const old = await agent.token()
      await ok(agent.prove(wallet))
      await ok(admin('PUT', `${agent.path}/certification`))
      await ok(owner.call('PATCH', agent.path, { name: 'renamed', scopes: ['read', 'pay:x'] }))
      expect(await judge(old, agent), 'after gains').toBe('allowed')
      await ok(lose(owner, agent))
      const fresh = await agent.token()
      expect([await judge(old, agent), await judge(fresh, agent)], name).toEqual(['revoked', 'allowed'])
      if (name === "the owner's scope") expect(claimsOf(fresh).scope).toBe('pay:x')
      for (const token of [old, fresh]) indexes.add(claimsOf(token).status.status_list.idx)
    }
    expect(indexes.size).toBe(2 * Object.keys(losses).length)
  })

  it("rotates an agent's key, holds an admin's suspension and makes revocation final", async () => {
    const { owner: addOwner, admin, agentOf, judge } = await start()
    const owner = await addOwner()
    const old = await owner.agent()
    const { path } = old
    const token = await old.token()
    const keys = await generateKey()
    const agent = agentOf(await ok(owner.call('PUT', `${path}/key`, { publicJwk: keys.publicJwk })), keys)
    expect(agent.trustLevel).toBe('L0')
    await refused(old.call('token'), 401, 'signature_invalid')
    expect([await judge(token, old), await judge(await agent.token(), agent)]).toEqual(['revoked', 'allowed'])

    await ok(admin('POST', `${path}/suspend`))
    await ok(owner.call('POST', `${path}/suspend`))
    await refused(owner.call('POST', `${path}/resume`), 403, 'forbidden')
    await refused(agent.call('token'), 403, 'suspended')
    await ok(owner.call('POST', `${path}/revoke`))
    await refused(admin('POST', `${path}/resume`), 409, 'conflict')
    await refused(agent.call('token'), 401, 'revoked')
  })

  it('gives a token only for a fresh, unused signature of that request by that agent', async () => {
    const { owner: addOwner, prepare, signed, clock, anyone } = await start()
    const owner = await addOwner()
    const [agent, other] = [await owner.agent(), await owner.agent()]
    const path = `${agent.path}/token`
    await refused(anyone('POST', path), 401, 'signature_missing')
    await refused(owner.call('POST', path), 401, 'signature_missing')
    await refused(signed(other.privateJwk, path), 401, 'signature_invalid')
    await refused(
      signed(agent.privateJwk, `/v1/agents/agt_${'0'.repeat(32)}/token`),
      401,
      'credential_invalid',
    )
    const [send, late] = [await prepare(agent.privateJwk, path), await prepare(agent.privateJwk, path)]
    await refused(send(undefined, '{}'), 401, 'signature_invalid')
    await ok(send())
    await refused(send(), 401, 'replayed')
    clock.advance(66)
    await refused(late(), 401, 'signature_expired')
  })

  it('takes a code once, in time, from the holder of the key, within the scopes and quota of its owner', async () => {
    const { owner: addOwner, signed, clock } = await start()
    const owner = await addOwner({ maxAgents: 2 })
    const { privateJwk, publicJwk } = await generateKey()
    const join = ({ code }, key = privateJwk) => signed(key, '/v1/enrol', { code, publicJwk })
    for (const scope of ['write', 'read:*', '*', 'pay']) {
      await refused(owner.call('POST', '/v1/codes', { name: 'a', scopes: [scope] }), 403, 'forbidden')
      await refused(
        owner.call('POST', '/v1/agents', { name: 'a', scopes: [scope], publicJwk }),
        403,
        'forbidden',
      )
    }
    const [code, brief] = [await owner.code(), await owner.code({ expiresIn: 10 })]
    await refused(owner.call('POST', '/v1/codes', { name: 'a' }), 409, 'conflict')
    await refused(join(code, (await generateKey()).privateJwk), 401, 'signature_invalid')
    const agent = await ok(join({ code: ` ${code.code}\r\n` }))
    await refused(owner.call('PATCH', `/v1/agents/${agent.id}`, { scopes: ['write'] }), 403, 'forbidden')
    await refused(join(code), 401, 'code_invalid')
    clock.advance(10)
    await refused(join(brief), 401, 'code_invalid')
    const withdrawn = await owner.code()
    await ok(owner.call('DELETE', `/v1/codes/${withdrawn.id}`))
    await refused(join(withdrawn), 401, 'code_invalid')
    await owner.agent()
    const third = await owner.code()
    await refused(join(third), 409, 'conflict')
    await ok(owner.call('POST', `/v1/agents/${agent.id}/revoke`))
    await ok(join(third))
  })

  it("accepts only the wallet's own signature of this agent's open challenge", async () => {
    const { owner: addOwner, clock } = await start()
    const owner = await addOwner({ vouched: true })
    const [agent, other] = [await owner.agent(), await owner.agent()]
    for (const make of [evmWallet, solanaWallet]) {
      const [wallet, stranger] = [await make(), await make()]
      const { account } = wallet
      await refused(agent.prove({ account, sign: stranger.sign }), 422, 'proof_failed')
      await refused(agent.prove({ account, sign: () => 'junk' }), 422, 'proof_failed')
      const signature = await wallet.sign((await ok(agent.call('wallet-challenge', { account }))).message)
      await refused(other.prove({ account, sign: () => signature }), 422, 'proof_failed')
      await ok(agent.call('wallets', { signature }))
      await refused(agent.call('wallets', { signature }), 422, 'proof_failed')
      const slowly = (message) => clock.advance(600) ?? wallet.sign(message)
      await refused(other.prove({ account, sign: slowly }), 422, 'proof_failed')
    }
    // The neutral point, for which this signature fits every message.
    const neutral = (length) => base58.encode(Uint8Array.from({ length }, (_, index) => Number(index === 0)))
    await refused(
      other.prove({ account: `${SOLANA}:${neutral(32)}`, sign: () => neutral(64) }),
      422,
      'proof_failed',
    )
    expect((await ok(owner.call('GET', other.path))).trustLevel).toBe('L2')
  })

  it("proves a domain by this owner's record, and asks nothing about a private name", async () => {
    const { owner: addOwner, dns, judge, clock } = await start()
    const [owner, rival] = [await addOwner(), await addOwner()]
    const agent = await owner.agent()
    const prove = (who, domain) => who.call('PUT', `${who.path}/domain`, { domain })
    for (const name of [
      'localhost',
      '127.0.0.1',
      '10.0.0.1',
      '[::1]',
      '0x7f.1',
      'db.internal',
      'a.local',
      'a.example:80',
      'a.example/x',
    ]) {
      dns.set(`_trustlatch.${name}`, [[owner.domainRecord]])
      await refused(prove(owner, name), 400, 'malformed_request')
    }
    await refused(prove(owner, 'acme.example'), 422, 'proof_failed')
    dns.set('_trustlatch.acme.example', Object.assign(new Error('down'), { code: 'ESERVFAIL' }))
    await refused(prove(owner, 'acme.example'), 503, 'unavailable')
    dns.set('_trustlatch.acme.example', [[owner.domainRecord.slice(0, 9), owner.domainRecord.slice(9)]])
    await refused(prove(rival, 'acme.example'), 422, 'proof_failed')
    expect((await ok(prove(owner, ' ACME.example'))).domain).toBe('acme.example')
    dns.set('_trustlatch.acme.example', [[rival.domainRecord]])
    await refused(prove(rival, 'acme.example'), 409, 'conflict')
    clock.advance(1)
    const token = await agent.token()
    expect(await judge(token, agent, { minTrust: 'L2' })).toBe('allowed')
    await ok(owner.call('DELETE', `${owner.path}/domain`))
    expect(await judge(token, agent)).toBe('revoked')
  })

  it('scores age, proofs, other owners and upheld reports, and nothing for more agents', async () => {
    const { owner: addOwner, admin, clock } = await start()
    const [owner, friend, unknown] = [
      await addOwner({ vouched: true }),
      await addOwner({ vouched: true }),
      await addOwner(),
    ]
    const agent = await owner.agent({ listed: true })
    const score = async ({ path } = agent) => (await ok(owner.call('GET', path))).score
    const endorsement = `/v1/directory/${agent.id}/endorsement`
    clock.advance(90 * DAY)
    for (const call of [owner.call, unknown.call, admin])
      await refused(call('PUT', endorsement), 403, 'forbidden')
    for (let times = 0; times < 3; times++) {
      await Promise.all([owner.agent(), friend.agent(), ok(friend.call('PUT', endorsement))])
    }
    const report = await ok(unknown.call('POST', '/v1/reports', { agentId: agent.id, summary: 'Scraped us' }))
    expect(await score()).toEqual({
      value: 41,
      grade: 'C',
      breakdown: { age: 10, proofs: 25, endorsements: 6, incidents: 0 },
    })
    expect((await ok(owner.call('GET', '/v1/reports'))).items).toEqual([])

    await ok(admin('PATCH', `/v1/reports/${report.id}`, { status: 'upheld' }))
    expect(claimsOf(await agent.token()).trust_score).toBe(26)
    expect((await score(await owner.agent())).value).toBe(10)
    expect((await ok(owner.call('GET', '/v1/reports'))).items).toMatchObject([
      { summary: 'Scraped us', reporter: null },
    ])
    expect(JSON.stringify(await ok(owner.call('GET', '/v1/trail')))).not.toContain(unknown.id)
    await ok(admin('PATCH', friend.path, { suspended: true }))
    clock.advance(365 * DAY)
    expect((await score()).breakdown).toEqual({ age: 20, proofs: 25, endorsements: 0, incidents: 0 })
  })
})

describe('the formulas', () => {
  const level = fc.constantFrom('L0', 'L1', 'L2', 'L3', 'L4')

  it("never give a cap above the level's or the owner's", () => {
    const cap = fc.tuple(fc.nat(200_000), fc.nat(999_999)).map((parts) => parts.join('.'))
    fc.assert(
      fc.property(level, cap, (level, cap) => {
        const { dailyAmount } = tokenLimits(DEFAULT_LEVELS, level, cap)
        expect(Number(dailyAmount)).toBe(Math.min(Number(cap), Number(DEFAULT_LEVELS[level].dailyAmount)))
      }),
    )
  })

  it('keep the score within 0 to 100, and a newer agent never above an older', () => {
    const facts = fc.record({ level, created_at: fc.nat(), endorsers: fc.nat(9), incidents: fc.nat(9) })
    fc.assert(
      fc.property(facts, fc.nat(400), (facts, days) => {
        const now = days * DAY * 1000
        const { value } = scoreOf(facts, now)
        expect(value >= 0 && value <= 100).toBe(true)
        expect(scoreOf({ ...facts, created_at: now, endorsers: 0 }, now).value).toBeLessThanOrEqual(value)
      }),
    )
    expect(
      scoreOf({ level: 'L4', created_at: 0, endorsers: 5, incidents: 0 }, 180 * DAY * 1000),
    ).toMatchObject({ value: 100, grade: 'A' })
  })
})
