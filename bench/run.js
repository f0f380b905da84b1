// Compares the server CPU that a request costs, over real HTTP on loopback. docs/performance.md has the method.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { listCases } from './lib/cases.js'
import { drawChart } from './lib/chart.js'
import { listColdStartCases } from './lib/cold-start.js'
import { listFleetCases } from './lib/fleet.js'
import { quantile, startContender, toBytes } from './lib/load.js'
import { listOperatorCases } from './lib/operator.js'
import { publish, toRow } from './lib/publish.js'
import { startRedis } from './lib/redis-server.js'
import { compareInTurn, medians } from './lib/rounds.js'
import { listSigningCases } from './lib/signing.js'
import { createTraffic, spoil, times } from './lib/traffic.js'

const { values: flags } = parseArgs({
  options: {
    quick: { type: 'boolean' }, // only shows that the benchmark works
    only: { type: 'string', default: '' }, // a pattern for the names of cases
    rounds: { type: 'string', default: '31' },
    write: { type: 'boolean' }, // puts the figures into docs/performance.md and the README
    chart: { type: 'string' }, // writes an SVG to this file
    profile: { type: 'string' }, // writes our side's CPU profiles to this folder
  },
})
const size = flags.quick
  ? { agents: 10, warmUp: 20, rounds: 2, requests: 40 }
  : { agents: 1000, warmUp: 10_000, rounds: Number(flags.rounds), requests: 1000 }

const profiling = flags.profile ? ['--cpu-prof', `--cpu-prof-dir=${flags.profile}`] : []
const scratch = mkdtempSync(join(tmpdir(), 'trustlatch-bench-'))
const traffic = await createTraffic(100)

/** Starts one side of a case, shows that it refuses a forgery, and warms it up. */
async function prepare({ make, status = 200, warmUp = 0, badProofStatus = 400, ...config }, execArgv) {
  const contender = await startContender(
    { issuers: traffic.issuers.slice(0, 1), jwk: traffic.jwk, ...config },
    execArgv,
  )
  let serial = 0
  const round = async (count) =>
    contender.round(await times(count, async () => toBytes(await make(serial++))), status)

  if (status === 200 && config.guard !== 'none') {
    const request = await make(0)
    const signed = ['dpop', 'agent-signature', 'authorization', 'x-agent-trust'].filter(
      (name) => request.headers[name],
    )
    for (const name of config.guard === 'raw' ? ['x-agent-trust'] : signed) {
      const forgery = toBytes({
        ...request,
        headers: { ...request.headers, [name]: spoil(request.headers[name]) },
      })
      await contender.round([forgery], name === 'dpop' ? badProofStatus : 401)
    }
  }
  for (let sent = 0; sent < size.warmUp + warmUp; sent += size.requests) await round(size.requests)
  return { stop: contender.stop, round: () => round(size.requests) }
}

async function measure({ sides, ...about }) {
  const [ourSide, theirSide] = await sides()
  const ours = await prepare(ourSide, profiling)
  const theirs = await prepare(theirSide)
  const { results, ...comparison } = await compareInTurn(ours, theirs, size.rounds)
  await Promise.all([ours.stop(), theirs.stop()])
  const latenciesOf = (rounds) => rounds.flatMap(({ latencies }) => latencies)
  const p99 = results.map((rounds) => (quantile(latenciesOf(rounds), 0.99) / 1000).toFixed(1)).join(' / ')
  return { ...about, ...comparison, perSecond: medians(results, 'perSecond'), p99 }
}

console.log(
  `Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}, ${size.agents} agents, ${size.rounds} rounds of ${size.requests} requests`,
)
console.log('Pairs are ours / theirs.\n')
console.log('| Case | Against | Ratio | Middle half | Target | CPU, µs | Requests/s | p99, ms |')
console.log(`|${' --- |'.repeat(8)}`)
const results = []
const rows = []
let redis
/** Only some cases need a redis-server on PATH. */
async function redisUrl() {
  redis ??= await startRedis()
  return redis.url
}
try {
  const cases = [
    ...listCases(traffic, { ...size, scratch, redisUrl }),
    ...listFleetCases(traffic, size, profiling),
    ...listColdStartCases(traffic, { ...size, scratch }),
    ...listSigningCases(size),
    ...listOperatorCases(size),
  ]
  for (const item of cases.filter(({ name }) => new RegExp(flags.only, 'i').test(name))) {
    const result = item.measureAlone ? { ...item, ...(await item.measureAlone()) } : await measure(item)
    const { name, against, ratio, spread, target, cpu, perSecond, p99 } = result
    const verdict = `${target?.toFixed(2) ?? 'None'}${ratio > target && !flags.quick ? ', missed' : ''}`
    rows.push([name, against, ratio.toFixed(2), spread, verdict, cpu, perSecond, p99])
    console.log(toRow(rows.at(-1)))
    // The chart is of the server's cost, against its targets.
    if (target && !item.measureAlone) results.push(result)
  }
} finally {
  redis?.stop()
  rmSync(scratch, { recursive: true, force: true })
}
console.log(`\nThis took ${Math.round(performance.now() / 1000)} s.`)
if (flags.write) publish(rows)
if (flags.chart) writeFileSync(flags.chart, drawChart(results))
