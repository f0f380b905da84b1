import { overQuota, ROOT_SHARE, storeFull } from './quota.js'

/** Small enough that growing one bucket's map never causes a noticeable pause. */
const BUCKET_SIZE = 65_536

/** Claims that expire at about the same time, and so can be dropped together at no cost. */
interface Bucket {
  deadline: number
  /** From a key to its place in `slots`. */
  index: Map<string, number>
  /** The owner and the expiry of each claim, side by side as unboxed numbers. */
  slots: number[]
  perGroup: Map<string, number>
}

/** Single-use keys. A live one is never dropped to make room. Keys and owners arrive hashed, at a fixed size. */
export class ClaimTable {
  readonly #capacity: number
  readonly #share: number
  #buckets: Bucket[] = []
  #size = 0
  #nextDeadline = Number.POSITIVE_INFINITY

  constructor(capacity: number) {
    this.#capacity = capacity
    this.#share = Math.ceil(capacity * ROOT_SHARE)
  }

  claim(group: string, key: string, owner: number, now: number, ttlMs: number): boolean {
    if (now >= this.#nextDeadline) this.#dropExpired(now)
    for (const { index, slots } of this.#buckets) {
      const slot = index.get(key)
      if (slot !== undefined && now < (slots[slot + 1] as number)) return slots[slot] === owner
    }
    if (this.#size >= this.#share && this.#heldBy(group) >= this.#share) throw overQuota()
    if (this.#size >= this.#capacity) throw storeFull('maxNonces')

    const { index, slots, perGroup } = this.#bucketFor(now, ttlMs)
    index.set(key, slots.length)
    slots.push(owner, now + ttlMs)
    perGroup.set(group, (perGroup.get(group) ?? 0) + 1)
    this.#size++
    return true
  }

  #heldBy(group: string): number {
    return this.#buckets.reduce((count, { perGroup }) => count + (perGroup.get(group) ?? 0), 0)
  }

  /** Buckets are about an eighth of the lifetime wide, so there are few of them whatever that is. */
  #bucketFor(now: number, ttlMs: number): Bucket {
    const width = 2 ** Math.round(Math.log2(Math.max(ttlMs / 8, 64)))
    const deadline = Math.ceil((now + ttlMs) / width) * width
    let bucket = this.#buckets.findLast((open) => open.deadline === deadline)
    if (!bucket || bucket.slots.length >= 2 * BUCKET_SIZE) {
      bucket = { deadline, index: new Map(), slots: [], perGroup: new Map() }
      this.#buckets.push(bucket)
      this.#nextDeadline = Math.min(this.#nextDeadline, deadline)
    }
    return bucket
  }

  #dropExpired(now: number): void {
    this.#buckets = this.#buckets.filter(({ deadline }) => deadline > now)
    this.#size = this.#buckets.reduce((size, { slots }) => size + slots.length / 2, 0)
    this.#nextDeadline = Math.min(...this.#buckets.map(({ deadline }) => deadline))
  }
}
