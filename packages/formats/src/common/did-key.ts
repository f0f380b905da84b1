// The DIDs that are their own key, and the encodings of keys that DID documents use.
import { p256 } from '@noble/curves/nist.js'
import { base58 } from '@scure/base'
import { PublicKey } from '@trustlatch/core/extend'
import { fromBase64url, parseJsonObject, toBase64url } from '@trustlatch/core/internal'
import { rawEd25519Key } from './raw-ed25519.js'

/** Base58 takes quadratic time, and the longest key that is read here has 48 characters. */
const MAX_BASE58_LENGTH = 64
/** Room for an RSA key of 8192 bits. */
const MAX_DID_JWK_LENGTH = 4096

/** Reads 32 bytes as Ed25519, and 33 as a compressed P-256 point. */
export function keyFromBytes(bytes: Uint8Array | undefined): PublicKey | undefined {
  if (bytes?.length === 32) return rawEd25519Key(bytes)
  if (bytes?.length !== 33) return undefined
  try {
    const point = p256.Point.fromBytes(bytes).toBytes(false)
    const [x, y] = [point.subarray(1, 33), point.subarray(33)].map(toBase64url)
    return PublicKey.from({ kty: 'EC', crv: 'P-256', x, y })
  } catch {
    return undefined
  }
}

export function fromBase58(text: unknown): Uint8Array | undefined {
  if (typeof text !== 'string' || text.length > MAX_BASE58_LENGTH) return undefined
  return /^[1-9A-HJ-NP-Za-km-z]+$/.test(text) ? base58.decode(text) : undefined
}

/** Reads `z`, then base58btc of a multicodec prefix and an Ed25519 or P-256 key. */
export function keyFromMultibase(text: unknown): PublicKey | undefined {
  const bytes = typeof text === 'string' && text.startsWith('z') ? fromBase58(text.slice(1)) : undefined
  const isEd25519 = bytes?.length === 34 && bytes[0] === 0xed && bytes[1] === 0x01
  const isP256 = bytes?.length === 35 && bytes[0] === 0x80 && bytes[1] === 0x24
  return isEd25519 || isP256 ? keyFromBytes(bytes.subarray(2)) : undefined
}

/**
 * The signing key inside a `did:key` or `did:jwk`, which must have no fragment. It has no `kid`.
 *
 * Anyone can mint such a DID, and one key has many `did:jwk` spellings: compare keys by their thumbprints.
 */
export function keyInDid(did: string): PublicKey | undefined {
  if (did.startsWith('did:key:')) return keyFromMultibase(did.slice('did:key:'.length))
  if (!did.startsWith('did:jwk:') || did.length > MAX_DID_JWK_LENGTH) return undefined
  const jwk = parseJsonObject(fromBase64url(did.slice('did:jwk:'.length)))
  return jwk && PublicKey.from({ ...jwk, kid: undefined })
}
