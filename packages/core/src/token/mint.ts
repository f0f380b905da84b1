import { PublicKey } from '../keys/public-key.js'
import { assertOption } from '../lib/setup.js'
import { isCount } from '../lib/values.js'
import { assertTrustLevel, isScope } from '../trust.js'
import type { Jwk, Limits, TrustLevel } from '../types.js'

/** What an issued token and a delegation have in common. */
export interface GrantOptions {
  subject: string
  publicJwk?: Jwk
  trustLevel?: TrustLevel
  scopes?: readonly string[]
  limits?: Limits
  wallets?: readonly string[]
  audience?: string | readonly string[]
  expiresIn?: number
  maxDepth?: number
}

export const GRANT_OPTIONS = [
  'subject',
  'publicJwk',
  'trustLevel',
  'scopes',
  'limits',
  'wallets',
  'audience',
  'expiresIn',
  'maxDepth',
] as const satisfies (keyof GrantOptions)[]

export const DEFAULT_LIFETIME = 3600

/** The claims for `options`, less the times. The caller then reads them as a verifier would. */
export function grantClaims(options: GrantOptions): Record<string, unknown> {
  const {
    subject,
    publicJwk,
    trustLevel,
    scopes,
    limits,
    wallets,
    audience,
    expiresIn = 1,
    maxDepth,
  } = options
  if (trustLevel !== undefined) assertTrustLevel(trustLevel, 'trustLevel')
  assertOption(isCount(expiresIn, 1), 'expiresIn must be a whole number of seconds above 0')
  assertOption(
    scopes === undefined || (Array.isArray(scopes) && scopes.every(isScope)),
    "scopes must be a list of names without spaces, such as ['payments:write']",
  )
  assertOption(audience?.length !== 0, 'audience must not be empty')
  const key = PublicKey.from(publicJwk)
  assertOption(
    publicJwk === undefined || key,
    'publicJwk must be the public half of a P-256 or Ed25519 key, with no "d"',
  )
  return {
    sub: subject,
    aud: audience,
    trust_level: trustLevel,
    scope: scopes?.join(' '),
    cnf: key && { jwk: key.jwk },
    limits,
    wallets,
    max_depth: maxDepth,
  }
}
