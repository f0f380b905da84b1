import { NO_BYTES, toBase64url } from './encoding.js'

const NONCE_BYTES = 16
const BATCH_BYTES = 64 * NONCE_BYTES

let unused = NO_BYTES

/**
 * 128 random bits in base64url, for a name that must be new on every request. They are drawn in batches, since each
 * draw costs a third of a signature.
 */
export function nextNonce(): string {
  if (unused.length === 0) unused = crypto.getRandomValues(new Uint8Array(BATCH_BYTES))
  const nonce = toBase64url(unused.subarray(0, NONCE_BYTES))
  unused = unused.subarray(NONCE_BYTES)
  return nonce
}
