import { describe, expect, it } from 'vitest'
import { ownStore } from '../../../test/support/own-store.js'
import { createWorld, outcome } from '../../../test/support/world.js'

const spending = (value) => ({ amount: () => ({ value, currency: 'USD' }) })
const NOT_FOUND = new Response(null, { status: 404 })

describe.each([
  { zeroAlwaysFits: false, renews: false },
  { zeroAlwaysFits: false, renews: true },
  { zeroAlwaysFits: true, renews: false },
])('a store of its own, with %o', (reading) => {
  async function setUp(limits) {
    const world = await createWorld()
    const verifier = world.verifier({ store: ownStore(world.clock.now, reading) })
    const agent = await world.agent({ limits })
    async function call(rule) {
      world.clock.advance(2)
      return verifier.verify(await agent.request(), rule)
    }
    return { verifier, agent, call }
  }

  it('releases a spend once, and keeps the rest of the total', async () => {
    const { verifier, call } = await setUp({ currency: 'USD', dailyAmount: '10' })
    await call(spending('6'))
    const second = await call(spending('4'))
    expect(await verifier.release(second.locals.spendId)).toBe(true)
    expect(outcome(await call(spending('5')))).toBe('limit_exceeded')
    await second.finish(NOT_FOUND)
    expect(outcome(await call(spending('5')))).toBe('limit_exceeded')
    expect(outcome(await call(spending('4')))).toBe('allowed')
  })

  it('returns one use, and keeps the others', async () => {
    const { call } = await setUp({ maxUses: 2 })
    await call()
    await (await call()).finish(NOT_FOUND)
    expect([outcome(await call()), outcome(await call())]).toEqual(['allowed', 'limit_exceeded'])
  })

  it("holds an earlier guard's spend against a later guard's lower total", async () => {
    const { verifier, agent } = await setUp()
    const outcomes = []
    for (const value of ['5', '0.000001']) {
      const request = await agent.request()
      await verifier.verify(request, spending(value))
      outcomes.push(
        outcome(await verifier.verify(request, { limits: { currency: 'USD', dailyAmount: '5' } })),
      )
    }
    expect(outcomes).toEqual(['allowed', 'limit_exceeded'])
  })

  it('takes an approval once', async () => {
    const { verifier, call } = await setUp({ currency: 'USD', approvalAbove: '1' })
    const { approvalId } = (await call(spending('2'))).problem
    expect(await verifier.approve(approvalId)).toBe(true)
    expect(outcome(await call(spending('2')))).toBe('allowed')
    expect(await verifier.approve(approvalId)).toBe(false)
  })
})
