import { storeFull } from './quota.js'
import { Sequence } from './sequence.js'
import type { StoreRecord } from './types.js'

/** The text that a list may hold, per entry that it may hold. */
const CHARACTERS_PER_RECORD = 256
/** So that a list with room for few entries still takes large ones. */
const MIN_CHARACTERS = 1024 * 1024
/** Expired entries that are cleared per write. More than one, so that a list shrinks again. */
const SWEEP_STEPS = 4

interface Entry {
  readonly id: string
  readonly value: string
  readonly position: number
  readonly expiresAt: number
}

/** One list of the memory store. When it is full, the oldest entry that has a lifetime makes room. */
export class RecordList {
  readonly #maxRecords: number
  readonly #maxCharacters: number
  readonly #byId = new Map<string, Entry>()
  readonly #all = new Sequence<Entry>()
  readonly #expiring = new Sequence<Entry>()
  #characters = 0
  #lastPosition = 0

  constructor(maxRecords: number) {
    this.#maxRecords = maxRecords
    this.#maxCharacters = Math.max(maxRecords * CHARACTERS_PER_RECORD, MIN_CHARACTERS)
  }

  record(id: string, value: string | undefined, now: number, ttlMs = Number.POSITIVE_INFINITY): void {
    const characters = id.length + (value?.length ?? 0)
    if (characters > this.#maxCharacters) throw storeFull('maxRecords')
    const replaced = this.#byId.get(id)
    if (replaced) this.#remove(replaced)
    this.#sweep(now)
    if (value === undefined || !(ttlMs > 0)) return

    while (this.#byId.size >= this.#maxRecords || this.#characters + characters > this.#maxCharacters) {
      const oldest = this.#expiring.first
      if (!oldest) {
        if (replaced) this.#append(replaced.id, replaced.value, replaced.expiresAt)
        throw storeFull('maxRecords')
      }
      this.#remove(oldest)
    }
    this.#append(id, value, now + ttlMs)
  }

  page(limit: number, after: string | undefined, now: number): StoreRecord[] {
    const records: StoreRecord[] = []
    let entry = this.#all.before(after === undefined ? Number.POSITIVE_INFINITY : Number(after))
    for (; entry && records.length < limit; entry = this.#all.before(entry.position)) {
      // An expired entry is removed, so that no later page has to step over it again.
      if (now >= entry.expiresAt) this.#remove(entry)
      else records.push({ id: entry.id, value: entry.value, cursor: String(entry.position) })
    }
    return records
  }

  #sweep(now: number): void {
    for (let step = 0; step < SWEEP_STEPS; step++) {
      const oldest = this.#expiring.first
      if (!oldest || now < oldest.expiresAt) return
      this.#remove(oldest)
    }
  }

  #append(id: string, value: string, expiresAt: number): void {
    const entry = { id, value, position: ++this.#lastPosition, expiresAt }
    this.#byId.set(id, entry)
    this.#all.append(entry)
    if (Number.isFinite(expiresAt)) this.#expiring.append(entry)
    this.#characters += id.length + value.length
  }

  #remove(entry: Entry): void {
    this.#byId.delete(entry.id)
    this.#all.remove(entry)
    if (Number.isFinite(entry.expiresAt)) this.#expiring.remove(entry)
    this.#characters -= entry.id.length + entry.value.length
  }
}
