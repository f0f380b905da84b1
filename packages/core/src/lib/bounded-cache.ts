interface Entry<T> {
  key: string
  value: T
  bytes: number
  /** Its place in the list from which an entry is drawn for eviction. */
  position: number
}

/**
 * A cache of a bounded size that evicts at random. Callers that take turns are the worst case for evicting the least
 * recently used entry: with one caller too many, every request misses. Here the share of misses rises gradually.
 */
export class BoundedCache<T> {
  readonly #maxBytes: number
  readonly #sizeOf: (key: string, value: T) => number
  readonly #byKey = new Map<string, Entry<T>>()
  readonly #entries: Entry<T>[] = []
  #bytes = 0

  constructor(maxBytes: number, sizeOf: (key: string, value: T) => number) {
    this.#maxBytes = maxBytes
    this.#sizeOf = sizeOf
  }

  get size(): number {
    return this.#entries.length
  }

  /** Whether one more entry of the average size would evict another. */
  get isFull(): boolean {
    return this.size > 0 && this.#bytes + this.#bytes / this.size > this.#maxBytes
  }

  has(key: string): boolean {
    return this.#byKey.has(key)
  }

  get(key: string): T | undefined {
    return this.#byKey.get(key)?.value
  }

  /** An entry that is larger than the whole cache is not kept. */
  set(key: string, value: T): void {
    this.delete(key)
    const bytes = this.#sizeOf(key, value)
    if (bytes > this.#maxBytes) return
    while (this.#bytes + bytes > this.#maxBytes) {
      this.delete((this.#entries[Math.floor(Math.random() * this.size)] as Entry<T>).key)
    }
    const entry = { key, value, bytes, position: this.size }
    this.#byKey.set(key, entry)
    this.#entries.push(entry)
    this.#bytes += bytes
  }

  delete(key: string): void {
    const entry = this.#byKey.get(key)
    if (!entry) return
    this.#byKey.delete(key)
    this.#bytes -= entry.bytes
    const last = this.#entries.pop() as Entry<T>
    if (last === entry) return
    last.position = entry.position
    this.#entries[last.position] = last
  }
}
