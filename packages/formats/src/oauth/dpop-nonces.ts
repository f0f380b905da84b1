import { toBase64url, utf8 } from '@trustlatch/core/internal'

const PERIOD_MS = 60_000
const HMAC = { name: 'HMAC', hash: 'SHA-256' }

const toBytes = (text: string) => utf8(text) as Uint8Array<ArrayBuffer>

/**
 * Server nonces for DPoP (RFC 9449 section 9), which keep a client from making proofs ahead of time. A nonce is a MAC
 * of the current minute, so replicas with one secret agree on it without a store.
 */
export class DpopNonces {
  readonly #secret: string
  readonly #now: () => number
  #latest: { period: number; accepted: readonly string[] } | undefined

  constructor(secret: string, now: () => number) {
    this.#secret = secret
    this.#now = now
  }

  /** The nonces that hold now, with the one to hand out first. The next minute's is for a replica that is ahead. */
  async accepted(): Promise<readonly string[]> {
    const period = Math.floor(this.#now() / PERIOD_MS)
    if (this.#latest?.period === period) return this.#latest.accepted
    const key = await crypto.subtle.importKey('raw', toBytes(this.#secret), HMAC, false, ['sign'])
    const accepted = await Promise.all(
      [0, -1, -2, 1].map(async (offset) => {
        const mac = await crypto.subtle.sign(
          HMAC,
          key,
          toBytes(`trustlatch dpop nonce v1 ${period + offset}`),
        )
        return toBase64url(new Uint8Array(mac))
      }),
    )
    this.#latest = { period, accepted }
    return accepted
  }
}
