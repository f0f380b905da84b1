import { EntryTable, NONE } from './entry-table.js'
import type { Quota } from './quota.js'
import type { StoreItem } from './types.js'

/** Bounds the pause of one call that looks for room, to that of removing about 65,000 entries. */
const MAX_SWEEPS_FOR_ROOM = 256

interface Change {
  key: string
  count: number
  expiresAt: number
}

/** Counters and values. Expired entries are cleared a few at a time as others are written, so there is no timer. */
export class ValueTable {
  readonly #entries = new EntryTable()
  readonly #quota: Quota

  constructor(quota: Quota) {
    this.#quota = quota
  }

  hasPairs(root: string): boolean {
    return this.#entries.hasPairs(root)
  }

  /** Most calls look for a freeze that is not there, and never need the time. */
  get(group: string, keys: string[], now: () => number): (string | undefined)[] {
    return keys.map((key) => {
      const slot = this.#entries.find(group, key)
      return slot === NONE ? undefined : this.#entries.valueAt(slot, now())?.toString()
    })
  }

  set(
    group: string,
    key: string,
    value: string | undefined,
    now: number,
    ttlMs?: number,
    durable = false,
  ): void {
    if (value === undefined) {
      this.#entries.remove(this.#entries.find(group, key))
      return
    }
    // A lasting value is a freeze too, which no agent may block by filling the table.
    this.#makeRoom(group, [{ key }], now, durable || ttlMs === undefined)
    this.#entries.put(group, key, value, now + (ttlMs ?? Number.POSITIVE_INFINITY))
  }

  add(group: string, items: StoreItem[], now: number, evenIfFull = false): number {
    const changes: Change[] = []
    for (let position = 0; position < items.length; position++) {
      const { key, by, max, ttlMs } = items[position] as StoreItem
      const planned = changes.find((change) => change.key === key)
      const current = planned ?? this.#readCounter(group, key, now)
      const count = current?.count ?? 0
      if (by >= 0 && !(by <= max - count)) return position
      if (by === 0 || (by < 0 && !current)) continue
      const expiresAt = Math.max(current?.expiresAt ?? 0, by > 0 ? now + ttlMs : 0)
      const change = { key, count: Math.max(0, count + by), expiresAt }
      if (planned) Object.assign(planned, change)
      else changes.push(change)
    }
    this.#makeRoom(group, changes, now, evenIfFull)
    for (const { key, count, expiresAt } of changes) this.#entries.put(group, key, count, expiresAt)
    return -1
  }

  redeem(group: string, mark: string, items: StoreItem[], now: number): number | undefined {
    if (this.#readCounter(group, mark, now)?.count !== 1) return undefined
    const failed = this.add(group, items, now, true)
    if (failed >= 0) return failed
    const emptied = items.filter(({ key, by }) => by < 0 && this.#readCounter(group, key, now)?.count === 0)
    for (const { key } of [...emptied, { key: mark }]) this.set(group, key, undefined, now)
    return -1
  }

  #readCounter(group: string, key: string, now: number): Change | undefined {
    const slot = this.#entries.find(group, key)
    const value = this.#entries.valueAt(slot, now)
    return value === undefined
      ? undefined
      : { key, count: Number(value), expiresAt: this.#entries.expiryAt(slot) }
  }

  /** Throws unless these keys can be written. `evenIfFull` draws on a reserve as large as the table itself. */
  #makeRoom(group: string, writes: { key: string }[], now: number, evenIfFull: boolean): void {
    const entries = this.#entries
    entries.sweepSome(now)
    for (let sweeps = 0; ; sweeps++) {
      // A sweep may remove an expired entry that is about to be written, so the new keys are counted each time.
      const added = writes.reduce((count, { key }) => count + Number(entries.find(group, key) === NONE), 0)
      if (added === 0 || (evenIfFull && entries.size + added <= 2 * this.#quota.capacity)) return
      const shortage = this.#quota.shortage(entries, group, added)
      if (!shortage) return
      if (sweeps === MAX_SWEEPS_FOR_ROOM || !entries.sweepForRoom(now)) throw this.#quota.toError(shortage)
    }
  }
}
