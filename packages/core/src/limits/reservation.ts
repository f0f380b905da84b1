// A reservation is a set of counters that were moved together with a mark. The mark is a counter of its own, which
// is 1 for exactly as long as the reservation stands. Because every later change depends on the mark, a change can be
// repeated safely when the store's reply was late or lost, and nothing is returned that the store does not hold.
import { nextNonce } from '../lib/nonce.js'
import { firstAbove } from '../store/compare.js'
import { KEYS } from '../store/keys.js'
import type { StoreItem } from '../store/types.js'
import type { Place } from './ledger.js'
import { persist } from './persist.js'

/** Far above any total, and still within a 64-bit integer. */
export const NO_MAXIMUM = 1e18

/** A counter that is this close to its end may have been forgotten and begun anew by the time that a call arrives. */
const EXPIRY_MARGIN_MS = 2000

export interface Counter {
  key: string
  by: number
  max: number
  /** The time until which the store must keep it. */
  until: number
}

export interface Reservation<C extends Counter = Counter> extends Place {
  mark: Counter
  counters: readonly C[]
  /** It is `'unknown'` until the store has answered, and stays so if the answer never comes. */
  state: 'unknown' | 'held' | 'gone'
  /** Set if version 0.1 made it. That version takes a missing mark for one that was never redeemed. */
  keepsMark?: boolean
}

export function markOf(key: string, until: number): Counter {
  return { key, by: 1, max: 1, until }
}

/** A reservation that only this process can return, until `until`. */
export function planReservation<C extends Counter>(
  { ledger, group }: Place,
  counters: readonly C[],
  until: number,
): Reservation<C> {
  return { ledger, group, counters, mark: markOf(KEYS.held(nextNonce()), until), state: 'unknown' }
}

/** The lifetime to give a key that the store must keep until `until`. */
export function timeLeft({ ledger }: Place, until: number): number {
  return Math.max(Math.ceil(until - ledger.now()), 1000)
}

/** Every change says how long the counter must live, since a store may take that as the new expiry. */
export function toItems(place: Place, counters: readonly Counter[]): StoreItem[] {
  return counters.map(({ key, by, max, until }) => ({ key, by, max, ttlMs: timeLeft(place, until) }))
}

/** The first counter that would not fit if it were moved. None is moved. */
export async function findOverflow<C extends Counter>(
  place: Place,
  counters: readonly C[],
): Promise<C | undefined> {
  const capped = counters.filter(({ max }) => max < NO_MAXIMUM)
  if (capped.length === 0) return undefined
  const tooLarge = capped.find(({ by, max }) => by > max)
  if (tooLarge) return tooLarge
  const items = toItems(place, capped).map((item) => ({ ...item, max: item.max - item.by }))
  return capped[await firstAbove(place.ledger.store, place.group, items)]
}

export async function isAbove(place: Place, counter: Counter, count: number): Promise<boolean> {
  return (await findOverflow(place, [{ ...counter, by: 0, max: count }])) !== undefined
}

/** Whether the store has this reservation, whoever made it. */
export async function isHeld(reservation: Reservation): Promise<boolean> {
  const { mark } = reservation
  return (await isAbove(reservation, mark, 0)) && !(await isAbove(reservation, mark, 1))
}

/**
 * Moves the counters, and `others` with them, all or none. Gives the one that did not fit, if any. If this throws,
 * the store may or may not hold the reservation, and {@link giveBack} deals with both.
 */
export async function reserve<C extends Counter>(
  reservation: Reservation<C>,
  others: readonly C[] = [],
): Promise<C | undefined> {
  const { ledger, group, mark } = reservation
  const counters = [...others, ...reservation.counters]
  const index = await ledger.store.add(group, toItems(reservation, [mark, ...counters]))
  // The mark is ours alone. If it does not fit, the store got this call twice, and the first time succeeded.
  reservation.state = index <= 0 ? 'held' : 'gone'
  return counters[index - 1]
}

/** What moves the counters from what `previous` holds to `next`. */
export function changesBetween<C extends Counter>(previous: Reservation<C>, next: readonly C[]): C[] {
  const expiry = previous.ledger.now() + EXPIRY_MARGIN_MS
  const held = previous.counters.filter(({ until }) => until > expiry)
  const dropped = held.filter(({ key }) => !next.some((counter) => counter.key === key))
  return [
    ...next.map((counter) => ({
      ...counter,
      by: counter.by - (held.find(({ key }) => key === counter.key)?.by ?? 0),
    })),
    ...dropped.map((counter) => ({ ...counter, by: -counter.by, max: NO_MAXIMUM })),
  ]
}

/**
 * Ends a reservation, and makes `changes` in the same atomic step. Gives `'done'`, `'not held'`, or the change that
 * did not fit, in which case the reservation still stands.
 */
export async function redeem<C extends Counter>(
  reservation: Reservation,
  changes: readonly C[],
): Promise<'done' | 'not held' | C> {
  const { ledger, group, mark, keepsMark } = reservation
  const moving = changes.filter(({ by }) => by !== 0)
  const index =
    ledger.store.redeem && !keepsMark
      ? await ledger.store.redeem(group, mark.key, toItems(reservation, moving))
      : await redeemByRaising(reservation, moving)
  if (index === undefined) return 'not held'
  const overflow = moving[index]
  if (!overflow) reservation.state = 'gone'
  return overflow ?? 'done'
}

/** For a store with no `redeem`: the mark goes from 1 to 2, where it stays so that no repeat can succeed. */
async function redeemByRaising(
  reservation: Reservation,
  changes: readonly Counter[],
): Promise<number | undefined> {
  const { ledger, group, mark } = reservation
  if (!(await isAbove(reservation, mark, 0))) return undefined
  const index = await ledger.store.add(group, toItems(reservation, [{ ...mark, max: 2 }, ...changes]))
  return index === 0 ? undefined : Math.max(index - 1, -1)
}

/**
 * Puts `next` in the place of `previous` by making `changes`, or reserves it anew if `previous` has gone. Gives the
 * counter that did not fit, if any.
 */
export async function replace<C extends Counter>(
  previous: Reservation,
  next: Reservation<C>,
  changes: readonly C[],
): Promise<C | undefined> {
  const result = await redeem(previous, [next.mark, ...changes])
  // If the store got the call twice, the first time made `next`. A second write of it could arrive late, and would
  // then bring it back after it was returned.
  if (result === 'not held' && !(await isHeld(next))) return reserve(next)
  const overflow = typeof result === 'string' ? undefined : (result as C)
  next.state = overflow ? 'gone' : 'held'
  return overflow
}

/** Returns all that a reservation holds. If the store is down, it goes on trying in the background. */
export async function giveBack(reservation: Reservation): Promise<void> {
  const { state, ledger } = reservation
  if (state === 'gone') return
  reservation.state = 'gone'
  await persist('return a reservation', ledger.log, async () => {
    const result = await redeem(reservation, changesBetween(reservation, []))
    // A call that was never answered may still reach the store, so its absence proves nothing yet.
    return result === 'done' || state === 'held'
  })
}

/** Lets the counters stand for good, and frees the key of the mark where the store can. */
export async function confirm(reservation: Reservation): Promise<void> {
  const { ledger, group, mark, state } = reservation
  if (state !== 'held') return
  try {
    await ledger.store.redeem?.(group, mark.key, [])
  } catch {
    // The mark expires by itself.
  }
}
