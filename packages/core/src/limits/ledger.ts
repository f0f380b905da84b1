import { andThen } from '../lib/async.js'
import type { Settings } from '../settings.js'
import type { Async, ResponseSummary, Store, StoreItem } from '../types.js'
import { returnSpend, type Spend } from './spends.js'

/** Whether a reservation stands after this response. There is none if the caller went away. */
export type Keep = (response: ResponseSummary | undefined) => boolean

/** After a 5xx or a disconnect, the money may have moved. */
export const keepUnlessClientError: Keep = (response) =>
  !response || response.status < 400 || response.status >= 500

interface Reservation {
  keep: Keep
  undo(): Async<unknown>
}

/** What one request has counted and reserved, across all of its guards. */
export class Ledger {
  /** For each counter that was moved, the lowest maximum that it was found to be under. */
  readonly #moved = new Map<Store, Map<string, number>>()
  readonly #reservations: Reservation[] = []

  get hasReservations(): boolean {
    return this.#reservations.length > 0
  }

  hasMoved({ sharedStore }: Settings, group: string, key: string): boolean {
    return this.#moved.get(sharedStore)?.has(group + key) ?? false
  }

  /**
   * Moves the counters, all or none, and gives the item that did not fit. A counter that this request has moved
   * before is not moved again, only compared with a lower maximum.
   */
  add<T extends StoreItem>(
    { store, sharedStore }: Settings,
    group: string,
    items: readonly T[],
  ): Async<T | undefined> {
    const moved = this.#moved.get(sharedStore) ?? new Map<string, number>()
    this.#moved.set(sharedStore, moved)
    const tightest = new Map<string, T>()
    for (const item of items) {
      const bound = tightest.get(item.key)?.max ?? moved.get(group + item.key) ?? Number.POSITIVE_INFINITY
      if (item.max < bound) tightest.set(item.key, item)
    }
    const due = [...tightest.values()]
    if (due.length === 0) return undefined
    const changes = due.map(({ key, by, max, ttlMs }) => ({
      key,
      by: moved.has(group + key) ? 0 : by,
      max,
      ttlMs: Math.ceil(ttlMs),
    }))
    return andThen(store.add(group, changes), (failed) => {
      if (failed < 0) for (const { key, max } of due) moved.set(group + key, max)
      return due[failed]
    })
  }

  reserveUses({ store }: Settings, group: string, keys: ReadonlySet<string>): void {
    const items = Array.from(keys, (key) => ({ key, by: -1, max: 0, ttlMs: 1 }))
    this.#reservations.push({ keep: keepUnlessClientError, undo: () => store.add(group, items) })
  }

  reserveSpend({ store }: Settings, spend: Spend, keep: Keep): void {
    this.#reservations.push({ keep, undo: () => returnSpend(store, spend, spend.micros) })
  }

  /** Returns what should not stand. If the store is down it stays counted, which errs towards refusing. */
  settle(response: ResponseSummary | undefined, refused: boolean): Promise<unknown> {
    return Promise.allSettled(
      this.#reservations.map(async ({ keep, undo }) => (refused || !keep(response)) && undo()),
    )
  }
}
