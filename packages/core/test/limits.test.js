import { BlockList } from 'node:net'
import fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'
import { createWorld, ISSUER, outcome } from '../../../test/support/world.js'
import { memoryStore } from '../src/index.js'
import { formatMicros, inNetwork, parseAddress, parseNetwork, toMicros } from '../src/internal.js'

const usd = (limits) => ({ currency: 'USD', ...limits })
const spending = (value, currency = 'USD') => ({ amount: () => ({ value, currency }) })

async function setUp(limits, options) {
  const world = await createWorld()
  const verifier = world.verifier(options)
  const agent = await world.agent({ limits, maxDepth: 2, expiresIn: 7 * 86_400 })
  const verify = async (rule, caller = agent) => verifier.verify(await caller.request(), rule)
  return {
    world,
    clock: world.clock,
    verifier,
    agent,
    verify,
    call: async (...args) => outcome(await verify(...args)),
  }
}

describe('money', () => {
  it.each([
    ['19.99', 'USD', 'allowed'],
    [19.99, 'usd', 'allowed'],
    [1e-9, 'USD', 'allowed'],
    ['19.9900001', 'USD', 'limit_exceeded'],
    ['1', 'EUR', 'limit_exceeded'],
    [1e300, 'USD', 'limit_exceeded'],
    [Number.POSITIVE_INFINITY, 'USD', 'malformed_request'],
    [-1e-9, 'USD', 'malformed_request'],
    ['1', 'US D', 'malformed_request'],
  ])('%s %s under a maximum of 19.99 USD: %s', async (value, currency, expected) => {
    const { call } = await setUp(usd({ maxAmount: '19.99' }))
    expect(await call(spending(value, currency))).toBe(expected)
  })

  it('counts up to 9,000,000,000, and applies money limits only where there is an amount', async () => {
    const { call } = await setUp()
    expect([await call(spending('9000000000.000001')), await call(spending('9000000000'))]).toEqual([
      'limit_exceeded',
      'allowed',
    ])
    expect(await (await setUp(usd({ maxAmount: '0' }))).call()).toBe('allowed')
  })

  it('keeps one total per agent, currency and UTC day, which no other rule or fresh token resets', async () => {
    const { world, clock, call } = await setUp()
    const capped = (value) => ({ ...spending(value), limits: usd({ dailyAmount: '10' }) })
    expect([await call(spending('6')), await call(spending('50', 'EUR'))]).toEqual(['allowed', 'allowed'])
    expect(await call(capped('5'), await world.agent())).toBe('limit_exceeded')
    expect(await call(capped('5'), await world.agent({ subject: 'another' }))).toBe('allowed')
    clock.advance(14 * 3600 - 1)
    expect(await call(capped('5'))).toBe('limit_exceeded')
    clock.advance(1)
    expect(await call(capped('10'))).toBe('allowed')
  })

  it('converts decimals exactly', () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 9e15 - 1 }), (micros) => {
        expect(toMicros(formatMicros(micros), 'up')).toBe(micros)
        const finer = `${String(micros)
          .padStart(7, '0')
          .replace(/\d{6}$/, '.$&')}001`
        expect([toMicros(finer, 'down'), toMicros(finer, 'up')]).toEqual([micros, micros + 1])
      }),
    )
  })
})

describe('release', () => {
  it('returns a spend, or a part, once', async () => {
    const { verifier, verify, call } = await setUp(usd({ dailyAmount: '10' }))
    const verdict = await verify(spending('10'))
    const { spendId } = verdict.locals
    expect([await verifier.release(spendId, '4'), await verifier.release(spendId)]).toEqual([true, false])
    await verdict.finish(new Response(null, { status: 400 }))
    expect([await call(spending('4.01')), await call(spending('4'))]).toEqual(['limit_exceeded', 'allowed'])
  })

  it('returns no more than was spent, to every ancestor, and nothing for a made-up id', async () => {
    const { verifier, agent, verify, call } = await setUp(usd({ dailyAmount: '10' }))
    await call(spending('7'))
    const { spendId } = (await verify(spending('3'), await agent.child())).locals
    for (const id of [spendId.replace('.3000000.', '.9000000.'), 'junk', undefined])
      expect(await verifier.release(id)).toBe(false)
    await expect(verifier.release(spendId, '-1')).rejects.toThrow('decimal string')
    expect(await verifier.release(spendId, '100')).toBe(true)
    expect([await call(spending('4')), await call(spending('3'))]).toEqual(['limit_exceeded', 'allowed'])
  })

  it('returns to the day of the spend', async () => {
    const { clock, verifier, verify, call } = await setUp(usd({ dailyAmount: '10' }))
    const { spendId } = (await verify(spending('10'))).locals
    clock.advance(14 * 3600)
    await call(spending('10'))
    expect([await verifier.release(spendId), await call(spending('1'))]).toEqual([true, 'limit_exceeded'])
  })
})

describe('calls', () => {
  it('counts a rate in windows aligned to the epoch, across tokens', async () => {
    const limits = { rate: { max: 2, perSeconds: 60 } }
    const { world, clock, verify, call } = await setUp(limits)
    clock.advance(45)
    expect([await call(), await call()]).toEqual(['allowed', 'allowed'])
    expect(await verify({}, await world.agent({ limits }))).toMatchObject({
      status: 429,
      headers: { 'retry-after': '15' },
    })
    clock.advance(15)
    expect(await call()).toBe('allowed')
  })

  it("counts a token's uses per token, however its signature is spelled", async () => {
    const { world, agent, call } = await setUp({ maxUses: 1 })
    const [input, signature] = agent.token.split(/\.(?=[^.]*$)/)
    const bytes = Buffer.from(signature, 'base64url')
    const order = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n
    bytes.write((order - BigInt(`0x${bytes.toString('hex', 32)}`)).toString(16).padStart(64, '0'), 32, 'hex')
    const twin = world.identity(`${input}.${bytes.toString('base64url')}`, agent.key)
    expect([await call(), await call({}, twin)]).toEqual(['allowed', 'limit_exceeded'])
    expect(await call({}, await world.agent({ limits: { maxUses: 1 } }))).toBe('allowed')
  })

  it("counts a rule's limits against the root, and different rules apart", async () => {
    const { world, agent, call } = await setUp()
    const once = { limits: { maxUses: 1 } }
    expect([
      await call(once),
      await call(once, await agent.child()),
      await call(once, await world.agent()),
    ]).toEqual(['allowed', 'limit_exceeded', 'limit_exceeded'])
    expect(await call({ limits: { maxUses: 2 } })).toBe('allowed')
    const rate = (max) => ({ limits: { rate: { max, perSeconds: 60 } } })
    expect([await call(rate(2)), await call(rate(1)), await call(rate(1), await agent.child())]).toEqual([
      'allowed',
      'allowed',
      'rate_limited',
    ])
  })

  it("counts a child's use against every ancestor, all or none", async () => {
    const { agent, call } = await setUp(usd({ dailyAmount: '10', maxUses: 4 }))
    const child = await agent.child({ limits: usd({ dailyAmount: '3' }) })
    const sibling = await agent.child({ subject: 'sibling', limits: usd({ dailyAmount: '100' }) })
    expect([await call(spending('4'), child), await call(spending('3'), child)]).toEqual([
      'limit_exceeded',
      'allowed',
    ])
    expect([await call(spending('8'), sibling), await call(spending('7'), sibling)]).toEqual([
      'limit_exceeded',
      'allowed',
    ])
    expect([await call({}, child), await call(), await call({}, sibling)]).toEqual([
      'allowed',
      'allowed',
      'limit_exceeded',
    ])
  })
})

describe('time and place', () => {
  // The clock stands at 10:00 UTC on a Wednesday in January.
  it.each([
    [{ from: '10:00', to: '10:01' }, true],
    [{ from: '09:00', to: '10:00' }, false],
    [{ from: '22:00', to: '10:01' }, true],
    [{ from: '22:00', to: '06:00' }, false],
    [{ from: '05:00', to: '05:01', timeZone: 'America/New_York' }, true],
    [{ from: '00:00', to: '24:00', days: [3] }, true],
    [{ from: '00:00', to: '24:00', days: [3], timeZone: 'Pacific/Kiritimati' }, false],
  ])('hours %j: %s', async (hours, within) => {
    expect(await (await setUp({ hours })).call()).toBe(within ? 'allowed' : 'limit_exceeded')
  })

  it.each([
    [{ networks: ['192.0.2.0/24'] }, { ip: '::ffff:192.0.2.9' }, true],
    [{ networks: ['2001:db8::/32'] }, { ip: '2001:DB8::1' }, true],
    [{ networks: ['192.0.2.0/24'] }, { ip: '192.0.3.9' }, false],
    [{ networks: ['192.0.2.0/24'] }, { ip: '192.0.2.9, 198.51.100.1' }, false],
    [{ networks: ['::/0'] }, { ip: '192.0.2.9' }, false],
    [{ networks: [] }, { ip: '192.0.2.9' }, false],
    [{ networks: ['0.0.0.0/0'] }, undefined, false],
    [{ countries: ['CH', 'de'] }, { country: 'DE' }, true],
    [{ countries: ['CH'] }, { country: 'DE' }, false],
    [{ countries: ['CH'] }, {}, false],
  ])('%j from %j: %s', async (limits, client, inside) => {
    const { call } = await setUp(limits, { client: client && (() => client) })
    expect(await call()).toBe(inside ? 'allowed' : 'limit_exceeded')
  })

  it.each([
    ['ipv4', 32, (n) => [24n, 16n, 8n, 0n].map((shift) => (n >> shift) & 255n).join('.')],
    ['ipv6', 128, (n) => n.toString(16).padStart(32, '0').match(/.{4}/g).join(':')],
  ])("matches %s addresses as Node's own BlockList does", (family, bits, write) => {
    fc.assert(
      fc.property(
        fc.bigInt(0n, 2n ** BigInt(bits) - 1n),
        fc.nat(bits),
        fc.nat(bits - 1),
        (base, length, bit) => {
          const list = new BlockList()
          list.addSubnet(write(base), length, family)
          const address = write(base ^ (1n << BigInt(bit)))
          expect(inNetwork(parseNetwork(`${write(base)}/${length}`), parseAddress(address))).toBe(
            list.check(address, family),
          )
        },
      ),
    )
  })
})

describe('malformed limits', () => {
  it.each([
    [[null]],
    [null],
    [{ maxAmount: '1' }],
    [usd({ maxAmount: 1 })],
    [usd({ dailyAmount: '-1' })],
    [usd({ approvalAbove: '9000000001' })],
    [{ maxUses: 1.5 }],
    [{ rate: { max: 1 } }],
    [{ rate: { max: 1, perSeconds: 0 } }],
    [{ rate: { max: 1, perSeconds: 1, burst: 2 } }],
    [{ hours: { from: '9:00', to: '17:00' } }],
    [{ hours: { from: '09:00', to: '09:00' } }],
    [{ hours: { from: '09:00', to: '17:00', timeZone: 'Nowhere' } }],
    [{ hours: { from: '09:00', to: '17:00', days: [0] } }],
    [{ networks: ['192.0.2.0/33'] }],
    [{ networks: ['010.0.0.0/8'] }],
    [{ countries: 'CH' }],
  ])('%j is refused in a token, moving no counter, and throws in a rule', async (limits) => {
    const store = memoryStore()
    const add = vi.spyOn(store, 'add')
    const { world, call } = await setUp(undefined, { store })
    const bearer = world.identity(await world.token({ limits }))
    expect(await call({ limits: { rate: { max: 1, perSeconds: 1 } } }, bearer)).toBe('credential_invalid')
    expect(add).not.toHaveBeenCalled()
    await expect(call({ limits })).rejects.toThrow('limits')
  })
})

describe('freezes', () => {
  it('stop an agent and its delegates at once, under any token, for every verifier of the store', async () => {
    const { world, agent, call } = await setUp()
    const child = await agent.child({ maxDepth: 1 })
    const callers = [
      agent,
      await world.agent(),
      child,
      await child.child(),
      await world.agent({ subject: 'another' }),
    ]
    const frozen = async () =>
      Promise.all(callers.map(async (caller) => (await call({}, caller)) === 'agent_frozen'))
    const operator = world.verifier()
    await operator.freeze({ issuer: ISSUER, id: 'bot>child' })
    expect(await frozen()).toEqual([false, false, true, true, false])
    await operator.freeze({ issuer: ISSUER, id: 'bot' })
    expect(await frozen()).toEqual([true, true, true, true, false])
    for (const id of ['bot', 'bot>child']) await operator.unfreeze({ issuer: ISSUER, id })
    const other = { ...world.options.issuers[0], issuer: 'https://other.example.com' }
    await world.verifier({ issuers: [other] }).freeze({ issuer: other.issuer, id: 'bot' })
    expect(await frozen()).toEqual([false, false, false, false, false])
  })
})

describe('approvals', () => {
  async function asked(limits) {
    const context = await setUp(usd({ approvalAbove: '10', ...limits }))
    return { ...context, id: (await context.verify(spending('11'))).problem.approvalId }
  }

  it('asks only above the threshold, and once for a repeated request', async () => {
    const { id, verify, call } = await asked()
    expect(await call(spending('10'))).toBe('allowed')
    expect((await verify(spending('11'))).problem.approvalId).toBe(id)
  })

  it('admits one of many concurrent repeats, of that agent and amount alone', async () => {
    const { id, agent, verifier, call } = await asked()
    await verifier.approve(id)
    expect([await call(spending('12')), await call(spending('11'), await agent.child())]).toEqual(
      Array(2).fill('approval_required'),
    )
    const outcomes = await Promise.all(Array.from({ length: 10 }, () => call(spending('11'))))
    expect(outcomes.filter((code) => code === 'allowed')).toHaveLength(1)
    expect([await verifier.approve(id), await call(spending('11'))]).toEqual([false, 'approval_required'])
  })

  it('can be given again after the store failed to record it', async () => {
    const store = memoryStore()
    const { verifier, verify, call } = await setUp(usd({ approvalAbove: '10' }), { store })
    const { approvalId } = (await verify(spending('11'))).problem
    vi.spyOn(store, 'set').mockRejectedValueOnce(new Error('down'))
    await expect(verifier.approve(approvalId)).rejects.toMatchObject({ code: 'store_unavailable' })
    const answers = await Promise.all([verifier.approve(approvalId), verifier.approve(approvalId)])
    expect([answers.toSorted(), await call(spending('11'))]).toEqual([[false, true], 'allowed'])
  })

  it('lapses after an hour', async () => {
    const { id, clock, verifier, call } = await asked()
    await verifier.approve(id)
    clock.advance(3600)
    expect(await call(spending('11'))).toBe('approval_required')
  })

  it.each([
    ['deny', 'approve'],
    ['approve', 'deny'],
  ])('holds a denial: %s, then %s', async (...order) => {
    const { id, verifier, verify } = await asked()
    for (const decision of order) await verifier[decision](id)
    expect(await verify(spending('11'))).toMatchObject({
      code: 'approval_required',
      detail: expect.stringContaining('denied'),
    })
  })

  it('lifts no other limit, and knows no made-up id', async () => {
    const { id, verifier, call } = await asked({ dailyAmount: '11' })
    await call(spending('0.5'))
    expect([await verifier.approve(`${id.slice(0, -2)}__`), await verifier.deny('junk')]).toEqual([
      false,
      false,
    ])
    await verifier.approve(id)
    expect(await call(spending('11'))).toBe('limit_exceeded')
  })
})

describe('a failing store', () => {
  it.each([
    ['throws', () => JSON.parse('{'), 'store_unavailable'],
    ['rejects', () => Promise.reject(new Error('down')), 'store_unavailable'],
    ['answers nonsense', () => 'OK', 'store_unavailable'],
    ['is over quota', () => Promise.reject({ code: 'rate_limited' }), 'rate_limited'],
  ])('lets nobody in while it %s, and needs no restart', async (_, fault, code) => {
    for (const method of ['claim', 'get', 'add']) {
      const store = memoryStore()
      const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() }
      const { call } = await setUp({ maxUses: 9 }, { store, logger })
      const spy = vi.spyOn(store, method).mockImplementation(fault)
      expect([await call(), await call()]).toEqual([code, code])
      expect(logger.error).toHaveBeenCalledTimes(code === 'rate_limited' ? 0 : 1)
      spy.mockRestore()
      expect(await call()).toBe('allowed')
    }
  })

  it("gives 503 when it is slow, and makes an operator's call reject", async () => {
    const never = () => new Promise(() => {})
    const { verifier, verify } = await setUp(undefined, {
      store: { ...memoryStore(), claim: never, set: never },
    })
    await Promise.all([
      expect(verify()).resolves.toMatchObject({
        status: 503,
        code: 'store_unavailable',
        headers: { 'retry-after': '1' },
      }),
      expect(verifier.freeze({ issuer: ISSUER, id: 'bot' })).rejects.toMatchObject({
        name: 'Error',
        code: 'store_unavailable',
      }),
    ])
  })
})
