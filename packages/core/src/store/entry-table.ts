import { ExpiryIndex } from './expiry-index.js'
import { type Holdings, rootOf } from './quota.js'

/** In place of a slot: there is no such entry, or a chain ends here. */
export const NONE = -1
/** A group with more entries than this gets a map of its own. */
const MAX_CHAIN = 12
/** V8 keeps a string of this length or more as a slice of another, or as a tree of its parts. */
const MIN_INDIRECT_LENGTH = 13

interface LargeGroup {
  name: string
  byKey: Map<string, number>
}

/** The same text in one piece, which keeps no other string alive. */
function flatCopy(text: string): string {
  return text.length < MIN_INDIRECT_LENGTH ? text : [text.slice(0, 1), text.slice(1)].join('')
}

/**
 * Entries by group and key, laid out for millions of them. An entry is a numbered slot in a few long arrays, and not an
 * object. Most groups are small, and are only a chain of slots, since an empty map takes more room than their entries.
 */
export class EntryTable implements Holdings {
  readonly #groups: string[] = []
  readonly #keys: string[] = []
  readonly #values: (string | number)[] = []
  readonly #expiries = new ExpiryIndex()
  /** The next slot of a small group, or the next free slot. */
  readonly #next: number[] = []
  /** The first slot of a small group, or all slots of a large one by key. */
  readonly #slotsByGroup = new Map<string, number | LargeGroup>()
  readonly #heldByPairs = new Map<string, number>()
  readonly #removeSlot = (slot: number): void => this.remove(slot)
  #firstFree = NONE
  #size = 0

  get size(): number {
    return this.#size
  }

  heldBy(root: string): number {
    const slots = this.#slotsByGroup.get(root) ?? NONE
    const own = typeof slots === 'number' ? this.#chainFrom(slots).length : slots.byKey.size
    return own + (this.#heldByPairs.get(root) ?? 0)
  }

  hasPairs(root: string): boolean {
    return this.#heldByPairs.has(root)
  }

  /** The slot of an entry, which may have expired, or {@link NONE}. */
  find(group: string, key: string): number {
    const slots = this.#slotsByGroup.get(group) ?? NONE
    if (typeof slots !== 'number') return slots.byKey.get(key) ?? NONE
    let slot = slots
    while (slot !== NONE && this.#keys[slot] !== key) slot = this.#next[slot] as number
    return slot
  }

  /** `undefined` for {@link NONE} and for an entry that has expired. */
  valueAt(slot: number, now: number): string | number | undefined {
    return slot !== NONE && now < this.expiryAt(slot) ? this.#values[slot] : undefined
  }

  expiryAt(slot: number): number {
    return this.#expiries.get(slot)
  }

  put(group: string, key: string, value: string | number, expiresAt: number): void {
    const found = this.find(group, key)
    const slot = found === NONE ? this.#insert(group, flatCopy(key)) : found
    this.#values[slot] = value
    this.#expiries.set(slot, expiresAt)
  }

  remove(slot: number): void {
    if (slot === NONE) return
    const group = this.#groups[slot] as string
    const slots = this.#slotsByGroup.get(group) as number | LargeGroup
    const next = this.#next[slot] as number
    if (typeof slots !== 'number') {
      slots.byKey.delete(this.#keys[slot] as string)
      if (slots.byKey.size === 0) this.#slotsByGroup.delete(group)
    } else if (slots !== slot) {
      const previous = this.#chainFrom(slots).find((other) => this.#next[other] === slot) as number
      this.#next[previous] = next
    } else if (next === NONE) this.#slotsByGroup.delete(group)
    else this.#slotsByGroup.set(group, next)

    this.#count(group, -1)
    this.#groups[slot] = ''
    this.#keys[slot] = ''
    this.#values[slot] = 0
    this.#expiries.set(slot, Number.POSITIVE_INFINITY)
    this.#next[slot] = this.#firstFree
    this.#firstFree = slot
  }

  /** Does a small, fixed amount of the work of removing expired entries. */
  sweepSome(now: number): void {
    this.#expiries.sweepNext(now, this.#removeSlot)
  }

  /** Searches the whole table for expired entries, and removes the first few. False if there are none. */
  sweepForRoom(now: number): boolean {
    return this.#expiries.sweepNextDue(now, this.#removeSlot)
  }

  #insert(group: string, key: string): number {
    const slot = this.#firstFree === NONE ? this.#keys.length : this.#firstFree
    this.#firstFree = this.#next[slot] ?? NONE
    this.#keys[slot] = key

    const slots = this.#slotsByGroup.get(group) ?? NONE
    const isSmall = typeof slots === 'number'
    // The entries of a group share one copy of its name.
    const name = slots === NONE ? flatCopy(group) : isSmall ? (this.#groups[slots] as string) : slots.name
    this.#groups[slot] = name
    this.#next[slot] = isSmall ? slots : NONE
    if (isSmall) this.#slotsByGroup.set(name, this.#indexIfLong(name, slot))
    else slots.byKey.set(key, slot)
    this.#count(group, 1)
    return slot
  }

  #indexIfLong(name: string, first: number): number | LargeGroup {
    const chain = this.#chainFrom(first)
    if (chain.length <= MAX_CHAIN) return first
    return { name, byKey: new Map(chain.map((slot) => [this.#keys[slot] as string, slot])) }
  }

  #chainFrom(first: number): number[] {
    const chain: number[] = []
    for (let slot = first; slot !== NONE; slot = this.#next[slot] as number) chain.push(slot)
    return chain
  }

  #count(group: string, change: 1 | -1): void {
    this.#size += change
    const root = rootOf(group)
    if (root === group) return
    const held = this.#heldByPairs.get(root)
    if (held === undefined) this.#heldByPairs.set(flatCopy(root), change)
    else if (held + change === 0) this.#heldByPairs.delete(root)
    else this.#heldByPairs.set(root, held + change)
  }
}
