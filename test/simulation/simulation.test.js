import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { expect, it, onTestFinished } from 'vitest'

const FIRST_SEED = Number(process.env.TRUSTLATCH_SEED ?? 1)

/** The worker imports the built package, and not the source. */
async function inWorker(workerData) {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData, execArgv: [] })
  onTestFinished(() => worker.terminate())
  const [result] = await once(worker, 'message')
  return result
}

it('keeps the six promises on 300 seeds', async () => {
  const { failures, events } = await inWorker({ first: FIRST_SEED, count: 300 })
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
  const seeds = [1, 2, 3, 4, 5]
  const runs = await inWorker({ seedsToTrace: [...seeds, ...seeds] })
  for (const steps of runs) expect(steps.length).toBeGreaterThan(10)
  expect(runs.slice(seeds.length)).toEqual(runs.slice(0, seeds.length))
})
