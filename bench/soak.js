// A million mixed requests to a server whose heap is capped at 256 MB. It fails on any wrong answer.
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { ORIGIN, openConnection, startProcess, toBytes } from './lib/load.js'
import { createTraffic, POST, spoil, times } from './lib/traffic.js'

const quick = process.argv.includes('--quick')
const [TOTAL, AGENTS, STAGES, WORKERS] = quick ? [3000, 20, 2, 6] : [1_000_000, 1000, 10, 48]
const MAX_BODY_BYTES = 4096

const traffic = await createTraffic(1)
const config = { origin: ORIGIN, issuers: traffic.issuers, maxBodyBytes: MAX_BODY_BYTES }
const server = await startProcess('./soak-server.js', config, ['--max-old-space-size=256', '--expose-gc'])
const [bearer, get, post, large] = await Promise.all([
  traffic.bearerTokens(AGENTS),
  traffic.signed(AGENTS),
  traffic.signed(AGENTS, POST),
  traffic.signed(AGENTS, { ...POST, body: JSON.stringify('x'.repeat(2 * MAX_BODY_BYTES)) }),
])

let sent = 0
let admissions = 0

async function expectStatus(connection, request, status) {
  sent++
  if (status === 200) admissions++
  const bytes = toBytes({
    ...request,
    headers: { ...request.headers, 'x-expect': status === 200 ? 'admit' : 'refuse' },
  })
  assert.equal(await connection.send(bytes), status)
}

const withToken = (token) => ({ headers: { 'x-agent-trust': token } })

/** Each kind of traffic, with its share of a hundred. */
const KINDS = [
  [25, (to, index) => expectStatus(to, withToken(bearer(index)), 200)],
  [5, async (to, index) => expectStatus(to, withToken(await traffic.bearerToken(index)), 200)],
  [15, async (to, index) => expectStatus(to, await post(index), 200)],
  [15, (to, index) => expectStatus(to, withToken(spoil(bearer(index))), 401)],
  [15, (to, index) => expectStatus(to, withToken(`junk.${index}.junk`), 401)],
  [
    5,
    async (to, index) => expectStatus(to, { ...(await post(index)), body: POST.body.replace('x', 'y') }, 401),
  ],
  [5, async (to, index) => expectStatus(to, await large(index), 413)],
  [
    11,
    async function replayed(to, index) {
      const request = await get(index)
      await expectStatus(to, request, 200)
      await expectStatus(to, request, 401)
    },
  ],
  [
    2,
    async function aborted(to, index) {
      sent++
      const { socket } = await openConnection(to.socket.remotePort)
      socket.write(toBytes(await post(index)).subarray(0, -500))
      await sleep(index % 7)
      socket.resetAndDestroy()
    },
  ],
  [
    2,
    async function dripped(to, index) {
      const send = async (bytes) => {
        for (let at = 0; at < 3; at++) {
          to.socket.write(bytes.subarray(at === 0 ? 0 : (at - 4) * 200, (at - 3) * 200))
          await sleep(5)
        }
        return to.send(bytes.subarray(-200))
      }
      await expectStatus({ send }, await post(index), 200)
    },
  ],
].flatMap(([share, kind]) => Array(share).fill(kind))

const connections = await times(WORKERS, (index) => openConnection(server.ports[index % server.ports.length]))
const start = performance.now()
let serial = 0
console.log('| Requests | Seconds | Heap, MB |\n| --- | --- | --- |')
for (let stage = 1; stage <= STAGES; stage++) {
  await Promise.all(
    connections.map(async (connection) => {
      while (sent < (TOTAL / STAGES) * stage)
        await KINDS[(++serial * 37) % KINDS.length](connection, Math.floor(serial / 7))
    }),
  )
  const { heap } = await server.ask()
  console.log(`| ${sent} | ${Math.round((performance.now() - start) / 1000)} | ${(heap / 1e6).toFixed(1)} |`)
}

const { heap: _, decisions, ...counts } = await server.ask()
console.log(`\nNode ${process.versions.node}: ${JSON.stringify(counts)}, ${decisions} decisions`)
await server.stop()
assert.deepEqual(counts, { admitted: admissions, wronglyAdmitted: 0, errors: 0, unhandled: 0 })
