import type { FormatContext } from '../extension.js'
import type { PublicKey } from '../keys/public-key.js'
import { BoundedCache } from '../lib/bounded-cache.js'
import { detach, weigh } from '../lib/credential-cache.js'

/** The end of a token is the end of its signature, which is as good as random. */
const TAIL_LENGTH = 24
/** A digest, its entry, and its places in a map and a list that have room to grow. */
const SIGNER_ENTRY_BYTES = 192
/** The part of the cache's size that goes to the signers. */
const SIGNERS_SHARE = 1 / 3
/** Replacing a decoded token costs more than decoding one, so a full cache takes only this part of those it is offered. */
const ADMITTED_WHEN_FULL = 1 / 32

/**
 * Verified tokens, at two levels.
 *
 * The first level has the key that signed each token, by the token's SHA-256. That is small enough to keep for a large
 * fleet, and spares the signature check, which is nine tenths of the cost. The second has what was read from the tokens
 * that are in use, which spares decoding them too.
 */
export class TokenCache<T extends { signer: PublicKey }> {
  readonly #signers: BoundedCache<PublicKey>
  readonly #decoded: BoundedCache<{ token: string; value: T }>

  constructor({ maxCacheBytes }: Pick<FormatContext, 'maxCacheBytes'>) {
    this.#signers = new BoundedCache(maxCacheBytes * SIGNERS_SHARE, () => SIGNER_ENTRY_BYTES)
    this.#decoded = new BoundedCache(maxCacheBytes * (1 - SIGNERS_SHARE), (_tail, entry) => weigh(entry))
  }

  /**
   * What was read from the token. It is found by the token's tail, since hashing all of a long header costs more than
   * the rest of a lookup, and is a hit only if the whole text is the same.
   */
  get(token: string): T | undefined {
    const entry = this.#decoded.get(token.slice(-TAIL_LENGTH))
    return entry?.token === token ? entry.value : undefined
  }

  /** The key that signed the token with this SHA-256. The caller must see that its issuer still publishes that key. */
  signerOf(digest: string): PublicKey | undefined {
    return this.#signers.get(digest)
  }

  /** Notes a token whose signature is good. `value` is kept from the second time on, since many tokens never return. */
  add(token: string, digest: string, value: T): void {
    if (this.#signers.get(digest) !== value.signer) this.#signers.set(digest, value.signer)
    else if (!this.#decoded.isFull || Math.random() < ADMITTED_WHEN_FULL) {
      const copy = detach(token)
      this.#decoded.set(copy.slice(-TAIL_LENGTH), { token: copy, value })
    }
  }

  /** Forgets what was read from a token that `get` has found. */
  delete(token: string): void {
    this.#decoded.delete(token.slice(-TAIL_LENGTH))
  }
}
