// The wait before an agent's first payment to a recipient.
//
// The payment middleware has not yet looked at the recipient, so a caller can name any. That is why the number of
// waits per day is bounded, and why only a payment makes a recipient known for long.
import type { CheckContext } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import { DAY_MS, dayAt, digestKey, endOfDay } from '@trustlatch/core/internal'

const MAX_NEW_PER_DAY = 100
/** How long a recipient stays known after its wait has ended, and after each payment. */
const UNPAID_MS = 30 * DAY_MS
const PAID_MS = 90 * DAY_MS

async function startWaits(
  { store, now }: CheckContext,
  group: string,
  keys: string[],
  waitMs: number,
): Promise<void> {
  const time = now()
  const day = dayAt(time)
  const ttlMs = Math.max(Math.ceil(endOfDay(day) - time), 1000)
  if (
    (await store.add(group, [{ key: `pay1:n:${day}`, by: keys.length, max: MAX_NEW_PER_DAY, ttlMs }])) >= 0
  ) {
    const detail = `The agent has named ${MAX_NEW_PER_DAY} new recipients today. Name this one tomorrow.`
    throw refuse('payment_refused', detail, { retryAfter: Math.ceil(ttlMs / 1000) })
  }
  await Promise.all(keys.map((key) => store.set(group, key, String(time), waitMs + UNPAID_MS)))
}

/**
 * Refuses unless the agent first named each recipient at least `seconds` ago, and starts the wait for those that are
 * new. Call what it gives once the payment has settled.
 */
export async function checkCooled(
  context: CheckContext,
  group: string,
  recipients: readonly string[],
  seconds: number,
): Promise<() => Promise<unknown>> {
  const { store, now } = context
  const waitMs = seconds * 1000
  // Each holds the time at which the recipient was first named.
  const keys = await Promise.all(recipients.map(async (recipient) => `pay1:c:${await digestKey(recipient)}`))
  const firstNamed = await store.get(group, keys)
  const unknown = keys.filter((_, position) => firstNamed[position] === undefined)
  if (unknown.length > 0) await startWaits(context, group, unknown, waitMs)
  const leftMs = unknown.length > 0 ? waitMs : Math.max(...firstNamed.map(Number)) + waitMs - now()
  if (!(leftMs <= 0)) {
    const retryAfter = Math.ceil(leftMs / 1000)
    const detail = `This recipient is new to the agent. It can be paid in ${retryAfter} seconds.`
    throw refuse('payment_refused', detail, { retryAfter })
  }
  return () => Promise.all(keys.map((key, position) => store.set(group, key, firstNamed[position], PAID_MS)))
}
