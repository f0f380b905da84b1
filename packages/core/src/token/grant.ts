import { PublicKey } from '../keys/public-key.js'
import { trimSlash } from '../lib/url.js'
import { isCount, isFiniteNumber, isObject, isStringList, toList } from '../lib/values.js'
import { type ParsedLimits, parseLimits } from '../limits/parse.js'
import { invalidCredential, refuse } from '../refusal.js'
import { isScope, isWallet, toTrustLevel } from '../trust.js'
import type { Owner, Person, TrustLevel } from '../types.js'
import { readOwner, readPerson } from './parties.js'

export const ROOT_TYPE = 'agent-trust+jwt'
export const DELEGATION_TYPE = 'agent-delegation+jwt'

type Claims = Record<string, unknown>

/** For when and where a token holds. Times are Unix seconds. */
export interface Validity {
  expiresAt: number
  /** The later of `nbf` and `iat`. */
  notBefore: number
  /** Without trailing slashes. */
  audience: readonly string[] | undefined
}

/** What one token gives its subject. In a delegation, what was left out is filled in from the parent. */
export interface Grant extends Validity {
  subject: string
  key: PublicKey | undefined
  trustLevel: TrustLevel
  scopes: readonly string[]
  wallets: readonly string[]
  score: number | undefined
  limits: ParsedLimits
  maxDepth: number
  onBehalfOf: Person | undefined
  owner: Owner | undefined
  status: { index: number; uri: string } | undefined
}

function assertClaim(condition: unknown, claim: string, shape: string): asserts condition {
  if (!condition) throw invalidCredential(`The token's "${claim}" must be ${shape}.`)
}

export function readValidity({ exp, nbf = 0, iat = 0, aud }: Claims): Validity {
  assertClaim(isFiniteNumber(exp), 'exp', 'a time in seconds')
  assertClaim(isFiniteNumber(nbf), 'nbf', 'a time in seconds')
  assertClaim(isFiniteNumber(iat), 'iat', 'a time in seconds')
  assertClaim(
    aud === undefined || typeof aud === 'string' || isStringList(aud),
    'aud',
    'a string or a list of them',
  )
  const audience = aud === undefined ? undefined : toList(aud).map(trimSlash)
  return { expiresAt: exp, notBefore: Math.max(nbf, iat), audience }
}

/** `now` and `tolerance` are in milliseconds. */
export function checkTime(
  { expiresAt, notBefore }: Omit<Validity, 'audience'>,
  now: number,
  tolerance: number,
): void {
  if (!(now < expiresAt * 1000 + tolerance)) {
    throw refuse('credential_expired', 'The token has expired. Get a new one from its issuer.')
  }
  if (now < notBefore * 1000 - tolerance)
    throw invalidCredential('The token is not valid yet. Check the clocks.')
}

/** `>` joins the subjects of a chain, and a lone surrogate would hash like any other. */
export function isSubject(value: unknown): value is string {
  return typeof value === 'string' && /^[^>\p{Cc}\p{Cs}]{1,256}$/u.test(value)
}

/** The key that a token is bound to. A binding that cannot be checked never makes a bearer token. */
export function readConfirmation(cnf: unknown): PublicKey | undefined {
  if (cnf === undefined) return undefined
  const key = isObject(cnf) ? PublicKey.from(cnf.jwk) : undefined
  assertClaim(key && key.jwk.kty !== 'RSA', 'cnf', 'an object whose "jwk" is a public P-256 or Ed25519 key')
  return key
}

function readScopes({ scope, scopes }: Claims): string[] | undefined {
  if (scope === undefined && scopes === undefined) return undefined
  assertClaim(scope === undefined || typeof scope === 'string', 'scope', 'a space-separated string')
  assertClaim(scopes === undefined || Array.isArray(scopes), 'scopes', 'a list')
  const all = [...(scope?.split(' ').filter(Boolean) ?? []), ...(scopes ?? [])]
  assertClaim(all.every(isScope), 'scope', 'names without white space')
  return [...new Set(all)]
}

/** Reads the pointer of an IETF Token Status List, the only mechanism that is understood. */
export function readStatus(status: unknown): Grant['status'] {
  if (status === undefined) return undefined
  const list = isObject(status) && Object.keys(status).length === 1 && status.status_list
  assertClaim(
    isObject(list) && isCount(list.idx) && typeof list.uri === 'string',
    'status',
    '{ status_list: { idx, uri } }',
  )
  return { index: list.idx, uri: list.uri }
}

/** Reads a token's claims, or refuses. It checks their shape only: not the time, nor that a child narrows. */
export function readGrant(claims: Claims, parent?: Grant): Grant {
  const { sub, trust_level: level, trust_score: score, max_depth: maxDepth = 0 } = claims
  const { wallets = parent?.wallets ?? [] } = claims
  const trustLevel = level === undefined ? parent?.trustLevel : toTrustLevel(level)
  assertClaim(isSubject(sub), 'sub', '1 to 256 characters, with no control character and no ">"')
  assertClaim(trustLevel, 'trust_level', 'one of "L0" to "L4"')
  assertClaim(
    score === undefined || (isFiniteNumber(score) && score >= 0 && score <= 100),
    'trust_score',
    '0 to 100',
  )
  assertClaim(isCount(maxDepth), 'max_depth', 'a whole number')
  assertClaim(Array.isArray(wallets) && wallets.every(isWallet), 'wallets', 'a list of CAIP-10 accounts')
  const { expiresAt, notBefore, audience = parent?.audience } = readValidity(claims)
  return {
    expiresAt,
    notBefore,
    audience,
    subject: sub,
    key: readConfirmation(claims.cnf),
    trustLevel,
    scopes: readScopes(claims) ?? parent?.scopes ?? [],
    wallets: [...wallets],
    score,
    limits: parseLimits(claims.limits),
    maxDepth,
    onBehalfOf: parent
      ? parent.onBehalfOf
      : readPerson(claims.agent_on_behalf_of, `The token's "agent_on_behalf_of"`),
    owner: parent ? parent.owner : readOwner(claims.agent_owner, `The token's "agent_owner"`),
    status: readStatus(claims.status),
  }
}
