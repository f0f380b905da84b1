import { LRUCache } from 'lru-cache'
import { weigh } from './weigh.js'

export { weigh }

/** As `weigh` counts. It holds about 15,000 ordinary tokens. */
export const CACHE_BYTES = 80 * 1024 * 1024

export type CredentialCache<T extends object> = LRUCache<string, T>

/**
 * For verified credentials only, keyed by their whole text. An entry counts for what it keeps alive, so a value with
 * functions in it must also hold the data that they refer to. Parse and store the result of {@link detach}.
 */
export function createCredentialCache<T extends object>(): CredentialCache<T> {
  return new LRUCache({ maxSize: CACHE_BYTES, sizeCalculation: (value, text) => weigh([text, value]) })
}

/**
 * A copy of `text` that shares no memory with it. A piece that was cut from a header keeps the whole header alive,
 * and so does every piece that is cut from that piece.
 */
export function detach(text: string): string {
  return JSON.parse(JSON.stringify(text))
}
