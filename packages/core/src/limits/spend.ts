// The life of a spend: one purchase's amount in one currency.
//
//                 reserve               settle(all)
//     nothing ─────────────▶ reserved ───────────────▶ kept
//     counted ◀───────────── │  ▲  │   settle(part)
//        │      settle(0)    └──┘  └─────────────────▶ partly kept
//        │                  reserve
//        └─ settle(more than 0), if the handler commits after its amount was returned, counts it again.
//
// `reserve` may be called again with another amount, further accounts or lower caps. Each step is one atomic call
// per store group, and replaces one entry by another, so that the store never holds half of a step.

import { KEYS } from '../store/keys.js'
import { noteCurrency } from './currencies.js'
import { byPlace, isSamePlace, type Place } from './ledger.js'
import { type LimitCounter, tooMuchSpent } from './overflow.js'
import { dayAt } from './periods.js'
import { persist } from './persist.js'
import {
  type Counter,
  changesBetween,
  findOverflow,
  giveBack,
  NO_MAXIMUM,
  redeem,
  replace,
  reserve,
  timeLeft,
} from './reservation.js'
import {
  countersOf,
  type Entry,
  type EntryTerms,
  planEntry,
  reducedEntry,
  type Total,
} from './spend-entry.js'

export type PlacedTotal = Total & Place

/** A counter that must still be 0 for anything to be returned. */
export type ReturnCondition = Counter & Place

type Afterwards = (wasAllowed: boolean) => Promise<void>

const lower = (a: number | undefined, b: number | undefined): number | undefined =>
  a === undefined || (b !== undefined && b < a) ? b : a

const withoutCaps = ({ key, endsAt }: Total): Total => ({ key, endsAt })

/** One total per account, with its lowest caps. */
function mergeTotals(totals: readonly Total[]): Total[] {
  const merged = new Map<string, Total>()
  for (const { key, endsAt, dailyAmount, monthlyAmount } of totals) {
    const known = merged.get(key)
    merged.set(key, {
      key,
      endsAt,
      dailyAmount: lower(known?.dailyAmount, dailyAmount),
      monthlyAmount: lower(known?.monthlyAmount, monthlyAmount),
    })
  }
  return [...merged.values()]
}

export class Spend {
  /** Absent until something is reserved. */
  id: string | undefined
  /** How much is counted, in millionths. */
  counted = 0
  /** Whether it was returned and then committed, which gave it another id. */
  wasCountedAgain = false
  /** The latest entry in each place. */
  readonly #current: Entry[] = []
  /** Every entry that the store may hold, oldest first. */
  readonly #entries: Entry[] = []

  constructor(readonly currency: string) {}

  /** Refuses if {@link reserve} would, and moves nothing. */
  async check(micros: number, totals: readonly PlacedTotal[]): Promise<void> {
    for (const together of byPlace(totals)) {
      const { previous, terms } = this.#plan(together, micros)
      const counters = previous ? changesBetween(previous, countersOf(terms)) : countersOf(terms)
      await this.#refuseOverflow(together[0], await findOverflow(together[0], counters))
    }
  }

  /** Makes `micros` the amount that is counted in each of `totals`, or refuses. */
  async reserve(micros: number, totals: readonly PlacedTotal[], markUntil = 0): Promise<void> {
    if (micros === 0) {
      await this.settle(0)
      return this.check(0, totals)
    }
    const placesBefore = this.#current.length
    try {
      for (const together of byPlace(totals)) await this.#reserveIn(together, micros, markUntil)
    } catch (refusal) {
      await Promise.all(this.#current.splice(placesBefore).map(giveBack))
      throw refusal
    } finally {
      const held = this.#current.filter(({ state }) => state === 'held')
      this.counted = Math.max(0, ...held.map((entry) => entry.micros))
      if (held.length > 0) this.id = held.map(({ id }) => id).join('.')
    }
  }

  /**
   * Leaves `micros` counted, unless `condition` forbids that. `afterwards` is told which once the store has answered,
   * and that may be long after this has resolved. It never rejects.
   */
  async settle(micros: number, condition?: ReturnCondition, afterwards?: Afterwards): Promise<void> {
    if (micros > 0) for (const { ledger } of this.#current) void noteCurrency(ledger, this.currency)
    const isFirst = (entry: Entry): number => Number(condition !== undefined && isSamePlace(entry, condition))
    const excess = this.#entries
      .filter((entry) => entry.state !== 'gone' && entry.micros > micros)
      .sort((a, b) => isFirst(b) - isFirst(a))
    if (micros > 0 && this.counted === 0) await this.#countAgain(micros)
    else if (excess.length > 0) return this.#reduce(excess, micros, condition, afterwards)
    this.counted = Math.min(this.counted, micros)
    await afterwards?.(true)
  }

  #heldIn(place: Place): Entry | undefined {
    return this.#current.find((entry) => entry.state === 'held' && isSamePlace(entry, place))
  }

  /** A larger amount or a further account counts on today, so that a request which is held open gains nothing. */
  #plan(
    together: readonly [PlacedTotal, ...PlacedTotal[]],
    micros: number,
  ): { previous: Entry | undefined; terms: EntryTerms; isUnchanged: boolean } {
    const [place] = together
    const previous = this.#heldIn(place)
    const totals = mergeTotals([...(previous?.totals.map(withoutCaps) ?? []), ...together])
    const isUnchanged = previous?.micros === micros && previous.totals.length === totals.length
    const day = isUnchanged ? previous.day : dayAt(place.ledger.now())
    return { previous, isUnchanged, terms: { day, currency: this.currency, micros, totals } }
  }

  async #reserveIn(
    together: [PlacedTotal, ...PlacedTotal[]],
    micros: number,
    markUntil: number,
  ): Promise<void> {
    const [place] = together
    const { previous, terms, isUnchanged } = this.#plan(together, micros)
    const counters = countersOf(terms)
    const changes = previous ? changesBetween(previous, counters) : []
    // A counter that does not rise passes any cap in the store, so a cap that is new to it is compared here.
    const newlyCapped = changes.filter(
      ({ key, by, max }) => by <= 0 && max < (previous?.counters.find((old) => old.key === key)?.max ?? 0),
    )
    await this.#refuseOverflow(place, await findOverflow(place, newlyCapped))
    if (previous && isUnchanged) {
      previous.counters = counters
      return
    }

    const entry = await planEntry(place, terms, markUntil)
    this.#entries.push(entry)
    await this.#refuseOverflow(place, await (previous ? replace(previous, entry, changes) : reserve(entry)))
    const position = this.#current.findIndex((known) => isSamePlace(known, place))
    this.#current[position < 0 ? this.#current.length : position] = entry
  }

  async #refuseOverflow(place: Place, counter: LimitCounter | undefined): Promise<void> {
    if (!counter) return
    const ownShare = this.#heldIn(place)?.counters.find(({ key }) => key === counter.key)?.by ?? 0
    throw await tooMuchSpent(place, counter, this.currency, ownShare)
  }

  /** The entries are reduced in order, and only as far as the store answers, so that `condition` guards them all. */
  async #reduce(
    entries: readonly Entry[],
    micros: number,
    condition?: ReturnCondition,
    afterwards?: Afterwards,
  ): Promise<void> {
    const steps = await Promise.all(
      entries.map(async (entry) => ({
        entry,
        wasHeld: entry.state === 'held',
        reduced: micros > 0 ? await reducedEntry(entry, micros) : undefined,
      })),
    )
    for (const { reduced } of steps) if (reduced) this.#entries.push(reduced)
    const before = this.counted
    this.counted = Math.min(before, micros)
    await persist('return a spend', (entries[0] as Entry).ledger.log, async () => {
      let isCertain = true
      for (const { entry, reduced, wasHeld } of steps) {
        if (entry.state === 'gone') continue
        const result = await reduceEntry(entry, reduced, condition)
        if (typeof result !== 'string') {
          this.counted = before
          await afterwards?.(false)
          return true
        }
        // A call that was never answered may still reach the store, so its absence proves nothing yet.
        if (result === 'not held' && !wasHeld) isCertain = false
      }
      await afterwards?.(true)
      return isCertain
    })
  }

  /** The money has moved, so no cap can refuse it now. */
  async #countAgain(micros: number): Promise<void> {
    for (const [position, old] of this.#current.entries()) {
      const { ledger, currency, totals } = old
      const terms = { day: dayAt(ledger.now()), currency, micros, totals: totals.map(withoutCaps) }
      const entry = await planEntry(old, terms, 0)
      this.#current[position] = entry
      await persist('count a spend', ledger.log, () => reserve(entry).then(() => true))
    }
    if (this.#current.length === 0) return
    this.wasCountedAgain = true
    this.counted = micros
    this.id = this.#current.map(({ id }) => id).join('.')
  }
}

/** Replaces `entry` by `reduced`, or by nothing. A note in the store lets `release` find the one from the other. */
async function reduceEntry(
  entry: Entry,
  reduced: Entry | undefined,
  condition: ReturnCondition | undefined,
): Promise<'done' | 'not held' | Counter> {
  const { ledger, group, mark } = entry
  const changes: Counter[] = changesBetween(entry, [])
  if (reduced) {
    for (const change of changes) change.by += reduced.micros
    changes.unshift(reduced.mark)
    // As a counter, the note is part of the one step, which works on a full store. But not every store can read those.
    const note = {
      key: KEYS.spendReducedTo(mark.key),
      by: reduced.micros,
      max: NO_MAXIMUM,
      until: mark.until,
    }
    if (ledger.store.count) changes.push(note)
    else await ledger.store.set(group, note.key, String(note.by), timeLeft(entry, note.until))
  }
  if (condition && isSamePlace(entry, condition)) changes.unshift(condition)
  const result = await redeem(entry, changes)
  if (reduced && result === 'done') reduced.state = 'held'
  return result
}
