import { behaviour } from 'trustlatch/behaviour'
import { expect, it } from 'vitest'
import { describeFull } from '../../../test/support/needs.js'
import { bearing, createWorld, ISSUER, outcome } from '../../../test/support/world.js'

const AGENTS = 100_000
const BATCH = 100

describeFull('a fleet on a memory store of the default size', () => {
  it('holds 100,000 agents that each have a rate, behaviour() and a payment', {
    timeout: 900_000,
  }, async () => {
    // The clock stands still, so nothing that an agent has stored expires to make room for a later one.
    const world = await createWorld()
    const verifier = world.verifier({ checks: [behaviour()] })
    const tokenOf = (index) =>
      world.token({ sub: `agent-${index}`, limits: { rate: { max: 1, perSeconds: 60 } } })
    const rule = {
      amount: () => ({ value: '2.50', currency: 'USD' }),
      limits: { currency: 'USD', dailyAmount: '10' },
    }
    async function pay(index) {
      const verdict = await verifier.verify(bearing(await tokenOf(index)), rule)
      await verdict.finish?.({ status: 200, headers: new Headers() })
      // Without room in the store, behaviour() would let the request pass with no finding.
      return verdict.allowed && !verdict.locals.behaviour ? 'not watched' : outcome(verdict)
    }

    for (let first = 0; first < AGENTS; first += BATCH) {
      const outcomes = await Promise.all(Array.from({ length: BATCH }, (_, index) => pay(first + index)))
      expect([...new Set(outcomes)]).toEqual(['allowed'])
    }
    for (const index of [0, AGENTS - 1]) {
      expect(await pay(index)).toBe('rate_limited')
      const { spent } = await verifier.usage({ issuer: ISSUER, id: `agent-${index}` })
      expect(spent.map(({ today }) => Number(today))).toEqual([2.5])
    }
  })
})
