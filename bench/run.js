// Compares the server CPU that a request costs, over real HTTP on loopback. docs/performance.md has the method.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { listCases } from './lib/cases.js'
import { drawChart } from './lib/chart.js'
import { quantile, startContender, toBytes } from './lib/load.js'
import { listOperatorCases } from './lib/operator.js'
import { listSigningCases } from './lib/signing.js'
import { createTraffic, spoil, times } from './lib/traffic.js'

const { values: flags } = parseArgs({
  options: {
    quick: { type: 'boolean' }, // only shows that the benchmark works
    only: { type: 'string', default: '' }, // a pattern for the names of cases
    chart: { type: 'string' }, // writes an SVG to this file
    profile: { type: 'string' }, // writes our side's CPU profiles to this folder
  },
})
const size = flags.quick
  ? { agents: 10, warmUp: 20, rounds: 2, requests: 40 }
  : { agents: 1000, warmUp: 10_000, rounds: 41, requests: 1000 }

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

  if (status === 200) {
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
  return { stop: contender.stop, round, results: [] }
}

async function measure({ sides, ...about }) {
  const [ourSide, theirSide] = await sides()
  const ours = await prepare(ourSide, flags.profile ? ['--cpu-prof', `--cpu-prof-dir=${flags.profile}`] : [])
  const theirs = await prepare(theirSide)
  for (let round = 0; round < size.rounds; round++) {
    for (const side of round % 2 ? [ours, theirs] : [theirs, ours])
      side.results.push(await side.round(size.requests))
  }
  await Promise.all([ours.stop(), theirs.stop()])
  const ratios = ours.results.map(({ cpu }, round) => cpu / theirs.results[round].cpu)
  const both = (read) => [ours, theirs].map(({ results }) => read(results)).join(' / ')
  const median = (field) =>
    both((results) =>
      Math.round(
        quantile(
          results.map((result) => result[field]),
          0.5,
        ),
      ),
    )
  return {
    ...about,
    ratio: quantile(ratios, 0.5),
    spread: [0.25, 0.75].map((share) => quantile(ratios, share).toFixed(2)).join('–'),
    cpu: median('cpu'),
    perSecond: median('perSecond'),
    p99: both((results) =>
      (
        quantile(
          results.flatMap(({ latencies }) => latencies),
          0.99,
        ) / 1000
      ).toFixed(1),
    ),
  }
}

console.log(
  `Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}, ${size.agents} agents, ${size.rounds} rounds of ${size.requests} requests`,
)
console.log('Pairs are ours / theirs.\n')
console.log('| Case | Against | Ratio | Middle half | Target | CPU, µs | Requests/s | p99, ms |')
console.log(`|${' --- |'.repeat(8)}`)
const results = []
try {
  const cases = [
    ...listCases(traffic, { ...size, scratch }),
    ...listSigningCases(size),
    ...listOperatorCases(size),
  ]
  for (const item of cases.filter(({ name }) => new RegExp(flags.only, 'i').test(name))) {
    const result = item.measureAlone ? { ...item, ...(await item.measureAlone()) } : await measure(item)
    const { name, against, ratio, spread, target, cpu, perSecond, p99 } = result
    const verdict = `${target.toFixed(2)}${ratio > target && !flags.quick ? ', missed' : ''}`
    console.log(`| ${[name, against, ratio.toFixed(2), spread, verdict, cpu, perSecond, p99].join(' | ')} |`)
    // The chart is of the server's cost.
    if (!item.measureAlone) results.push(result)
  }
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
if (flags.chart) writeFileSync(flags.chart, drawChart(results))
