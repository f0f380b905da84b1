import { LRUCache } from 'lru-cache'
import { CACHE_BYTES, weigh } from '../lib/credential-cache.js'

/** The end of a token is the end of its signature, which is as good as random. */
const TAIL_LENGTH = 24

/**
 * Verified tokens. An entry is found by the token's tail, since hashing all of a long header costs more than the
 * rest of a lookup, and is a hit only if the whole text is the same.
 */
export class TokenCache<T> {
  readonly #entries = new LRUCache<string, { token: string; value: T }>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (entry) => weigh(entry),
  })

  get(token: string): T | undefined {
    const entry = this.#entries.get(token.slice(-TAIL_LENGTH))
    return entry?.token === token ? entry.value : undefined
  }

  set(token: string, value: T): void {
    this.#entries.set(token.slice(-TAIL_LENGTH), { token, value })
  }

  /** Only for a token that `get` has found. */
  delete(token: string): void {
    this.#entries.delete(token.slice(-TAIL_LENGTH))
  }
}
