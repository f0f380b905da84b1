// Turns a seed into a plan: who calls, under which rules, when, and what goes wrong. Amounts are whole dollars.
import { HANDLER_ACTIONS } from './handler.js'
import { FAILURES } from './network.js'

export const HOUR_MS = 3_600_000
export const DAY_MS = 24 * HOUR_MS
export const APPROVAL_ABOVE = 50
/** What a guard that knows no price charges. */
export const FEE = 1

const MIDNIGHTS = [
  Date.UTC(2027, 0, 7),
  Date.UTC(2027, 1, 1),
  Date.UTC(2028, 1, 29),
  Date.UTC(2028, 2, 1),
  Date.UTC(2029, 0, 1),
]

const usd = (limits) => ({ currency: 'USD', ...limits })

function planCap(random) {
  const period = random.pick(['dailyAmount', 'dailyAmount', 'monthlyAmount'])
  return usd({ [period]: String(random.pick([60, 100, 100, 150, 250])) })
}

function planCallers(random) {
  const link = (id) => ({ id, limits: random.chance(0.4) ? planCap(random) : undefined })
  const roots = random.list(1, 2, (position) => link(`bot${position}`))
  for (const root of roots) {
    if (random.chance(0.25)) root.limits = { ...root.limits, maxUses: random.between(1, 6) }
    if (random.chance(0.1)) root.limits = { ...root.limits, rate: { max: 6, perSeconds: 2 } }
  }
  return random.list(1, 4, (position) => {
    const links = [random.pick(roots)]
    while (links.length < 3 && random.chance(0.3)) links.push(link(`${links.at(-1).id}>sub${position}`))
    return { links, person: random.pick([undefined, 'person0', 'person0', 'person1']) }
  })
}

/** A stack of guards. One knows the price, any other may charge a fee, and each limit is on any of them. */
function planRoute(random, path, sharedLimits) {
  const guards = random.list(1, 3, () => ({ amount: random.chance(0.3) ? 'fee' : undefined, limits: [] }))
  random.pick(guards).amount = 'price'
  const limits = [...sharedLimits]
  if (random.chance(0.3)) limits.push({ ...planCap(random), name: path, per: planPer(random) })
  const needsApproval = random.chance(0.6)
  if (needsApproval) limits.push(usd({ approvalAbove: String(APPROVAL_ABOVE) }))
  for (const entry of limits) random.pick(guards).limits.push(entry)
  return { path, guards, limits, needsApproval, isIdempotent: random.chance(0.6) }
}

const planPer = (random) => random.pick(['pair', 'agent', 'person'])

function planRequest(random, purchase, { length, replicas }) {
  const { guards } = purchase.route
  return {
    ...purchase,
    after: random.between(0, length),
    replica: random.between(0, replicas - 1),
    key: random.pick([purchase.key, purchase.key, purchase.key, `${purchase.key}b`, 'shared', undefined]),
    /** How long the app's other middleware takes before each guard, and the handler after the last. */
    pauses: [...guards, 'handler'].map(() => random.pick([0, 0, 5, 60, 400, 1500])),
    refusedAtGuard: random.chance(0.08) ? random.between(0, guards.length - 1) : undefined,
    hangsUpAfter: random.chance(0.3) ? random.pick([3, 15, 50, 50, 200, 800]) : undefined,
    action: random.pick(HANDLER_ACTIONS),
    /** What the operator does at once, if this request has to wait for an approval. */
    ruling: random.pick(['approve', 'approve', 'approve', 'deny', 'race', undefined, undefined]),
  }
}

/** A request, and sometimes the same again once its caller has had an answer or has given up. */
function planAttempts(random, purchase, bounds) {
  const first = planRequest(random, purchase, bounds)
  const retries = random.list(0, 2, () => ({
    ...planRequest(random, purchase, bounds),
    key: first.key,
    after: random.pick([0, 10, 100, 1500]),
  }))
  return [first, ...retries]
}

function planOperatorCall(random, callers, { length, replicas }) {
  const { links, person } = random.pick(callers)
  const { id } = random.pick(links)
  const targets = person === undefined ? [{ id }] : [{ id }, { person }, { id, person }]
  return {
    after: random.between(0, length),
    replica: random.between(0, replicas - 1),
    kind: random.pick(['approve', 'deny', 'race', 'release', 'release', 'freeze']),
    target: random.pick(targets),
  }
}

export function planScenario(random) {
  const replicas = random.between(2, 3)
  const callers = planCallers(random)
  const sharedLimits = random.list(0, 2, () => ({ ...planCap(random), per: planPer(random) }))
  const routes = random.list(1, 2, (position) => planRoute(random, `/route${position}`, sharedLimits))
  const purchases = random.list(1, 3, (position) => ({
    caller: random.pick(callers),
    route: random.pick(routes),
    value: random.pick([0, 10, 20, 30, 50, 60, 60, 90]),
    payee: random.pick(['acme', 'globex']),
    key: `key${position}`,
  }))
  // Each wave is a burst of traffic. The books are checked when all that it began has come to rest.
  const waves = random.list(1, 2, () => {
    const bounds = { length: random.pick([0, 30, 1000, 3000]), replicas }
    return {
      pause: random.pick([0, 0, HOUR_MS / 2, HOUR_MS, 'until midnight']),
      beforeMidnight: random.between(0, bounds.length),
      length: bounds.length,
      attempts: random.list(2, 4, () => planAttempts(random, random.pick(purchases), bounds)),
      operatorCalls: random.list(0, 2, () => planOperatorCall(random, callers, bounds)),
    }
  })
  const anyFault = ['slow', 'repeated', ...FAILURES]
  return {
    start: random.pick(MIDNIGHTS) - 10 * HOUR_MS,
    replicas,
    callers,
    routes,
    waves,
    faults: random.pick([[], ['slow'], ['repeated'], [random.pick(FAILURES)], anyFault, anyFault]),
    faultRate: random.pick([0.02, 0.06, 0.2]),
    endsWithFrozenCall: random.chance(0.1),
    isMinimalStore: random.chance(0.2),
  }
}
