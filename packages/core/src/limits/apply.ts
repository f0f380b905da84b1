import { pathOf } from '../lib/url.js'
import { type Refusal, refuse } from '../refusal.js'
import { digestKey } from '../store/keys.js'
import { askForApproval, readStanding, type Ticket, useApproval } from './approval.js'
import { CallCount } from './calls.js'
import { checkAmount, checkCircumstances, limitExceeded } from './conditions.js'
import { fingerprint } from './fingerprint.js'
import { assertValidKey, KeyUse } from './idempotency.js'
import { formatMicros, type Money } from './money.js'
import type { Description, Party } from './party.js'
import type { Purchase } from './purchase.js'
import type { PlacedTotal } from './spend.js'

const MAX_LISTED_PATH_LENGTH = 1024

/** What one request has counted, over all of its purchases. */
export class Tally {
  readonly calls = new CallCount()
  readonly #ownCalls = new Map<Purchase, CallCount>()
  readonly #askers = new Map<string, Purchase[]>()

  ownCallsOf(purchase: Purchase): CallCount {
    const calls = this.#ownCalls.get(purchase) ?? new CallCount()
    this.#ownCalls.set(purchase, calls)
    return calls
  }

  /** Identical purchases in one request each need an approval, so one gets another digest while an earlier holds one. */
  async distinguish(digest: string, purchase: Purchase): Promise<string> {
    const askers = this.#askers.get(digest) ?? []
    this.#askers.set(digest, askers)
    if (!askers.includes(purchase)) {
      const vacant = askers.findIndex(({ holdsApproval }) => !holdsApproval)
      askers[vacant < 0 ? askers.length : vacant] = purchase
    }
    const position = askers.indexOf(purchase)
    return position === 0 ? digest : digestKey(digest, position)
  }
}

/** A purchase, and all that it is held against. */
export interface Assessment {
  purchase: Purchase
  tally: Tally
  parties: readonly Party[]
  description: Description
  /** Whether to leave out the amounts that only an observing guard gave. */
  enforcedOnly: boolean
  /** Set while the amounts are not known yet. Only rates are counted then, because the request may prove a retry. */
  awaitsAmounts: boolean
}

const allLimits = ({ limits, ownLimits }: Party) => [...limits, ...ownLimits]

/**
 * Applies every limit that the purchase has met so far, so an earlier rule's limits apply to a later rule's amount.
 * It can be called again at each guard: what was counted before is not counted again.
 */
export async function applyLimits(assessment: Assessment): Promise<void> {
  const { purchase, tally, parties, awaitsAmounts } = assessment
  for (const party of parties) {
    for (const { limits } of allLimits(party))
      checkCircumstances(limits, party.request, party.ledger.now(), party.warn)
  }
  const isPriced = purchase.hasAmount && !awaitsAmounts
  if (isPriced) await recognizeRetry(assessment)
  const uses = awaitsAmounts || purchase.isRetry ? undefined : purchase.uses
  for (const { ledger, limits, ownLimits } of parties) {
    if (limits.length > 0) await tally.calls.count(ledger, limits, uses)
    if (ownLimits.length > 0) await tally.ownCallsOf(purchase).count(ledger, ownLimits, uses)
  }
  if (isPriced) await reserveAmounts(assessment)
}

/** Applies only the limits on money, for a further rule about amounts that the guards have reserved. */
export async function applyMoneyLimits(assessment: Assessment): Promise<void> {
  await recognizeRetry(assessment)
  await reserveAmounts(assessment)
}

/** Holds the purchase's amounts against the limits on money, gets any approval that they need, and reserves them. */
async function reserveAmounts(assessment: Assessment): Promise<void> {
  const { purchase, parties, enforcedOnly } = assessment
  if (purchase.isRetry || purchase.isDecided || parties.length === 0) return
  const amounts = purchase.amounts(enforcedOnly)
  for (const amount of amounts) {
    for (const { limits } of parties.flatMap(allLimits)) checkAmount(limits, amount)
  }
  const totals = parties.flatMap(totalsOf)
  for (const amount of amounts) {
    const asker = parties.find((party) => needsApproval(party, amount))
    if (asker) await requireApproval(assessment, asker, amount, totals)
    await purchase.spendIn(amount.currency).reserve(amount.micros, totals, purchase.key?.rememberedUntil)
  }
  const spendId = amounts.map(({ currency }) => purchase.spendIn(currency).id).find(Boolean)
  if (spendId === undefined) return
  purchase.locals.spendId = spendId
  await purchase.key?.remember(spendId, enforcedOnly)
}

function totalsOf(party: Party): PlacedTotal[] {
  const { ledger, accounts } = party
  return [
    ...accounts.totals.map((account) => ({ ledger, ...account })),
    ...allLimits(party).map(({ account, limits: { dailyAmount, monthlyAmount } }) => ({
      ledger,
      ...account,
      dailyAmount,
      monthlyAmount,
    })),
  ]
}

async function recognizeRetry({ purchase, parties, description, enforcedOnly }: Assessment): Promise<void> {
  const [party] = parties
  const amounts = purchase.amounts(enforcedOnly)
  if (party?.idempotencyKey === undefined || amounts.length === 0 || purchase.isDecided) return
  if (!purchase.isIdempotent(enforcedOnly)) {
    // Without `idempotentHandler`, the handler may spend an amount again, so the request no longer counts as a retry.
    // An amount from a guard that only observes does not have that effect.
    if (enforcedOnly && purchase.isRetry) purchase.repeat(undefined)
    return
  }
  const { ledger, agent, accounts, idempotencyKey } = party
  assertValidKey(idempotencyKey)
  const name = await digestKey(agent.issuer, agent.id, agent.onBehalfOf?.id ?? '', idempotencyKey)
  purchase.key ??= new KeyUse({ ledger, group: accounts.pair.group }, name)
  const spends = amounts.some(({ micros }) => micros > 0)
  const digest = await fingerprint(party, amounts, await description.details())
  const firstSpendId = await purchase.key.begin(digest, spends, enforcedOnly)
  if (firstSpendId !== undefined || purchase.isRetry) purchase.repeat(firstSpendId)
}

function needsApproval(party: Party, { micros }: Money): boolean {
  return allLimits(party).some(
    ({ limits: { approvalAbove = Number.POSITIVE_INFINITY } }) => micros > approvalAbove,
  )
}

async function requireApproval(
  { purchase, tally, description, enforcedOnly }: Assessment,
  party: Party,
  amount: Money,
  totals: readonly PlacedTotal[],
): Promise<void> {
  const { ledger, accounts } = party
  if (description.content === null)
    throw limitExceeded(
      'approvalAbove',
      "These calls need a person's approval. Send each in a request of its own.",
    )
  const allDetails = await description.details()
  const digest = await fingerprint(party, [amount], allDetails, description.content?.())
  const subject = { ledger, group: accounts.pair.group, request: await tally.distinguish(digest, purchase) }
  if (purchase.approved.has(subject.request)) return

  const details = allDetails.length > 0 ? Object.assign({}, ...allDetails) : undefined
  const standing = await readStanding(subject)
  let ticket = await useApproval(subject, standing, purchase.approvals)
  // Nobody should be asked about a request that a cap would refuse anyway.
  if (!ticket || ticket.state === 'pending')
    await purchase.spendIn(amount.currency).check(amount.micros, totals)
  // An observing guard runs the handler anyway, so there is nothing to ask a person about.
  if (!ticket && !enforcedOnly) throw refuse('approval_required', "This amount needs a person's approval.")
  ticket ??= await askForApproval(subject, standing, describeForOperator(party, amount, details))
  purchase.locals.approval = { ...ticket, ...(details && { details }) }
  if (ticket.state !== 'approved') throw approvalRequired(ticket)
  purchase.approved.add(subject.request)
}

function describeForOperator(
  { ledger, agent, request }: Party,
  amount: Money,
  details: object | undefined,
): object {
  const { issuer, id, delegatedBy } = agent
  const isRootHidden = delegatedBy.length > 0 && !id.startsWith(`${delegatedBy[0]}>`)
  return {
    agent: { issuer, id, ...(isRootHidden && { delegatedBy }) },
    onBehalfOf: agent.onBehalfOf,
    method: request.method,
    path: pathOf(request.target).slice(0, MAX_LISTED_PATH_LENGTH),
    amount: { value: formatMicros(amount.micros), currency: amount.currency },
    details,
    requestedAt: Math.floor(ledger.now() / 1000),
  }
}

function approvalRequired({ id: approvalId, state }: Ticket): Refusal {
  if (state === 'denied') {
    const detail = "This amount needs a person's approval, and it was denied."
    return refuse('approval_required', detail, { approvalId, approvalState: 'denied' })
  }
  const detail =
    "This amount needs a person's approval. Once it is given, send the same request again within an hour."
  return refuse('approval_required', detail, { approvalId, approvalState: 'pending', retryAfter: 2 })
}
