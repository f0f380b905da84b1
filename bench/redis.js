// What one and two API processes ask of a Redis. It starts a redis-server of its own, which must be on PATH.
import { quantile, startContender, toBytes } from './lib/load.js'
import { publish, toRow } from './lib/publish.js'
import { startRedis } from './lib/redis-server.js'
import { CHARGE, createTraffic, times } from './lib/traffic.js'

const [AGENTS, WARM_UP, ROUNDS, REQUESTS] = process.argv.includes('--quick')
  ? [10, 1, 1, 40]
  : [1000, 5, 7, 2000]

const { url, client, stop } = await startRedis()

async function usage() {
  const info = await client.info('all')
  const read = (pattern) => Number(pattern.exec(info)?.[1] ?? 0)
  return {
    cpu: (read(/used_cpu_sys:([\d.]+)/) + read(/used_cpu_user:([\d.]+)/)) * 1e6,
    scripts: read(/cmdstat_evalsha:calls=(\d+)/) + read(/cmdstat_eval:calls=(\d+)/),
    bytes: read(/used_memory:(\d+)/),
  }
}

const traffic = await createTraffic(1)
const bearer = await traffic.bearerTokens(AGENTS)
const KINDS = {
  Bearer: (index) => ({ headers: { 'x-agent-trust': bearer(index) } }),
  'Signed GET': await traffic.signed(AGENTS),
  'Signed POST': await traffic.signed(AGENTS, CHARGE),
  'Signed charge with a daily cap': await traffic.signed(AGENTS, CHARGE),
  'Three-link chain with limits': await traffic.chained(AGENTS),
}

console.log(
  `Node ${process.versions.node}, Redis ${/redis_version:(\S+)/.exec(await client.info('server'))[1]}, Express\n`,
)
console.log('| Request | Processes | API CPU, µs | Redis CPU, µs | Scripts | Requests/s | Redis bytes |')
console.log(`|${' --- |'.repeat(7)}`)
const rows = []
for (const [name, make] of Object.entries(KINDS)) {
  const charges = name.includes('charge')
  for (const count of [1, 2]) {
    const replicas = await times(count, () =>
      startContender({ framework: 'express', guard: 'ours', issuers: traffic.issuers, redis: url, charges }),
    )
    const rounds = []
    for (let round = -WARM_UP; round < ROUNDS; round++) {
      const batches = await times(count, () => times(REQUESTS, async (index) => toBytes(await make(index))))
      await client.flushAll()
      const before = await usage()
      const start = performance.now()
      const results = await Promise.all(replicas.map((replica, index) => replica.round(batches[index], 200)))
      const seconds = (performance.now() - start) / 1000
      const after = await usage()
      const each = (field) => (after[field] - before[field]) / (count * REQUESTS)
      const api = results.reduce((sum, { cpu }) => sum + cpu, 0) / count
      if (round >= 0)
        rounds.push([
          api,
          each('cpu'),
          each('scripts'),
          (count * REQUESTS) / seconds,
          Math.max(0, each('bytes')),
        ])
    }
    await Promise.all(replicas.map(({ stop }) => stop()))
    const medians = rounds[0].map((_, column) =>
      Math.round(
        quantile(
          rounds.map((row) => row[column]),
          0.5,
        ),
      ),
    )
    rows.push([name, count, ...medians])
    console.log(toRow(rows.at(-1)))
  }
}
stop()
if (process.argv.includes('--write')) publish(rows)
