// Checks the six promises of docs/limits.md on 100,000 seeds of the simulation in test/simulation.
// `--first N` and `--count N` choose other seeds, and `--seed N` replays one and prints its every step.
import { parseArgs } from 'node:util'
import { simulate, simulateMany } from '../test/simulation/simulate.js'

const BATCH = 1000
const MAX_SHOWN = 20

const { values } = parseArgs({
  options: {
    quick: { type: 'boolean' },
    first: { type: 'string', default: '1' },
    count: { type: 'string' },
    seed: { type: 'string' },
  },
})

function wholeNumber(name, fallback) {
  const number = Number(values[name] ?? fallback)
  if (Number.isSafeInteger(number) && number > 0) return number
  console.error(`--${name} must be a whole number above 0`)
  process.exit(2)
}

async function replay(seed) {
  const show = (fact) => (typeof fact === 'string' ? fact : JSON.stringify(fact))
  const { faults } = await simulate(seed, (...facts) => console.log(facts.map(show).join(' ')))
  console.log(faults.join('\n') || `Seed ${seed} keeps every promise.`)
  return faults.length
}

async function search(first, count) {
  const startedAt = performance.now()
  const totals = {}
  let failed = 0
  for (let done = 0; done < count; ) {
    const size = Math.min(BATCH, count - done)
    const { failures, events } = await simulateMany(first + done, size)
    for (const { seed, faults } of failures)
      if (failed++ < MAX_SHOWN) console.log(`Seed ${seed}: ${faults[0]}`)
    for (const [event, times] of Object.entries(events)) totals[event] = (totals[event] ?? 0) + times
    done += size
    console.log(`${done} seeds in ${Math.round((performance.now() - startedAt) / 1000)} s, ${failed} failed`)
  }
  for (const [event, times] of Object.entries(totals).sort((a, b) => b[1] - a[1]))
    console.log(`${String(times).padStart(10)}  ${event}`)
  return failed
}

const failed = await (values.seed === undefined
  ? search(wholeNumber('first'), wholeNumber('count', values.quick ? 100 : 100_000))
  : replay(wholeNumber('seed')))
process.exitCode = failed > 0 ? 1 : 0
