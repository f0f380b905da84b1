import { type Holdings, type Quota, rootOf } from './quota.js'

/** Small enough that growing one bucket's map never causes a noticeable pause. */
const BUCKET_SIZE = 65_536

/** Claims that expire at about the same time, and so can be dropped together at no cost. */
interface Bucket {
  deadline: number
  /** From a key to its place in `slots`. */
  index: Map<string, number>
  /** The owner and the expiry of each claim, side by side as unboxed numbers. */
  slots: number[]
  /** The claims of each root, with those of its pairs. */
  perRoot: Map<string, number>
  rootsWithPairs: Set<string>
}

/** Single-use keys. A live one is never dropped to make room. Keys and owners arrive hashed, at a fixed size. */
export class ClaimTable implements Holdings {
  readonly #quota: Quota
  #buckets: Bucket[] = []
  #size = 0
  #nextDeadline = Number.POSITIVE_INFINITY

  constructor(quota: Quota) {
    this.#quota = quota
  }

  get size(): number {
    return this.#size
  }

  claim(group: string, key: string, owner: number, now: number, ttlMs: number): boolean {
    if (now >= this.#nextDeadline) this.#dropExpired(now)
    for (const { index, slots } of this.#buckets) {
      const slot = index.get(key)
      if (slot !== undefined && now < (slots[slot + 1] as number)) return slots[slot] === owner
    }
    const shortage = this.#quota.shortage(this, group, 1)
    if (shortage) throw this.#quota.toError(shortage)

    const { index, slots, perRoot, rootsWithPairs } = this.#bucketFor(now, ttlMs)
    index.set(key, slots.length)
    slots.push(owner, now + ttlMs)
    const root = rootOf(group)
    perRoot.set(root, (perRoot.get(root) ?? 0) + 1)
    if (root !== group) rootsWithPairs.add(root)
    this.#size++
    return true
  }

  heldBy(root: string): number {
    return this.#buckets.reduce((count, { perRoot }) => count + (perRoot.get(root) ?? 0), 0)
  }

  hasPairs(root: string): boolean {
    return this.#buckets.some(({ rootsWithPairs }) => rootsWithPairs.has(root))
  }

  /** Buckets are about an eighth of the lifetime wide, so there are few of them whatever that is. */
  #bucketFor(now: number, ttlMs: number): Bucket {
    const width = 2 ** Math.round(Math.log2(Math.max(ttlMs / 8, 64)))
    const deadline = Math.ceil((now + ttlMs) / width) * width
    let bucket = this.#buckets.findLast((open) => open.deadline === deadline)
    if (!bucket || bucket.slots.length >= 2 * BUCKET_SIZE) {
      bucket = { deadline, index: new Map(), slots: [], perRoot: new Map(), rootsWithPairs: new Set() }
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
