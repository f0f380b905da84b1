// In this format an id is a digest of what it names.
import { base58 } from '@scure/base'
import type { Async } from '@trustlatch/core'
import type { PublicKey } from '@trustlatch/core/extend'
import { andThen, fromBase64url, hash, utf8 } from '@trustlatch/core/internal'
import { keyFromBytes } from '../common/did-key.js'
import { decodePaddedBase64 } from '../common/padded-base64.js'

export const NAME = 'agentic-identity'

export function isIdentityId(value: unknown): value is string {
  return typeof value === 'string' && /^aid_[1-9A-HJ-NP-Za-km-z]{16,22}$/.test(value)
}

export function digestOf(data: string | Uint8Array): Async<Uint8Array> {
  return andThen(hash('sha256', data, 'base64url'), (digest) => fromBase64url(digest) as Uint8Array)
}

export function shortId(prefix: string, data: string | Uint8Array): Async<string> {
  return andThen(digestOf(data), (digest) => prefix + base58.encode(digest.subarray(0, 16)))
}

/** `undefined` for a key that is not Ed25519. */
export function identityOf({ jwk }: PublicKey): Async<string | undefined> {
  return jwk.crv === 'Ed25519' ? shortId('aid_', fromBase64url(jwk.x as string) as Uint8Array) : undefined
}

/** Reads an Ed25519 key in padded base64. */
export function readKey(text: unknown): PublicKey | undefined {
  const bytes = decodePaddedBase64(text)
  return bytes?.length === 32 ? keyFromBytes(bytes) : undefined
}

export async function isSigned(text: string, signature: unknown, key: PublicKey): Promise<boolean> {
  const bytes = decodePaddedBase64(signature)
  return bytes !== undefined && key.verify('EdDSA', utf8(text), bytes)
}
