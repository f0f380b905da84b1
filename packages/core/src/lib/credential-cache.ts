import { BoundedCache } from './bounded-cache.js'
import { weigh } from './weigh.js'

export { weigh }

export type CredentialCache<T extends object> = BoundedCache<T>

/**
 * For verified credentials only, keyed by their whole text. An entry counts for what it keeps alive, so a value with
 * functions in it must also hold the data that they refer to. Parse and store the result of {@link detach}.
 */
export function createCredentialCache<T extends object>(context: {
  maxCacheBytes: number
}): CredentialCache<T> {
  return new BoundedCache(context.maxCacheBytes, (text, value) => weigh([text, value]))
}

/**
 * A copy of `text` that shares no memory with it. A piece that was cut from a header keeps the whole header alive,
 * and so does every piece that is cut from that piece.
 */
export function detach(text: string): string {
  return JSON.parse(JSON.stringify(text))
}
