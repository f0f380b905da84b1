import { type Refusal, refuse } from '../refusal.js'
import type { Place } from './ledger.js'
import { formatMicros } from './money.js'
import type { Counter } from './reservation.js'

/** A counter, with what a refusal says about its limit. */
export interface LimitCounter extends Counter {
  limit: 'rate' | 'maxUses' | 'dailyAmount' | 'monthlyAmount'
  /** When the count starts again, if it ever does. */
  resetsAt?: number
}

function whenItResets({ resetsAt }: LimitCounter): { resetsAt?: number } {
  return resetsAt === undefined ? {} : { resetsAt: Math.ceil(resetsAt / 1000) }
}

export function tooManyCalls({ ledger }: Place, counter: LimitCounter): Refusal {
  const { limit, max, resetsAt } = counter
  const members = { limit, ...(ledger.store.count && { remaining: '0', ...whenItResets(counter) }) }
  if (resetsAt === undefined)
    return refuse('limit_exceeded', `The agent may make ${max} calls in all, and has made them.`, members)
  return refuse('rate_limited', `The agent may make ${max} calls per window, and has made them.`, {
    ...members,
    retryAfter: (resetsAt - ledger.now()) / 1000,
  })
}

/** `ownShare` is how much of the total this request has reserved itself, which the refusal is about to return. */
export async function tooMuchSpent(
  { ledger, group }: Place,
  counter: LimitCounter,
  currency: string,
  ownShare: number,
): Promise<Refusal> {
  const { limit, key, max } = counter
  const period = limit === 'dailyAmount' ? 'day' : 'month'
  const detail = `This would pass the limit of ${formatMicros(max)} ${currency} per UTC ${period}.`
  let spent: number | undefined
  try {
    spent = (await ledger.store.count?.(group, [key]))?.[0]
  } catch {
    // The refusal holds without the figure.
  }
  if (spent === undefined) return refuse('limit_exceeded', detail, { limit })
  const remaining = formatMicros(Math.min(Math.max(max - spent + ownShare, 0), max))
  return refuse('limit_exceeded', detail, { limit, remaining, ...whenItResets(counter) })
}
