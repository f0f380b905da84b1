// Each of the operator's pages with 100,000 active agents over the same with 1,000, and what `activity` pays to write.
// It starts a redis-server of its own, which must be on PATH. Usage: node bench/operator.js [--quick]
import { memoryStore } from 'trustlatch'
import { redisStore } from 'trustlatch/redis'
import { comparePage, createFleet, ownCpu, PAGES } from './lib/operator.js'
import { startRedis } from './lib/redis-server.js'

const [FEW, MANY, ROUNDS] = process.argv.includes('--quick') ? [10, 100, 2] : [1000, 100_000, 15]

const redis = await startRedis()
async function cpuWithRedis() {
  const info = await redis.client.info('cpu')
  const read = (name) => Number(new RegExp(`used_cpu_${name}:([\\d.]+)`).exec(info)[1])
  return ownCpu() + (read('sys') + read('user')) * 1e6
}

const STORES = {
  Memory: [() => memoryStore(), ownCpu],
  Redis: [(agents) => redisStore(redis.client, { prefix: `${agents}:` }), cpuWithRedis],
}

console.log(
  `Node ${process.versions.node}, ${MANY} agents / ${FEW} agents. CPU is this process's and Redis's.\n`,
)
console.log('| Page | Store | Ratio | Middle half | CPU, µs |')
console.log(`|${' --- |'.repeat(5)}`)
const writes = []
for (const [name, [makeStore, cpu]] of Object.entries(STORES)) {
  const fleets = [await createFleet(makeStore(MANY), MANY, cpu), await createFleet(makeStore(FEW), FEW, cpu)]
  writes.push(`${name}: writing one new agent's activity costs ${Math.round(fleets[0].write)} µs of CPU.`)
  for (const [page, request] of Object.entries(PAGES)) {
    const result = await comparePage(fleets, request, ROUNDS, cpu)
    console.log(`| ${[page, name, result.ratio.toFixed(2), result.spread, result.cpu].join(' | ')} |`)
  }
}
const bytes = Number(/used_memory:(\d+)/.exec(await redis.client.info('memory'))[1])
console.log(`\n${writes.join('\n')}\nRedis holds ${Math.round(bytes / (MANY + FEW))} bytes per agent.`)
redis.stop()
