import { LRUCache } from 'lru-cache'

/** Roughly what an entry weighs besides its text: the parsed claims and an imported key. */
const ENTRY_BYTES = 2048
export const CACHE_BYTES = 48 * 1024 * 1024

export const entrySize = (text: string): number => ENTRY_BYTES + 2 * text.length

export type CredentialCache<T extends object> = LRUCache<string, T>

/** For verified credentials only, keyed by their whole text. It holds about 15,000 ordinary tokens. */
export function createCredentialCache<T extends object>(): CredentialCache<T> {
  return new LRUCache({ maxSize: CACHE_BYTES, sizeCalculation: (_, text) => entrySize(text) })
}
