import type { Jwk } from '@trustlatch/core'
import { PublicKey } from '@trustlatch/core/extend'
import {
  canonicalJson,
  isCount,
  type Jws,
  ROOT_TYPE,
  readJws,
  readStatus,
  sha256,
  typeOf,
  verifyJws,
} from '@trustlatch/core/internal'
import { createIssuer, type IssueOptions } from '@trustlatch/issuer'
import { EXIT, Failure } from '../io/failure.js'
import type { GrantRecord, KeyRecord, State } from './schema.js'

export interface Issued {
  token: string
  subject: string
  statusIndex: number
  /** Unix seconds. */
  expiresAt: number
}

async function digestOf({ payload: { iat: _iat, exp: _exp, jti: _jti, ...kept } }: Jws): Promise<string> {
  return sha256(canonicalJson(kept))
}

/** The digest leaves out the times, and a renewal copies the lifetime, so a forger must not get to choose them. */
export function hasKnownTimes({ payload: { iat, exp } }: Jws, grant: GrantRecord, key: KeyRecord): boolean {
  if (!isCount(iat) || !isCount(exp, iat + 1)) return false
  return exp - iat <= grant.lifetime && exp <= Math.min(grant.expiresAt, key.signedUntil)
}

/** Signs a token and records it in `state`: as a new grant, or with `statusIndex` as a renewal of that one. */
export async function mint(
  state: State,
  signingKey: Jwk,
  options: IssueOptions,
  now: number,
): Promise<Issued> {
  const { subject, statusIndex = state.grants.length } = options
  const issuer = await createIssuer({ issuer: state.issuer, keys: [signingKey], now: () => now * 1000 })
  const token = await issuer.issue({ ...options, statusIndex })
  const jws = readJws(token)
  const expiresAt = jws.payload.exp as number
  const [key] = state.keys
  const earlier = state.grants[statusIndex]
  key.signedUntil = Math.max(key.signedUntil, expiresAt)
  state.grants[statusIndex] = {
    ...earlier,
    subject,
    digest: await digestOf(jws),
    kid: key.kid,
    expiresAt: Math.max(earlier?.expiresAt ?? 0, expiresAt),
    lifetime: Math.max(earlier?.lifetime ?? 0, expiresAt - now),
  }
  return { token, subject, statusIndex, expiresAt }
}

export function noRecord(): Failure {
  const message =
    "The token has this issuer's signature, but the state has no record of it. Either it was issued from " +
    'another copy of the state, or the key has leaked: see trustlatch rotate --help.'
  return new Failure('credential_invalid', message, EXIT.no)
}

/**
 * Finds the record of a token that this issuer made, however old. Both its signature and its claims must match:
 * a token forged with a leaked key has a good signature, but no record.
 */
export async function findGrant(
  state: State,
  jws: Jws,
): Promise<{ statusIndex: number; grant: GrantRecord; key: KeyRecord }> {
  const key = state.keys.find(({ kid }) => kid === jws.header.kid)
  const publicKey = PublicKey.from(key?.publicJwk)
  if (!key || !publicKey || typeOf(jws) !== ROOT_TYPE || !(await verifyJws(jws, publicKey))) {
    throw new Failure('credential_invalid', `The token is not signed by a key of ${state.issuer}.`, EXIT.no)
  }
  const statusIndex = readStatus(jws.payload.status)?.index ?? -1
  const grant = state.grants[statusIndex]
  if (grant?.digest !== (await digestOf(jws))) throw noRecord()
  return { statusIndex, grant, key }
}

/** Revokes the grants that match. Gives the indexes of all of them, and of those that were not revoked before. */
export function revokeWhere(
  state: State,
  now: number,
  matches: (grant: GrantRecord, index: number) => boolean,
): { matched: number[]; revoked: number[] } {
  const matched: number[] = []
  const revoked: number[] = []
  for (const [index, grant] of state.grants.entries()) {
    if (!matches(grant, index)) continue
    matched.push(index)
    if (grant.revokedAt === undefined) revoked.push(index)
    grant.revokedAt ??= now
  }
  return { matched, revoked }
}
