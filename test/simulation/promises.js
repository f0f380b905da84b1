// The six promises of docs/limits.md, as checks on a history that has come to rest. Each yields what is wrong.
import {
  accountsOf,
  amountKept,
  bookEntries,
  isRemembered,
  mayHaveBeenRetried,
  originOf,
  PERIODS,
  priceOf,
  wasAdmitted,
} from './books.js'
import { keyOf } from './handler.js'
import { subjectOf } from './operator.js'
import { APPROVAL_ABOVE, HOUR_MS } from './scenario.js'

const MICROS = 1_000_000

/** The bounds of each total that any request could have touched, and the sum of the spends under each of its caps. */
function addUp(requests, entries) {
  const totals = new Map()
  const untouched = requests.map((request) => {
    const to = request.admittedAt ?? request.refusedAt
    return { request, least: 0, most: 0, from: request.startedAt, to }
  })
  for (const { request, least, most, from, to, mayPassCaps } of [...entries, ...untouched]) {
    request.accounts ??= accountsOf(request)
    for (const period of PERIODS) {
      const numbers = new Set([period.at(from), period.at(to)])
      // A purchase that straddles midnight may be counted on either side of it.
      const certain = numbers.size === 1 ? least : 0
      const seen = new Set()
      const isNew = (name) => !seen.has(name) && seen.add(name)
      for (const number of numbers) {
        for (const { name, group, key: account, limits } of request.accounts) {
          const key = `${period.prefix}:${account}:USD:${number}`
          const total = totals.get(key) ?? {
            name,
            group,
            key,
            period,
            number,
            least: 0,
            most: 0,
            capped: new Map(),
          }
          totals.set(key, total)
          if (isNew(key)) Object.assign(total, { least: total.least + certain, most: total.most + most })
          const cap = limits?.[period.limit]
          if (cap && !mayPassCaps && isNew(key + cap))
            total.capped.set(cap, (total.capped.get(cap) ?? 0) + certain)
        }
      }
    }
  }
  return [...totals.values()]
}

function* capsHoldAndMovedMoneyStaysCounted({ totals, entries, counted }) {
  for (const total of totals) {
    const what = `the ${total.period.limit} of ${total.name}`
    for (const [cap, spent] of total.capped) if (spent > Number(cap)) yield `${spent} passed ${what}, ${cap}`
    if (counted(total) < total.least) yield `${what} counts ${counted(total)}, but ${total.least} should stay`
  }
  const uses = new Map()
  for (const { request, least, mayPassCaps, isExtra } of entries) {
    const [root] = request.caller.links
    if (least > 0 && !mayPassCaps && !isExtra) uses.set(root, (uses.get(root) ?? 0) + 1)
  }
  for (const [{ id, limits }, count] of uses) if (count > limits?.maxUses) yield `${id} had ${count} uses`
}

function* whatDidNotMoveIsReturned({ totals, counted, admitted, isStoreSound, refunds }) {
  for (const total of totals) {
    if (counted(total) > total.most)
      yield `the ${total.period.limit} of ${total.name} counts ${counted(total)}, but at most ${total.most} moved`
  }
  if (!isStoreSound) return
  for (const first of admitted) {
    const isKept =
      amountKept(first) > 0 && !first.did.isLate && !refunds.some(({ spendId }) => spendId === first.spendId)
    if (keyOf(first) === undefined || !isKept || originOf(first, admitted) !== first) continue
    for (const later of admitted) {
      const isInTime =
        later.admittedAt > first.admittedAt && later.admittedAt < first.startedAt + 23 * HOUR_MS
      if (
        isInTime &&
        keyOf(later) === keyOf(first) &&
        priceOf(later) > 0 &&
        originOf(later, admitted) === later
      )
        yield `${later.name} repeats ${first.name}, but was counted again`
    }
  }
}

function* oneApprovalActsOnce({ requests, admitted, rulings, entries, network, isStoreSound, faults, now }) {
  const approved = entries.filter(
    ({ request, isExtra }) => !isExtra && wasAdmitted(request) && needsApproval(request),
  )
  const hasActed = ({ request }) =>
    request.did.says !== 'cancel' ||
    admitted.some((other) => other.moved > 0 && other.spendId === request.spendId)
  // A store that applies a call twice can make the one call look like the second of two.
  const mayHaveApproved = ({ kind, answer }) =>
    kind === 'approve' && (answer !== false || faults.includes('repeated'))
  for (const entry of approved) {
    const { name, approvalId } = entry.request
    const own = rulings.filter(({ id }) => id === approvalId)
    if (!own.some(({ kind }) => kind === 'approve')) yield `${name} ran with no approval`
    if (isStoreSound && !own.some(mayHaveApproved)) yield `${name} ran although approve gave false`
    if (own.some(({ subject }) => subject !== subjectOf(entry.request)))
      yield `${name} used another's approval`
    if (!hasActed(entry)) continue
    if (own.some(({ kind, answer }) => kind === 'deny' && answer)) yield `${name} ran on a denied approval`
    if (
      approved.some((other) => other !== entry && other.request.approvalId === approvalId && hasActed(other))
    )
      yield `${name} shared its approval with another run`
  }
  for (const { kind, id, subject, answer, calledAt, answeredAt } of rulings) {
    const own = approved.map(({ request }) => request).filter(({ approvalId }) => approvalId === id)
    const isStuck = (request) =>
      request.locals.approval?.id === id && mayHaveBeenRetried(request, requests, isStoreSound)
    const mayBeUsed =
      own.some(({ did }) => did.says !== 'cancel') ||
      requests.some(isStuck) ||
      rulings.some((other) => other.id === id && other.kind === 'deny')
    const [, group, , serial] = id.split('.')
    if (!mayBeUsed && now < calledAt + HOUR_MS && network.count(group, `tu:${serial}`) > 0)
      yield `the approval of ${subject} is used up, with no run`
    if (kind !== 'deny' || !answer) continue
    for (const { request } of approved) {
      const isHeld = request.startedAt > answeredAt && request.admittedAt < calledAt + HOUR_MS - 60_000
      if (isHeld && subjectOf(request) === subject) yield `${request.name} ran within an hour of a denial`
    }
  }
  if (!isStoreSound) return
  const undecided = new Map()
  for (const request of requests.filter(({ problem }) => problem?.approvalState === 'pending')) {
    const { approvalId } = request.problem
    if (rulings.some(({ id }) => id === approvalId) || now > request.startedAt + 23 * HOUR_MS) continue
    // An approver sees the payee only from the guard that knows it, so an earlier guard may ask separately.
    const subject = `${subjectOf(request)} ${request.locals.approval.details?.payee}`
    if ((undecided.get(subject) ?? approvalId) !== approvalId) yield `${subject} opened two approvals`
    undecided.set(subject, approvalId)
  }
}

const needsApproval = ({ route, value }) => route.needsApproval && value > APPROVAL_ABOVE

function* everyRequestIsReported({ requests, admitted, decisions }) {
  for (const request of requests) {
    const own = decisions.filter(({ locals }) => locals === request.locals)
    if (request.endedAt === undefined && request.did?.status === undefined && wasAdmitted(request)) continue
    if (own.length !== 1) yield `${request.name} had ${own.length} decisions`
    // After a hang-up or a late word, the decision was made on what was known before.
    if (own.length !== 1 || request.status === undefined || request.did?.isLate) continue
    const isOwnSpend = wasAdmitted(request) && originOf(request, admitted) === request
    const expected = (isOwnSpend ? amountKept(request) : 0) + (request.extra?.value ?? 0)
    const reported = own[0].spends.reduce((sum, { value }) => sum + Number(value), 0)
    if (reported !== expected) yield `${request.name} was reported with ${reported}, not ${expected}`
    if (own[0].allowed !== wasAdmitted(request)) yield `${request.name} was reported the wrong way`
  }
}

function* freezesHold({ admitted, freezes, faults }) {
  // A guard trusts for a second what it has read. A slow store can take as long for each of its two reads.
  const graceMs = faults.includes('slow') ? 2000 : 1000
  for (const { target, answer, calledAt, answeredAt } of freezes.filter(({ answer }) => answer)) {
    // An earlier `unfreeze` that is still on its way lifts this freeze too.
    const liftings = freezes.filter(
      (other) => other.target.id === target.id && other.target.person === target.person,
    )
    const liftedAt = Math.min(
      ...liftings.map((other) => other.liftedAt).filter((time) => time > calledAt - 25_000),
    )
    for (const { name, caller, startedAt, admittedAt } of admitted) {
      const isTarget =
        (target.id === undefined || caller.links.some(({ id }) => id === target.id)) &&
        (target.person === undefined || target.person === caller.person)
      const isTooLate = startedAt > answeredAt || admittedAt > answeredAt + graceMs
      if (answer && isTarget && isTooLate && admittedAt < liftedAt) yield `${name} was admitted while frozen`
    }
  }
}

function* nothingIsLeftBehind({ entries, network, isMinimalStore, isStoreSound, totals, frozenWrites }) {
  if (frozenWrites > 0) yield `a frozen agent wrote ${frozenWrites} keys`
  if (isMinimalStore) return
  const kept = entries.filter(({ most }) => most > 0)
  const keys = network.liveKeys()
  const count = (pattern) => keys.filter((key) => pattern.test(key)).length
  const marks = kept.reduce((sum, { request }) => sum + (request.caller.person === undefined ? 1 : 3), 0)
  if (count(/^s:[^:]+$/) > marks) yield `${count(/^s:[^:]+$/)} marks of spends are left, for ${marks}`
  for (const { name, key, most } of totals)
    if (most === 0 && keys.includes(key)) yield `${name} has an empty total`
  // An operator's release leaves the key alone, since a purchase was made under it.
  const keyed = entries.filter(
    ({ request, most, isReleased }) => keyOf(request) !== undefined && (most > 0 || isReleased),
  )
  for (const pattern of isStoreSound ? [/^i:/, /^ir:/] : []) {
    if (count(pattern) > keyed.length)
      yield `${count(pattern)} keys ${pattern} are left, for ${keyed.length} spends`
  }
}

const PROMISES = [
  capsHoldAndMovedMoneyStaysCounted,
  whatDidNotMoveIsReturned,
  oneApprovalActsOnce,
  everyRequestIsReported,
  freezesHold,
  nothingIsLeftBehind,
]

/** Gives a line for each broken promise. */
export function checkPromises(history, { faults, isMinimalStore }, network, now) {
  const isStoreSound = faults.every((fault) => fault === 'slow')
  const entries = bookEntries(history, isStoreSound)
  const facts = {
    ...history,
    faults,
    isMinimalStore,
    isStoreSound,
    network,
    now,
    entries,
    admitted: history.requests.filter(wasAdmitted),
    totals: addUp(history.requests, entries),
    counted: ({ group, key, period, number }) =>
      isRemembered(period, number, now) ? network.count(group, key) / MICROS : Number.NaN,
  }
  return PROMISES.flatMap((check, position) =>
    [...check(facts)].map((fault) => `Promise ${position + 1}: ${fault}`),
  )
}
