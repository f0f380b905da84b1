import type { PublicKey } from '@trustlatch/core/extend'
import {
  assertOption,
  canonicalJson,
  fromBase64url,
  isCount,
  isObject,
  type PrivateKey,
  parseJsonObject,
  toBase64url,
  utf8,
} from '@trustlatch/core/internal'
import { type Checkpoint, isHash, MAX_SEALED_LINES, toLine } from './lines.js'

const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n

/**
 * Anyone can turn an ECDSA signature (r, s) into (r, n - s). Only the lower is written and accepted, so that not
 * even the last line of a log can be respelled.
 */
function spell(signature: Uint8Array, key: PublicKey): string {
  if (key.jwk.kty !== 'EC' || signature.length !== 64) return toBase64url(signature)
  const s = BigInt(`0x${Buffer.from(signature.subarray(32)).toString('hex')}`)
  const low = s > P256_ORDER / 2n && s < P256_ORDER ? P256_ORDER - s : s
  const half = Buffer.from(low.toString(16).padStart(64, '0'), 'hex')
  return toBase64url(Buffer.concat([signature.subarray(0, 32), half]))
}

export async function signCheckpoint(
  fields: Omit<Checkpoint, 'kid' | 'sig'>,
  key: PrivateKey,
): Promise<Checkpoint> {
  const unsigned = { ...fields, kid: await key.publicKey.thumbprint() }
  const signature = await key.sign(utf8(canonicalJson(unsigned)))
  return Object.freeze({ ...unsigned, sig: spell(signature, key.publicKey) })
}

/** Checks the shape alone. */
export function isCheckpoint(value: unknown): value is Checkpoint {
  const line = isObject(value) ? toLine(value) : undefined
  return (
    line?.type === 'checkpoint' &&
    Object.keys(line).length === (isCount(line.adopted, 1) ? 11 : 10) &&
    [line.log, line.time, line.kid, line.sig].every((text) => typeof text === 'string') &&
    isHash(line.root) &&
    isCount(line.from, 1) &&
    line.from < line.seq &&
    line.seq - line.from <= MAX_SEALED_LINES
  )
}

/** Reads the option `what`: a checkpoint, or its JSON text. */
export function assertCheckpoint(input: unknown, what: string): Checkpoint {
  const value = typeof input === 'string' ? parseJsonObject(input.trim()) : input
  assertOption(isCheckpoint(value), `${what} must be a checkpoint, as onCheckpoint and flush() give it`)
  return value
}

/** Why none of `keys` vouches for the checkpoint, if none does. */
export async function checkSeal(
  { sig, ...unsigned }: Checkpoint,
  keys: readonly PublicKey[],
): Promise<'unknown_key' | 'bad_signature' | undefined> {
  for (const key of keys) {
    if ((await key.thumbprint()) !== unsigned.kid) continue
    const signature = fromBase64url(sig)
    const algorithm = key.jwk.kty === 'EC' ? 'ES256' : 'EdDSA'
    if (!signature || spell(signature, key) !== sig) return 'bad_signature'
    return (await key.verify(algorithm, utf8(canonicalJson(unsigned)), signature))
      ? undefined
      : 'bad_signature'
  }
  return 'unknown_key'
}
