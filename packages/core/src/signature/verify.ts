import type { GuardedRequest } from '../exchange.js'
import type { Nonce } from '../extension.js'
import type { PublicKey } from '../keys/public-key.js'
import { NO_BYTES } from '../lib/encoding.js'
import { isCount } from '../lib/values.js'
import { type Refusal, refuse } from '../refusal.js'
import { invalidSignature } from './base.js'
import { checkDigest } from './digest.js'
import { checkSignatureBytes, type MatchOptions } from './match.js'
import { type MessageSignature, SIGNATURE_TAG } from './parse.js'

export const DERIVED_COMPONENTS = ['@method', '@authority', '@path', '@query'] as const
export const BODY_HEADERS = ['content-digest', 'content-type', 'content-encoding'] as const
const MAX_AGE_MS = 60_000

/** What a signature is checked against. */
export type ReceivedMessage = Pick<
  GuardedRequest,
  'method' | 'target' | 'headers' | 'origin' | 'hasBody' | 'body'
>

export function staleSignature(): Refusal {
  return refuse(
    'signature_expired',
    'The signature is too old, or dated in the future. Check the clock and sign again.',
  )
}

/** Says how far apart the two clocks are, since the caller cannot see the verifier's. */
function mistimedSignature(ageMs: number): Refusal {
  const seconds = Math.round(Math.abs(ageMs) / 1000)
  const when =
    ageMs < 0 ? `is dated ${seconds} s in the future` : `has expired, and was made ${seconds} s ago`
  return refuse(
    'signature_expired',
    `By this API's clock, the signature ${when}. Check the clock and sign again.`,
  )
}

function assertCovered({ components }: MessageSignature, names: readonly string[]): void {
  for (const name of names) {
    if (!components.includes(name)) throw invalidSignature(`The signature must cover "${name}".`)
  }
}

function assertBodyCovered(request: ReceivedMessage, signature: MessageSignature): void {
  assertCovered(
    signature,
    BODY_HEADERS.filter((name) => name === 'content-digest' || request.headers.get(name) !== null),
  )
}

/**
 * Verifies an agent's signature: its parameters, age, coverage and bytes, and only then the body's digest.
 * The caller must claim the nonce that this returns.
 */
export async function verifyAgentSignature(
  request: ReceivedMessage,
  signature: MessageSignature,
  { key, headers }: { key: PublicKey; headers: readonly string[] },
  options: MatchOptions & { now(): number; tolerance: number },
): Promise<Nonce> {
  const { now, tolerance } = options
  const { created, expires, nonce, keyid, tag } = signature.parameters
  if (tag !== SIGNATURE_TAG) throw invalidSignature(`The signature's "tag" must be "${SIGNATURE_TAG}".`)
  if (!isCount(created) || (expires !== undefined && !isCount(expires))) {
    throw invalidSignature('The signature needs "created", and may have "expires", in whole seconds.')
  }
  if (typeof nonce !== 'string' || nonce.length < 16 || nonce.length > 128) {
    throw invalidSignature('The signature needs a "nonce" of 16 to 128 characters.')
  }
  const freshUntil =
    Math.min(created * 1000 + MAX_AGE_MS, (expires ?? Number.POSITIVE_INFINITY) * 1000) + tolerance
  const time = now()
  if (time > freshUntil || time < created * 1000 - tolerance) throw mistimedSignature(time - created * 1000)
  if (keyid !== (await key.thumbprint())) {
    throw invalidSignature(
      `The request must be signed by the credential's key, with its thumbprint as "keyid".`,
    )
  }
  assertCovered(signature, DERIVED_COMPONENTS)
  assertCovered(signature, headers)
  if (request.hasBody && Number(request.headers.get('content-length')) > 0)
    assertBodyCovered(request, signature)

  await checkSignatureBytes(request, signature, key, options)

  const body = request.hasBody ? await request.body() : NO_BYTES
  if (body.length > 0) assertBodyCovered(request, signature)
  if (signature.components.some((name) => (typeof name === 'string' ? name : name[0]) === 'content-digest')) {
    await checkDigest(request.headers.get('content-digest') as string, body)
  }
  return { key: `${keyid}:${nonce}`, freshUntil }
}
