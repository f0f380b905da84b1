import type { StoreItem } from '../types.js'
import { overQuota, ROOT_SHARE, storeFull } from './quota.js'

interface Entry {
  value: string | number
  expiresAt: number
}

type Group = Map<string, Entry>

/** Entries looked at for expiry per new one, and when there seems to be no room. */
const SWEEP_STEPS = 4
const URGENT_SWEEP_STEPS = 2048

/** Counters and values. Expired entries are cleared a few at a time as new ones come, so there is no timer. */
export class ValueTable {
  readonly #capacity: number
  readonly #share: number
  readonly #groups = new Map<string, Group>()
  /** Where the search for room in a full group left off. */
  readonly #cursors = new WeakMap<Group, Iterator<[string, Entry], undefined>>()
  #size = 0
  #sweep = this.#entries()

  constructor(capacity: number) {
    this.#capacity = capacity
    this.#share = Math.ceil(capacity * ROOT_SHARE)
  }

  get(group: string, keys: string[], now: () => number): (string | undefined)[] {
    const entries = this.#groups.get(group)
    return keys.map((key) => {
      const entry = entries?.get(key)
      return entry && now() < entry.expiresAt ? String(entry.value) : undefined
    })
  }

  set(
    group: string,
    key: string,
    value: string | undefined,
    now: number,
    ttlMs: number | undefined,
    durable = false,
  ): void {
    if (value === undefined) {
      this.#delete(group, key)
      return
    }
    if (!this.#groups.get(group)?.has(key)) {
      // Lasting values are the operator's freezes, which no agent may block by filling the table.
      if (ttlMs !== undefined && !durable) this.#makeRoom(group, 1, now)
      else if (this.#size >= 2 * this.#capacity) throw storeFull('maxKeys')
    }
    this.#put(group, key, { value, expiresAt: now + (ttlMs ?? Number.POSITIVE_INFINITY) })
  }

  redeem(group: string, mark: string, items: StoreItem[], now: number): number | undefined {
    if (this.get(group, [mark], () => now)[0] !== '1') return undefined
    const failed = this.add(group, items, now, true)
    if (failed >= 0) return failed
    this.#delete(group, mark)
    for (const { key, by } of items) {
      if (by < 0 && this.#groups.get(group)?.get(key)?.value === 0) this.#delete(group, key)
    }
    return -1
  }

  add(group: string, items: StoreItem[], now: number, evenIfFull = false): number {
    const entries = this.#groups.get(group)
    const changes: { key: string; stored: Entry | undefined; value: number; expiresAt: number }[] = []
    let added = 0
    for (let position = 0; position < items.length; position++) {
      const { key, by, max, ttlMs } = items[position] as StoreItem
      const stored = entries?.get(key)
      const current = changes.findLast((change) => change.key === key) ?? stored
      const live = current && now < current.expiresAt ? current : undefined
      const count = Number(live?.value ?? 0)
      if (by >= 0 && !(by <= max - count)) return position
      if (by === 0 || (by < 0 && !live)) continue
      if (!current) added++
      const expiresAt = Math.max(live?.expiresAt ?? 0, by > 0 ? now + ttlMs : 0)
      changes.push({ key, stored, value: Math.max(0, count + by), expiresAt })
    }
    if (added > 0 && !evenIfFull) this.#makeRoom(group, added, now)
    for (const { key, stored, value, expiresAt } of changes) {
      // Making room may have swept an expired entry away, so only then is it looked up again.
      if (stored && added === 0) {
        stored.value = value
        stored.expiresAt = expiresAt
      } else this.#put(group, key, { value, expiresAt })
    }
    return -1
  }

  #put(group: string, key: string, entry: Entry): void {
    let entries = this.#groups.get(group)
    if (!entries) {
      entries = new Map()
      this.#groups.set(group, entries)
    }
    if (!entries.has(key)) this.#size++
    entries.set(key, entry)
  }

  #delete(group: string, key: string): void {
    const entries = this.#groups.get(group)
    if (entries?.delete(key)) this.#size--
    if (entries?.size === 0) this.#groups.delete(group)
  }

  #makeRoom(group: string, count: number, now: number): void {
    const steps = this.#size + count > this.#capacity ? URGENT_SWEEP_STEPS : SWEEP_STEPS * count
    for (let step = 0; step < steps; step++) {
      const { done, value } = this.#sweep.next()
      if (done) this.#sweep = this.#entries()
      else if (now >= value.entry.expiresAt) this.#delete(value.group, value.key)
    }
    const entries = this.#groups.get(group)
    if (entries && entries.size + count > this.#share) {
      this.#sweepGroup(group, entries, now)
      if (entries.size + count > this.#share) throw overQuota()
    }
    if (this.#size + count > this.#capacity) throw storeFull('maxKeys')
  }

  #sweepGroup(group: string, entries: Group, now: number): void {
    let cursor = this.#cursors.get(entries) ?? entries.entries()
    for (let step = 0; step < URGENT_SWEEP_STEPS; step++) {
      const { done, value } = cursor.next()
      if (done) cursor = entries.entries()
      else if (now >= value[1].expiresAt) this.#delete(group, value[0])
    }
    this.#cursors.set(entries, cursor)
  }

  *#entries(): Generator<{ group: string; key: string; entry: Entry }, undefined> {
    for (const [group, entries] of this.#groups) {
      for (const [key, entry] of entries) yield { group, key, entry }
    }
  }
}
