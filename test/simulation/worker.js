// Runs seeds for simulation.test.js. The virtual clock replaces the global timers, so it needs a thread in which no
// other test has left one running.
import { parentPort, workerData } from 'node:worker_threads'
import { simulate, simulateMany } from './simulate.js'

async function stepsOf(seed) {
  const steps = []
  await simulate(seed, (time, step) => steps.push(`${time} ${step}`))
  return steps
}

async function stepsOfEach(seeds) {
  const runs = []
  for (const seed of seeds) runs.push(await stepsOf(seed))
  return runs
}

const { first, count, seedsToTrace } = workerData
parentPort.postMessage(seedsToTrace ? await stepsOfEach(seedsToTrace) : await simulateMany(first, count))
