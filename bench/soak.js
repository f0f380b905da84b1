// A million mixed requests to a server whose heap is capped at 256 MB. It fails on any wrong answer.
import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { ORIGIN, openConnection, startProcess, toBytes } from './lib/load.js'
import { createTraffic, POST, spoil, times } from './lib/traffic.js'

const quick = process.argv.includes('--quick')
const [TOTAL, AGENTS, STAGES, WORKERS] = quick ? [3000, 20, 2, 6] : [1_000_000, 1000, 10, 48]
const MAX_BODY_BYTES = 4096
/** In the second half only the records of kept spends grow, since each can be released until its day is over. */
const MAX_LATE_GROWTH_MB = 20

const traffic = await createTraffic(1)
const config = {
  origin: ORIGIN,
  issuers: traffic.issuers,
  login: traffic.login,
  maxBodyBytes: MAX_BODY_BYTES,
}
const server = await startProcess('./soak-server.js', config, ['--max-old-space-size=256', '--expose-gc'])
const [bearer, accessToken, dpop, pay, get, post, large] = await Promise.all([
  traffic.bearerTokens(AGENTS),
  traffic.bearerTokens(AGENTS, traffic.accessToken),
  traffic.dpop(AGENTS, {}, traffic.accessToken),
  traffic.signed(AGENTS, { ...POST, path: '/pay' }),
  traffic.signed(AGENTS),
  traffic.signed(AGENTS, POST),
  traffic.signed(AGENTS, { ...POST, body: JSON.stringify('x'.repeat(2 * MAX_BODY_BYTES)) }),
])

let sent = 0
let admissions = 0
let centsKept = 0

async function expectStatus(connection, request, status, isAdmitted = status === 200) {
  sent++
  if (isAdmitted) admissions++
  const bytes = toBytes({
    ...request,
    headers: { ...request.headers, 'x-expect': isAdmitted ? 'admit' : 'refuse' },
  })
  assert.equal(await connection.send(bytes), status)
}

const withToken = (token) => ({ headers: { 'x-agent-trust': token } })
const withAccessToken = (token) => ({ headers: { authorization: `Bearer ${token}` } })

/** A request to spend `amount`, which the handler answers with `status`. */
async function payment(index, amount, status = 200) {
  const request = await pay(index)
  return { ...request, headers: { ...request.headers, 'x-amount': amount, 'x-status': status } }
}

async function expectOnlyOnce(connection, request) {
  await expectStatus(connection, request, 200)
  await expectStatus(connection, request, 401)
}

/** Each kind of traffic, with its share of a hundred. */
const KINDS = [
  [15, (to, index) => expectStatus(to, withToken(bearer(index)), 200)],
  [5, async (to, index) => expectStatus(to, withToken(await traffic.bearerToken(index)), 200)],
  [10, async (to, index) => expectStatus(to, await post(index), 200)],
  [8, (to, index) => expectStatus(to, withToken(spoil(bearer(index))), 401)],
  [10, (to, index) => expectStatus(to, withToken(`junk.${index}.junk`), 401)],
  [
    5,
    async (to, index) => expectStatus(to, { ...(await post(index)), body: POST.body.replace('x', 'y') }, 401),
  ],
  [5, async (to, index) => expectStatus(to, await large(index), 413)],
  [8, async (to, index) => expectOnlyOnce(to, await get(index))],
  [10, (to, index) => expectStatus(to, withAccessToken(accessToken(index)), 200)],
  [3, async (to, index) => expectStatus(to, withAccessToken(await traffic.accessToken(index)), 200)],
  [3, (to, index) => expectStatus(to, withAccessToken(spoil(accessToken(index))), 401)],
  [6, async (to, index) => expectOnlyOnce(to, await dpop(index))],
  [
    4,
    async function spent(to, index) {
      centsKept++
      await expectStatus(to, await payment(index, '0.01'), 200)
    },
  ],
  [2, async (to, index) => expectStatus(to, await payment(index, '5', 400), 400, true)],
  [2, async (to, index) => expectStatus(to, await payment(index, '1001'), 403)],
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
const heaps = []
const today = () => new Date().getUTCDate()
const firstDay = today()
console.log('| Requests | Seconds | Heap, MB |\n| --- | --- | --- |')
for (let stage = 1; stage <= STAGES; stage++) {
  await Promise.all(
    connections.map(async (connection) => {
      while (sent < (TOTAL / STAGES) * stage)
        await KINDS[(++serial * 37) % KINDS.length](connection, Math.floor(serial / 7))
    }),
  )
  const { heap } = await server.ask()
  heaps.push(heap / 1e6)
  console.log(`| ${sent} | ${Math.round((performance.now() - start) / 1000)} | ${(heap / 1e6).toFixed(1)} |`)
}

const usageOf = await times(AGENTS, (index) => ({ issuer: traffic.issuers[0], id: `agent-${index}` }))
const { heap: _, decisions, usage, ...counts } = await server.ask({ usageOf })
console.log(`\nNode ${process.versions.node}: ${JSON.stringify(counts)}, ${decisions} decisions`)
await server.stop()
assert.deepEqual(counts, { admitted: admissions, wronglyAdmitted: 0, errors: 0, unhandled: 0 })
const totals = usage.flatMap(({ spent }) => spent).map(({ today }) => Math.round(today * 100))
if (today() === firstDay)
  assert.equal(
    totals.reduce((sum, cents) => sum + cents, 0),
    centsKept,
  )
assert.ok(heaps.at(-1) - heaps[STAGES / 2 - 1] < MAX_LATE_GROWTH_MB, 'The heap is still growing')
