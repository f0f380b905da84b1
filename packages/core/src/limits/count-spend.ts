import { sha256 } from '../lib/hash.js'
import type { Caller } from '../pipeline/caller.js'
import type { DeclaredSpend, Pass } from '../pipeline/visit.js'
import { type Refusal, refuse } from '../refusal.js'
import { digestKey, KEYS } from '../store/keys.js'
import type { StoreItem } from '../types.js'
import type { Ticket } from './approvals.js'
import { checkSpend } from './conditions.js'
import { formatMicros, MAX_MICROS } from './money.js'
import type { ParsedLimits } from './parse.js'
import { DAY_MS, nameSpend, ttlOfDay } from './spends.js'

/**
 * Holds a spend against every link's and rule's limits, and reserves it. It is added to each link's total even
 * where no daily limit applies, since another rule or a later token may have one.
 */
export async function countSpend(
  pass: Pass,
  caller: Caller,
  ruleLimits: readonly ParsedLimits[],
  spend: DeclaredSpend,
): Promise<void> {
  const { settings, visit } = pass
  const { group, links } = caller
  const { micros, currency } = spend
  const all = [...links.map(({ limits }) => limits), ...ruleLimits]
  for (const limits of all) checkSpend(limits, spend)

  const day = Math.floor(spend.at / DAY_MS)
  const ttlMs = ttlOfDay(day, spend.at)
  const total = (agent: string, { dailyAmount = MAX_MICROS }: ParsedLimits): StoreItem => ({
    key: KEYS.daily(agent, currency, day),
    by: micros,
    max: dailyAmount,
    ttlMs,
  })
  const items = [
    ...links.map(({ key, limits }) => total(key, limits)),
    ...ruleLimits.map((limits) => total(links[0].key, limits)),
  ]

  const agents = [...new Set(links.map(({ key }) => key))].filter(
    (agent) => !visit.ledger.hasMoved(settings, group, KEYS.daily(agent, currency, day)),
  )
  const reserved = agents.length > 0 ? await nameSpend({ group, day, currency, micros, agents }) : undefined
  if (reserved) items.push({ key: reserved.mark, by: 1, max: 1, ttlMs })

  const needsApproval = all.some(({ approvalAbove }) => approvalAbove !== undefined && micros > approvalAbove)
  const request = needsApproval ? await describeRequest(pass, caller, spend) : undefined
  const ticket = request === undefined ? undefined : await settings.approvals.find(group, request)
  if (ticket) {
    if (ticket.state !== 'approved') throw approvalRequired(pass, ticket)
    items.push(ticket.use)
  }

  const failed = await visit.ledger.add(settings, group, items)
  if (request && failed && failed === ticket?.use)
    throw approvalRequired(pass, await settings.approvals.open(group, request))
  if (failed) {
    throw refuse(
      'limit_exceeded',
      `This would pass the limit of ${formatMicros(failed.max)} ${currency} per UTC day.`,
    )
  }
  if (ticket) visit.locals.approval = { id: ticket.id, state: ticket.state }
  if (reserved) {
    visit.ledger.reserveSpend(settings, reserved, (response) => spend.keep(response))
    visit.locals.spendId ??= reserved.id
  }
}

/** What an approval is for. The amount is part of it, since it may come from a header or a price list. */
async function describeRequest({ request }: Pass, { agent }: Caller, spend: DeclaredSpend): Promise<string> {
  const { method, target, headers } = request
  const content = [
    headers.get('content-type') ?? '',
    headers.get('content-encoding') ?? '',
    await sha256(await request.body()),
  ]
  return digestKey(agent.issuer, agent.id, method, target, ...content, spend.micros, spend.currency)
}

function approvalRequired({ visit }: Pass, { id, state }: Ticket): Refusal {
  visit.locals.approval = { id, state }
  const detail =
    state === 'denied'
      ? "This amount needs a person's approval, and it was denied."
      : "This amount needs a person's approval. Once it is given, send the same request again within an hour."
  return refuse('approval_required', detail, { approvalId: id })
}
