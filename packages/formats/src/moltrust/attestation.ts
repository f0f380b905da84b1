import { hex } from '@scure/base'
import type { TrustLevel } from '@trustlatch/core'
import type { Credential, PublicKey } from '@trustlatch/core/extend'
import {
  invalidCredential,
  isFiniteNumber,
  isStringList,
  isSubject,
  type Jws,
  typeOf,
} from '@trustlatch/core/internal'
import { rawEd25519Key } from '../common/raw-ed25519.js'

export const NAME = 'moltrust'
export const ATTESTATION_HEADER = 'x-moltrust-attestation'
export const ISSUER = 'did:web:api.moltrust.ch'

export interface Attestation {
  credential: Credential
  key: PublicKey
  credentialTypes: readonly string[]
  /** Milliseconds, both included. */
  computedAt: number
  validUntil: number
}

/** RFC 3339, in milliseconds. A time without an offset would depend on this machine's zone. */
export function parseInstant(text: unknown): number | undefined {
  const shape = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/i
  const time = typeof text === 'string' && shape.test(text) ? Date.parse(text) : Number.NaN
  return Number.isNaN(time) ? undefined : time
}

function assertClaim(condition: unknown, claim: string, shape: string): asserts condition {
  if (!condition) throw invalidCredential(`The attestation's "${claim}" must be ${shape}.`)
}

/** Reads an attestation whose signature was good. */
export function readAttestation(jws: Jws, trustLevel: TrustLevel): Attestation {
  const claims = jws.payload
  const { did, public_key: keyText, trust_score: score = null, withheld = false } = claims
  const { credential_types: credentialTypes = [] } = claims
  const validUntil = parseInstant(claims.valid_until)
  const computedAt = claims.computed_at === undefined ? 0 : parseInstant(claims.computed_at)
  assertClaim((typeOf(jws) ?? 'jwt') === 'jwt', 'typ', 'JWT')
  assertClaim(claims.v === 2, 'v', '2')
  assertClaim(isSubject(did) && did.startsWith('did:'), 'did', 'a DID')
  assertClaim(typeof keyText === 'string' && /^[0-9a-f]{64}$/i.test(keyText), 'public_key', '64 hex digits')
  assertClaim(
    score === null || (isFiniteNumber(score) && score >= 0 && score <= 100),
    'trust_score',
    '0 to 100, or null',
  )
  assertClaim(typeof withheld === 'boolean', 'withheld', 'true or false')
  assertClaim(isStringList(credentialTypes), 'credential_types', 'a list of names')
  assertClaim(validUntil !== undefined, 'valid_until', 'an RFC 3339 time')
  assertClaim(computedAt !== undefined, 'computed_at', 'an RFC 3339 time')
  return {
    credential: {
      issuer: ISSUER,
      links: [{ id: did }],
      trustLevel,
      scopes: [],
      score: withheld ? undefined : (score ?? undefined),
      expiresAt: Math.floor(validUntil / 1000),
      claims,
    },
    key: rawEd25519Key(hex.decode(keyText)) as PublicKey,
    credentialTypes,
    computedAt,
    validUntil,
  }
}
