// What should be counted, worked out from what the handlers did and from the documented rules alone.
import { createHash } from 'node:crypto'
import { keyOf } from './handler.js'
import { ISSUER } from './replica.js'
import { DAY_MS, FEE, HOUR_MS } from './scenario.js'

const digests = new Map()

/** The names in the store are a stored format, so they are spelled out here and not imported. */
function digest(...parts) {
  const text = JSON.stringify(parts)
  if (!digests.has(text))
    digests.set(text, createHash('sha256').update(text).digest('base64url').slice(0, 22))
  return digests.get(text)
}

function monthAt(time) {
  const date = new Date(time)
  return (date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth()
}

export const PERIODS = [
  { limit: 'dailyAmount', prefix: 'd', at: (time) => Math.floor(time / DAY_MS) },
  { limit: 'monthlyAmount', prefix: 'm', at: monthAt },
]

/** Whether the store must still have the totals of this day or month. */
export const isRemembered = (period, number, now) => number >= period.at(now - HOUR_MS)

/** Every account that a request adds to, once with each of the limits that bind the request there. */
export function accountsOf({ caller: { links, person }, route }) {
  const root = digest(ISSUER, links[0].id)
  const chain = links.map(({ id, limits }) => ({ name: id, group: root, key: digest(ISSUER, id), limits }))
  const agent = { ...chain[0], limits: undefined }
  const per = { agent, pair: agent, person: agent }
  if (person !== undefined) {
    const [pairKey, personKey] = [digest(root, 'pair', person), digest(ISSUER, 'person', person)]
    per.pair = { name: `${agent.name} for ${person}`, group: `${root}~${pairKey}`, key: pairKey }
    per.person = { name: person, group: personKey, key: personKey }
  }
  const bound = route.limits.map((limits) => {
    const { name, group, key } = per[limits.per ?? 'pair']
    if (limits.name === undefined) return { name, group, key, limits }
    return { name: `${name} under ${limits.name}`, group, key: digest(key, 'name', limits.name), limits }
  })
  return [...chain, per.pair, per.person, ...bound]
}

export const priceOf = ({ value, route }) =>
  Math.max(value, route.guards.some(({ amount }) => amount === 'fee') ? FEE : 0)

export const wasAdmitted = ({ admittedAt }) => admittedAt !== undefined

/** The request whose spend this one was admitted on. It is the request itself, unless that is a retry. */
export function originOf(request, requests) {
  const sharing = requests.filter(({ spendId }) => spendId !== undefined && spendId === request.spendId)
  return sharing.reduce((first, other) => (other.admittedAt < first.admittedAt ? other : first), request)
}

/** What the handler's word, or else the response, leaves counted. */
export function amountKept(request) {
  const { did, status, moved } = request
  if (did.says === 'cancel') return 0
  if (did.says === 'commit') return did.pays < 1 ? moved : priceOf(request)
  return status >= 400 && status < 500 && status !== 412 ? 0 : priceOf(request)
}

/** Once a request has ended, a retry may be admitted on its spend. The guard then cannot know that nothing moved. */
export function mayHaveBeenRetried(request, requests, isStoreSound) {
  const key = keyOf(request)
  const knownAt = request.refusedAt ?? request.toldAt
  const hasHungUp = request.status === undefined
  if (key === undefined || !(request.endedAt <= knownAt) || !(hasHungUp || request.status >= 500))
    return false
  const cameInTime = (other) => !isStoreSound || other.startedAt <= knownAt
  return requests.some((other) => other !== request && keyOf(other) === key && cameInTime(other))
}

/**
 * One entry per purchase that may be counted. At `least` and at `most` this much of it is counted, on a day from
 * `from` to `to`. One that the handler committed only after a 4xx `mayPassCaps`.
 */
export function bookEntries({ requests, refunds }, isStoreSound) {
  const admitted = requests.filter(wasAdmitted)
  const origins = new Map(admitted.map((request) => [request, originOf(request, admitted)]))
  const entries = admitted
    .filter((request) => origins.get(request) === request)
    .map((request) => {
      const { did, spendId, startedAt: from, admittedAt, toldAt } = request
      const served = admitted.filter((other) => origins.get(other) === request)
      const moved = served.reduce((sum, other) => sum + other.moved, 0)
      const mayPassCaps = did.isLate && did.says === 'commit'
      const ownRefunds = refunds.filter((refund) => refund.spendId === spendId)
      const most = mayHaveBeenRetried(request, requests, isStoreSound)
        ? priceOf(request)
        : amountKept(request)
      return {
        request,
        least: ownRefunds.length > 0 ? 0 : Math.max(moved, amountKept(request)),
        most: ownRefunds.some(({ answer }) => answer) ? 0 : most,
        from,
        to: mayPassCaps ? toldAt : admittedAt,
        mayPassCaps,
        isReleased: ownRefunds.length > 0,
      }
    })
  for (const request of requests) {
    if (wasAdmitted(request) || !mayHaveBeenRetried(request, requests, isStoreSound)) continue
    entries.push({
      request,
      least: 0,
      most: priceOf(request),
      from: request.startedAt,
      to: request.refusedAt,
    })
  }
  for (const request of admitted.filter(({ extra }) => extra)) {
    const { value, startedAt: from, admittedAt: to } = request.extra
    entries.push({ request, least: value, most: value, from, to, isExtra: true })
  }
  return entries
}
