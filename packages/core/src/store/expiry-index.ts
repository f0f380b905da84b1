const BLOCK_SIZE = 256

/**
 * When each numbered slot expires. Slots form blocks that know their earliest expiry, so a search for expired slots
 * passes over the blocks that have none.
 */
export class ExpiryIndex {
  readonly #expiries: number[] = []
  /** These two may be too early, but never too late. */
  readonly #earliestInBlock: number[] = []
  #earliest = Number.POSITIVE_INFINITY
  #nextBlock = 0

  get(slot: number): number {
    return this.#expiries[slot] as number
  }

  /** A new slot must be the next in number. */
  set(slot: number, expiresAt: number): void {
    const block = Math.floor(slot / BLOCK_SIZE)
    this.#expiries[slot] = expiresAt
    this.#earliestInBlock[block] = Math.min(this.#earliestInBlock[block] ?? expiresAt, expiresAt)
    this.#earliest = Math.min(this.#earliest, expiresAt)
  }

  /** Looks at the next block in turn, and calls `remove` for its expired slots. False if the block was not due. */
  sweepNext(now: number, remove: (slot: number) => void): boolean {
    if (now < this.#earliest) return false
    const block = this.#nextBlock
    this.#nextBlock = (block + 1) % this.#earliestInBlock.length
    if (now < (this.#earliestInBlock[block] as number)) return false

    let earliest = Number.POSITIVE_INFINITY
    const end = Math.min((block + 1) * BLOCK_SIZE, this.#expiries.length)
    for (let slot = block * BLOCK_SIZE; slot < end; slot++) {
      if (now >= this.get(slot)) remove(slot)
      else earliest = Math.min(earliest, this.get(slot))
    }
    this.#earliestInBlock[block] = earliest
    return true
  }

  /** Goes on to the next block that is due, and sweeps it. False if there is none. */
  sweepNextDue(now: number, remove: (slot: number) => void): boolean {
    if (now < this.#earliest) return false
    for (let left = this.#earliestInBlock.length; left > 0; left--)
      if (this.sweepNext(now, remove)) return true
    this.#earliest = this.#earliestInBlock.reduce((one, other) => Math.min(one, other))
    return false
  }
}
