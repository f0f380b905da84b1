// The `Agent-Signature` that the x-agent-trust package describes: keyid="…",alg="ES256",ts="…",sig="…".
import { p256 } from '@noble/curves/nist.js'
import { type GuardedRequest, type Presentation, refuse } from '@trustlatch/core/extend'
import {
  fromBase64,
  hash,
  invalidSignature,
  parseUniqueDictionary,
  sha256,
  utf8,
} from '@trustlatch/core/internal'
import { decodePaddedBase64 } from '../common/padded-base64.js'
import { checkSignedAt, parseSeconds } from '../common/timestamps.js'
import type { Pin } from './pins.js'

export interface TimestampSignature {
  keyid: string
  alg: string
  /** As sent, since it is signed as text. */
  ts: string
  bytes: Uint8Array
}

/** `undefined` for a field of another form. Refuses a malformed one of this form. */
export function parseTimestampSignature(field: string | undefined): TimestampSignature | undefined {
  if (field === undefined || field.startsWith('input=')) return undefined
  const members = parseUniqueDictionary(field, 'Agent-Signature')
  if (members.has('input') || !members.has('ts')) return undefined
  const [keyid, alg, ts, sig] = ['keyid', 'alg', 'ts', 'sig'].map((name) => members.get(name)?.[0])
  const bytes = decodePaddedBase64(sig)
  if (typeof keyid !== 'string' || typeof alg !== 'string' || parseSeconds(ts) === undefined || !bytes) {
    throw refuse(
      'malformed_request',
      'A timestamp signature needs keyid, alg, ts (Unix seconds) and sig (base64), each as a quoted string.',
    )
  }
  return { keyid, alg, ts: ts as string, bytes }
}

/** The description does not say whether the signature is DER or r and s, so both are read. */
function toRawSignature(bytes: Uint8Array): Uint8Array {
  try {
    return p256.Signature.fromBytes(bytes, 'der').toBytes('compact')
  } catch {
    return bytes
  }
}

async function hexDigest(body: Uint8Array): Promise<string> {
  const digest = fromBase64(await hash('sha256', body, 'base64'))
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('')
}

/**
 * Checks the time, then the signature over method, path with query, time and body, by one of `pins`.
 * The host and the headers are not signed, so it only proves possession.
 */
export async function verifyTimestampSignature(
  request: GuardedRequest,
  { alg, ts, bytes }: TimestampSignature,
  pins: readonly Pin[],
  now: number,
): Promise<Presentation> {
  if (alg !== 'ES256') throw invalidSignature('The "alg" of a timestamp signature must be "ES256".')
  const freshUntil = checkSignedAt(Number(ts), now)
  const line = `${request.method} ${request.origin.prefix}${request.target}`
  const signed = utf8(`${line}\n${ts}\n${await hexDigest(await request.body())}`)
  const signature = toRawSignature(bytes)
  for (const { credential, key } of pins) {
    if (!(await key.verify('ES256', signed, signature))) continue
    const keyId = await key.thumbprint()
    // There is no nonce, and an ECDSA signature can be respelled. What was signed cannot.
    const nonce = { key: `ts:${keyId}:${await sha256(signed)}`, freshUntil }
    // A pinned key cannot expire, so there is nothing for a later guard to judge again.
    return { credential, proof: { kind: 'proved', strength: 'possession', keyId, nonce }, recheck: () => {} }
  }
  throw invalidSignature(
    'The signature does not match the request. Sign the method, the path with its query, ts and the hash of the body.',
  )
}
