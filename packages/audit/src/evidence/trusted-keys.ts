import { base58 } from '@scure/base'
import type { PublicKey } from '@trustlatch/core/extend'
import { SetupError, toBase64url } from '@trustlatch/core/internal'
import { readPublicKeys } from '../keys.js'
import { decodeText, decodeWith, fromHex } from './document.js'

/** The 32 bytes of an Ed25519 key, in the spellings that the other systems publish. */
function rawKey(text: string): Uint8Array | undefined {
  const [, multibase] = /^(?:did:key:)?z(\w+)(?:#\w+)?$/.exec(text) ?? []
  const decoded = decodeWith(base58, multibase)
  if (decoded?.length === 34 && decoded[0] === 0xed && decoded[1] === 1) return decoded.subarray(2)
  if (decoded?.length === 32) return decoded
  if (/^[\w+/-]{43}=?$/.test(text)) return Buffer.from(text, 'base64')
  return text.length === 64 ? fromHex(text) : undefined
}

function keyText(bytes: Uint8Array): string {
  try {
    return decodeText(bytes)
  } catch {
    throw new SetupError('the key is not text. Give a DER key as PEM')
  }
}

/** Reads a JWK, a JWK Set, PEM, or an Ed25519 key as hex, base64, multibase or `did:key`. Bytes are a key file's. */
export function readTrustedKeys(input: unknown): Promise<PublicKey[]> {
  const given = input instanceof Uint8Array ? keyText(input) : input
  const raw = typeof given === 'string' && rawKey(given.trim().replace(/^(['"])(.*)\1$/, '$2'))
  return readPublicKeys(raw ? { kty: 'OKP', crv: 'Ed25519', x: toBase64url(raw) } : given, 'the key')
}
