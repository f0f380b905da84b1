import { andThen } from '../lib/async.js'
import type { Settings } from '../settings.js'
import { firstAbove } from '../store/compare.js'
import { KEYS } from '../store/keys.js'
import type { Async, ResponseSummary, Store, StoreItem } from '../types.js'
import { returnSpend, type Spend } from './spends.js'

/** Whether a reservation stands after this response, of which there is none if the caller went away. Never throws. */
export type Keep = (response: ResponseSummary | undefined) => boolean

/** After a 5xx or a disconnect, the money may have moved. */
export const keepUnlessClientError: Keep = (response) =>
  !response || response.status < 400 || response.status >= 500

interface Reservation {
  keep: Keep
  undo(): Async<unknown>
  isSpend?: boolean
}

/** What one request has counted and reserved, across all of its guards. */
export class Ledger {
  /** Nearly always one entry. `moved` has, for each counter that was moved, the lowest maximum that it was under. */
  readonly #accounts: { store: Store; group: string; moved: Map<string, number> }[] = []
  #reservations: Reservation[] = []

  get hasReservations(): boolean {
    return this.#reservations.length > 0
  }

  hasMoved(settings: Settings, group: string, key: string): boolean {
    return this.#moved(settings, group).has(key)
  }

  #moved({ sharedStore: store }: Settings, group: string): Map<string, number> {
    const account = this.#accounts.find((known) => known.store === store && known.group === group)
    if (account) return account.moved
    const moved = new Map<string, number>()
    this.#accounts.push({ store, group, moved })
    return moved
  }

  /**
   * Moves the counters, all or none, and gives the item that did not fit. A counter that this request has moved
   * before is not moved again, only compared with a lower maximum.
   */
  add<T extends StoreItem>(settings: Settings, group: string, items: readonly T[]): Async<T | undefined> {
    const moved = this.#moved(settings, group)
    const due: T[] = []
    for (const item of items) {
      const twin = due.findIndex(({ key }) => key === item.key)
      const bound = twin < 0 ? moved.get(item.key) : due[twin]?.max
      if (bound === undefined || item.max < bound) due[twin < 0 ? due.length : twin] = item
    }
    const move = (fresh: readonly T[]): Async<T | undefined> => {
      const changes = fresh.map(({ key, by, max, ttlMs }) => ({ key, by, max, ttlMs: Math.ceil(ttlMs) }))
      return andThen(changes.length === 0 ? -1 : settings.store.add(group, changes), (failed) => {
        if (failed < 0) for (const { key, max } of due) moved.set(key, max)
        return failed < 0 ? undefined : fresh[failed]
      })
    }
    if (due.length === 0) return undefined
    const again = moved.size === 0 ? undefined : due.filter(({ key }) => moved.has(key))
    if (!again?.length) return move(due)
    return andThen(firstAbove(settings.store, group, again), (above) =>
      above < 0 ? move(due.filter((item) => !again.includes(item))) : again[above],
    )
  }

  reserveUses({ store }: Settings, group: string, uses: readonly StoreItem[]): void {
    const undo = (): Async<number> => {
      const once = new Map(uses.map((item) => [item.key, item]))
      return store.add(
        group,
        Array.from(once.values(), ({ key, max, ttlMs }) => ({ key, by: -1, max, ttlMs: Math.ceil(ttlMs) })),
      )
    }
    this.#reservations.push({ keep: keepUnlessClientError, undo })
  }

  reserveSpend(settings: Settings, spend: Spend, keep: Keep): void {
    const undo = (): Promise<boolean> => {
      for (const agent of spend.agents)
        this.#moved(settings, spend.group).delete(KEYS.daily(agent, spend.currency, spend.day))
      return returnSpend(settings.store, spend, spend.micros, settings.now())
    }
    this.#reservations.push({ keep, undo, isSpend: true })
  }

  /** Returns the request's spend now, so that another can be counted in its place. */
  cancelSpends(): void {
    void Promise.allSettled(this.#reservations.filter(({ isSpend }) => isSpend).map(({ undo }) => undo()))
    this.#reservations = this.#reservations.filter(({ isSpend }) => !isSpend)
  }

  /** Returns what should not stand. If the store is down it stays counted, which errs towards refusing. */
  async settle(response: ResponseSummary | undefined, refused: boolean): Promise<void> {
    const due = this.#reservations.filter(({ keep }) => refused || !keep(response))
    if (due.length > 0) await Promise.allSettled(due.map(async ({ undo }) => undo()))
  }
}
