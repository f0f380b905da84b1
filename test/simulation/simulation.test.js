import { expect, it } from 'vitest'
import { simulate, simulateMany } from './simulate.js'

const FIRST_SEED = Number(process.env.TRUSTLATCH_SEED ?? 1)

it('keeps the six promises on 300 seeds', async () => {
  const { failures, events } = await simulateMany(FIRST_SEED, 300)
  expect(failures, 'Replay one with: node bench/simulation.js --seed SEED').toEqual([])

  // The promises would also hold if every request were refused.
  expect(events.admitted).toBeGreaterThan(events.requests / 4)
  const expected = [
    ...['free retries', 'approved runs', 'denials', 'refunds', 'runs with no response'],
    ...['dailyAmount', 'monthlyAmount', 'maxUses', 'agent_frozen', 'store_unavailable'],
    ...['request_in_progress', 'idempotency_conflict'],
  ]
  expect(expected.filter((event) => !events[event])).toEqual([])
})

it('takes the same steps at the same times when a seed is replayed', async () => {
  async function stepsOf(seed) {
    const steps = []
    await simulate(seed, (time, step) => steps.push(`${time} ${step}`))
    return steps
  }
  for (const seed of [1, 2, 3, 4, 5]) {
    const steps = await stepsOf(seed)
    expect(steps.length).toBeGreaterThan(10)
    expect(await stepsOf(seed)).toEqual(steps)
  }
})
