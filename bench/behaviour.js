// Sends seeded, simulated traffic through a real verifier with behaviour(), and counts false alarms and detections.
// Usage: node bench/behaviour.js [--quick] [--seed N]
import { parseArgs } from 'node:util'
import { createVerifier, memoryStore } from 'trustlatch'
import { generateKey } from 'trustlatch/agent'
import { behaviour } from 'trustlatch/behaviour'
import { createIssuer } from 'trustlatch/issuer'

const { values } = parseArgs({
  options: { quick: { type: 'boolean' }, seed: { type: 'string', default: '1' } },
})
const AGENTS_PER_KIND = values.quick ? 1 : 20
const DAYS = values.quick ? 10 : 28
const THRESHOLDS = [10, 30, 50]
const HOUR = 3_600_000
const MONDAY = Date.UTC(2027, 0, 4)
const ISSUER = 'https://trust.example.com'
const ORIGIN = 'https://api.example.com'

/** Park and Miller's generator. */
let state = ((Number(values.seed) * 7919) % 2_147_483_646) + 1
function random() {
  state = (state * 48_271) % 2_147_483_647
  return state / 2_147_483_647
}
const below = (limit) => Math.floor(random() * limit)
const exponential = () => -Math.log(random())
const normal = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random())

/** Mean calls by day and local hour. */
const KINDS = {
  'steady, all day': () => 6,
  'office hours, weekdays': (day, hour) => (day % 7 < 5 && hour >= 9 && hour < 17 ? 15 : 0),
  'nightly batch': (_, hour) => (hour === 2 ? 80 : 0),
  'batch, 6 times larger on Fridays': (day, hour) => (hour === 2 ? (day % 7 === 4 ? 180 : 30) : 0),
  'a few calls a day, at any hour': () => 0.15,
  'rare bursts, at any hour': () => (random() < 0.05 ? 25 : 0),
}

/** Each is used half as often as the one before, so the last are rare. */
const ROUTES = [
  '/orders/ID',
  '/orders',
  '/customers/ID',
  '/orders/ID/lines',
  '/invoices/ID',
  '/search',
  '/stock',
  '/refunds',
  '/reports',
]
const usualPath = () =>
  ROUTES[Math.min(Math.floor(-Math.log2(random())), ROUTES.length - 1)].replace('ID', below(1e6))

const inHour = (start, count, more) =>
  Array.from({ length: count }, () => ({
    time: start + below(HOUR),
    path: usualPath(),
    level: 'L3',
    ...more,
  }))

/** A Poisson process, whose rate differs from day to day by a log-normal factor. */
function honestCalls(rate, offset) {
  const calls = []
  for (let day = 0; day < DAYS; day++) {
    const factor = Math.exp(0.35 * normal())
    for (let hour = 0; hour < 24; hour++) {
      const start = MONDAY + (day * 24 + hour + offset) * HOUR
      const mean = rate(day, hour) * factor
      for (let at = exponential(); at < mean; at += exponential()) {
        calls.push({ time: start + Math.floor((at / mean) * HOUR), path: usualPath(), level: 'L3' })
      }
    }
  }
  return calls
}

/** Each lasts an hour. `usual` is the start of an hour like the agent's own, and `busy` its median daily peak. */
const INCIDENTS = {
  'flood, 20 times a busy hour': ({ usual, busy }) => inHour(usual, 20 * busy),
  'surge, 5 times a busy hour': ({ usual, busy }) => inHour(usual, 5 * busy),
  'five routes it never used': ({ usual }) =>
    ['/admin', '/keys', '/export', '/users', '/webhooks'].flatMap((path) => inHour(usual, 1, { path })),
  'five calls at a random hour': ({ day }) => inHour(day + below(24) * HOUR, 5),
  'level lowered by the issuer': ({ usual }) => inHour(usual, 3, { level: 'L1' }),
  'thief who copies its habits': ({ usual, busy }) => inHour(usual, busy),
}

function habitsOf(calls) {
  const hours = new Map()
  for (const { time } of calls)
    hours.set(Math.floor(time / HOUR), (hours.get(Math.floor(time / HOUR)) ?? 0) + 1)
  const peaks = new Map()
  for (const [hour, count] of hours)
    peaks.set(Math.floor(hour / 24), Math.max(peaks.get(Math.floor(hour / 24)) ?? 0, count))
  const day = MONDAY + (DAYS + 1) * 24 * HOUR
  const usual = day + (Math.floor(calls[below(calls.length)].time / HOUR) % 24) * HOUR
  return { day, usual, busy: [...peaks.values()].sort((a, b) => a - b)[peaks.size >> 1] }
}

let time = MONDAY
const now = () => time
const issuer = await createIssuer({ issuer: ISSUER, keys: [(await generateKey()).privateJwk], now })
const tokens = {}
for (const trustLevel of ['L1', 'L3']) {
  tokens[trustLevel] = await issuer.issue({
    subject: 'agent',
    trustLevel,
    audience: ORIGIN,
    expiresIn: 40 * 86_400,
  })
}

/** A verifier whose store can be forked, so that every incident meets the same baseline. */
function createSubject(writes = []) {
  const inner = memoryStore({ now })
  for (const [at, method, ...what] of writes) {
    time = at
    inner[method](...what)
  }
  const recorded =
    (method) =>
    (...what) => {
      writes.push([time, method, ...what])
      return inner[method](...what)
    }
  const verifier = createVerifier({
    origin: ORIGIN,
    issuers: [{ issuer: ISSUER, keys: issuer.jwks() }],
    store: { ...inner, add: recorded('add'), set: recorded('set') },
    checks: [behaviour()],
    now,
  })
  return {
    fork: () => createSubject([...writes]),
    async risksOf(calls) {
      const risks = []
      for (const call of calls.sort((a, b) => a.time - b.time)) {
        time = call.time
        const request = new Request(ORIGIN + call.path, { headers: { 'x-agent-trust': tokens[call.level] } })
        risks.push((await verifier.verify(request)).locals.behaviour.risk)
      }
      return risks
    },
  }
}

const honest = new Map()
const incidents = new Map()
const append = (table, name, risks) => table.set(name, (table.get(name) ?? []).concat(risks))

for (const [kind, rate] of Object.entries(KINDS)) {
  for (let agent = 0; agent < AGENTS_PER_KIND; agent++) {
    const subject = createSubject()
    const calls = honestCalls(rate, below(24))
    append(honest, kind, await subject.risksOf(calls))
    const habits = habitsOf(calls)
    for (const [name, make] of Object.entries(INCIDENTS)) {
      append(incidents, name, Math.max(...(await subject.fork().risksOf(make(habits)))))
    }
  }
}
honest.set('all', [...honest.values()].flat())

function print(title, unit, table, digits) {
  console.log(`\n| ${title} | ${unit} | ${THRESHOLDS.map((risk) => `Risk ${risk}+`).join(' | ')} |`)
  console.log('| --- | ---: | ---: | ---: | ---: |')
  for (const [name, risks] of table) {
    const share = (least) =>
      `${((100 * risks.filter((risk) => risk >= least).length) / risks.length).toFixed(digits)}%`
    console.log(
      `| ${name} | ${risks.length.toLocaleString('en-US')} | ${THRESHOLDS.map(share).join(' | ')} |`,
    )
  }
}

console.log(`Simulated traffic: seed ${values.seed}, ${AGENTS_PER_KIND} agents of each kind, ${DAYS} days`)
print('False alarms: honest agent', 'Calls', honest, 2)
print('Detections: incident', 'Incidents', incidents, 0)
