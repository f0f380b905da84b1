// What is counted per recipient: the day's total, and the mark that forbids a repeat.
import type { CheckContext, Locals } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import {
  type Counter,
  confirmReservation,
  createLog,
  dayAt,
  digestKey,
  endOfDay,
  findOverflow,
  formatMicros,
  GRACE_MS,
  giveBackReservation,
  type Money,
  makeReservation,
  planReservation,
} from '@trustlatch/core/internal'

/** A counter, and what the caller is told if the payment does not fit in it. */
export interface RecipientCounter extends Counter {
  detail: string
}

/** Is told, when the request has ended, whether its payment stays counted. */
export type OnEnd = (isPaid: boolean) => Promise<unknown>

// The keys outlive a release in a shared store, so another meaning needs another version than `pay1`.

export async function repeatMark(
  recipient: string,
  { micros, currency }: Money,
  seconds: number,
  now: number,
): Promise<RecipientCounter> {
  return {
    key: `pay1:${await digestKey(recipient, micros, currency, seconds)}`,
    by: 1,
    max: 1,
    until: now + seconds * 1000,
    detail: `The agent paid this amount to this recipient within the last ${seconds} seconds.`,
  }
}

export async function dailyTotal(
  recipient: string,
  { micros, currency }: Money,
  max: number,
  now: number,
): Promise<RecipientCounter> {
  const day = dayAt(now)
  return {
    key: `pay1:d:${await digestKey(recipient, currency)}:${day}`,
    by: micros,
    max,
    until: endOfDay(day) + GRACE_MS,
    detail: `The agent may pay one recipient at most ${formatMicros(max)} ${currency} in a UTC day.`,
  }
}

/** The counters that each request has moved, so that under stacked guards it counts once. */
const moved = new WeakMap<Locals, Set<string>>()

/** Moves all of `counters`, or refuses. It adds to `listeners` what takes them back if nothing settles. */
export async function countPayment(
  { store, now, locals }: CheckContext,
  group: string,
  counters: readonly RecipientCounter[],
  listeners: OnEnd[],
): Promise<void> {
  const place = { group, ledger: { store, sharedStore: store, now, tolerance: 0, log: createLog(undefined) } }
  const keys = moved.get(locals) ?? new Set()
  moved.set(locals, keys)
  const fresh = counters.filter(({ key }) => !keys.has(group + key))
  // An earlier guard has counted the payment in these, but its cap may be higher.
  const counted = counters
    .filter((counter) => !fresh.includes(counter))
    .map((counter) => ({ ...counter, by: 0 }))
  let overflow = await findOverflow(place, counted)
  if (!overflow && fresh.length > 0) {
    const reservation = planReservation(place, fresh, Math.max(...fresh.map(({ until }) => until)))
    // It is added first, since the store may move the counters although its reply is lost.
    listeners.push((isPaid) => (isPaid ? confirmReservation(reservation) : giveBackReservation(reservation)))
    overflow = await makeReservation(reservation)
  }
  if (overflow) throw refuse('payment_refused', overflow.detail)
  for (const { key } of fresh) keys.add(group + key)
}
