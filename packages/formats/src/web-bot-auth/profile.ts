// What Web Bot Auth and Visa's Trusted Agent Protocol ask of an RFC 9421 signature.

import type { GuardedRequest } from '@trustlatch/core/extend'
import {
  BODY_HEADERS,
  checkDigest,
  DERIVED_COMPONENTS,
  invalidSignature,
  isCount,
  type MessageSignature,
  staleSignature,
} from '@trustlatch/core/internal'

export const NAME = 'web-bot-auth'
export const TAG = 'web-bot-auth'
export const TAGS = [TAG, 'agent-browser-auth', 'agent-payer-auth']
const VISA_LIFETIME_SECONDS = 480

/** Components that hold others. */
const HOLDERS: Record<string, readonly string[]> = {
  '@authority': ['@target-uri'],
  '@path': ['@target-uri', '@request-target'],
  '@query': ['@target-uri', '@request-target'],
}

function covers({ components }: MessageSignature, name: string): boolean {
  return [name, ...(HOLDERS[name] ?? [])].some((holder) => components.includes(holder))
}

export const isVisa = ({ parameters }: MessageSignature): boolean => parameters.tag !== TAG

/** Checks parameters, coverage and time. Gives the last millisecond at which the signature is fresh. */
export function checkProfile(
  signature: MessageSignature,
  { maxLifetime, reusableSignatures }: { maxLifetime: number; reusableSignatures: boolean },
  { now, tolerance }: { now(): number; tolerance: number },
): number {
  const { created, expires, keyid, nonce } = signature.parameters
  const visa = isVisa(signature)
  if (!isCount(created) || !isCount(expires, created) || typeof keyid !== 'string') {
    throw invalidSignature(
      'The signature needs "keyid", "created" and "expires". Both times must be whole seconds, and "expires" must be the later one.',
    )
  }
  if (nonce === undefined ? visa && !reusableSignatures : typeof nonce !== 'string' || nonce === '') {
    throw invalidSignature('The signature needs a string as its "nonce".')
  }
  const lifetime = visa ? Math.min(maxLifetime, VISA_LIFETIME_SECONDS) : maxLifetime
  if (expires - created > lifetime)
    throw invalidSignature(`The signature may last at most ${lifetime} seconds.`)
  for (const name of visa ? ['@authority', '@path'] : ['@authority']) {
    if (!covers(signature, name)) throw invalidSignature(`The signature must cover "${name}".`)
  }
  const freshUntil = expires * 1000 + tolerance
  if (now() > freshUntil || now() < created * 1000 - tolerance) throw staleSignature()
  return freshUntil
}

/** A signature protects only the `Content-Digest` header, so a covered one is compared with the body. */
export async function checkCoveredDigest(
  request: GuardedRequest,
  { components }: MessageSignature,
): Promise<void> {
  if (components.some((name) => (typeof name === 'string' ? name : name[0]) === 'content-digest')) {
    await checkDigest(request.headers.get('content-digest') as string, await request.body())
  }
}

/** Whether the signature covers all that an `Agent-Signature` must. */
export async function coversWholeRequest(
  request: GuardedRequest,
  signature: MessageSignature,
): Promise<boolean> {
  const { headers } = request
  if (!DERIVED_COMPONENTS.every((name) => covers(signature, name))) return false
  const needed = BODY_HEADERS.filter((name) => name === 'content-digest' || headers.get(name) !== null)
  if (needed.every((name) => covers(signature, name))) return true
  return !(Number(headers.get('content-length')) > 0) && (await request.body()).length === 0
}
