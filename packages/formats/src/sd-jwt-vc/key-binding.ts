// The key binding JWT of RFC 9901 section 4.3.

import { type PublicKey, refuse } from '@trustlatch/core/extend'
import {
  decodeJws,
  invalidCredential,
  isFiniteNumber,
  type Jws,
  type PrivateKey,
  staleSignature,
  trimSlash,
  typeOf,
  verifyJws,
} from '@trustlatch/core/internal'
import { digestOf, readSdJwt } from './sd-jwt.js'

const KEY_BINDING_TYPE = 'kb+jwt'
const MAX_NONCE_LENGTH = 256

/** What a holder's proof must be for. Times are in milliseconds. */
export interface Challenge {
  audience: string
  /** Where the verifier gave none, the holder chooses one, and the verifier must accept it only once. */
  nonce?: string
  maxAge: number
  now: number
  tolerance: number
}

/** Appends a key binding JWT to `sdJwt`, which ends in `~`. */
export async function bindKey(
  sdJwt: string,
  key: PrivateKey,
  { audience, nonce, now }: { audience: string; nonce: string; now: number },
): Promise<string> {
  const digest = await digestOf(readSdJwt(sdJwt).jws, sdJwt)
  const claims = { iat: Math.floor(now / 1000), aud: audience, nonce, sd_hash: digest }
  return sdJwt + (await key.signJws({ typ: KEY_BINDING_TYPE }, claims))
}

/** Checks the audience, nonce and times of a holder's proof, and gives the last millisecond at which it is fresh. */
export function checkChallenge({ payload }: Jws, challenge: Challenge): number {
  const { audience, maxAge, now, tolerance } = challenge
  const { aud, nonce, iat, nbf = iat, exp = Number.MAX_SAFE_INTEGER } = payload
  const named: unknown = Array.isArray(aud) && aud.length === 1 ? aud[0] : aud
  if (typeof named !== 'string' || trimSlash(named) !== trimSlash(audience)) {
    throw refuse('wrong_audience', `The holder's proof is for someone else. Its "aud" must be ${audience}.`)
  }
  if (typeof nonce !== 'string' || !nonce || nonce.length > MAX_NONCE_LENGTH) {
    throw refuse(
      'signature_invalid',
      `The holder's proof needs a "nonce" of 1 to ${MAX_NONCE_LENGTH} characters.`,
    )
  }
  if (challenge.nonce !== undefined && nonce !== challenge.nonce) {
    throw refuse('signature_invalid', 'The holder\'s proof must repeat the "nonce" of the request.')
  }
  if (!isFiniteNumber(iat) || !isFiniteNumber(nbf) || !isFiniteNumber(exp)) {
    throw refuse('signature_invalid', 'The holder\'s proof needs an "iat", and its times must be in seconds.')
  }
  const freshUntil = Math.min(iat * 1000 + maxAge, exp * 1000) + tolerance
  if (now > freshUntil || now < Math.max(iat, nbf) * 1000 - tolerance) throw staleSignature()
  return freshUntil
}

/** Checks that `key` signed `keyBinding` for exactly these disclosures and this challenge. */
export async function verifyKeyBinding(
  keyBinding: string,
  { text, jws: issued, key }: { text: string; jws: Jws; key: PublicKey | undefined },
  challenge: Challenge,
): Promise<{ nonce: string; freshUntil: number }> {
  const jws = decodeJws(keyBinding)
  if (!jws) throw invalidCredential('An SD-JWT must end in "~", or in a key binding JWT.')
  if (typeOf(jws) !== KEY_BINDING_TYPE || 'crit' in jws.header) {
    throw refuse('signature_invalid', `What follows the last "~" must be a JWT of type ${KEY_BINDING_TYPE}.`)
  }
  const freshUntil = checkChallenge(jws, challenge)
  if (jws.payload.sd_hash !== (await digestOf(issued, text))) {
    throw refuse(
      'signature_invalid',
      'The "sd_hash" of the key binding JWT does not cover these disclosures.',
    )
  }
  if (!key || !(await verifyJws(jws, key))) {
    throw refuse(
      'signature_invalid',
      'The key binding JWT is not signed by the key in the credential\'s "cnf".',
    )
  }
  return { nonce: jws.payload.nonce as string, freshUntil }
}
