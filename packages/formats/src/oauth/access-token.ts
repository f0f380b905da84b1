import type { Async } from '@trustlatch/core'
import {
  deepFreeze,
  invalidCredential,
  isObject,
  readValidity,
  type Validity,
} from '@trustlatch/core/internal'

export type Claims = Readonly<Record<string, unknown>>

/** What a token says, whether in a JWT or in the issuer's answer about it. */
export interface AccessToken extends Validity {
  claims: Claims
  /** What `maxUses` counts. It is the same for every spelling of one token. */
  id: string
  /** The SHA-256 of its text, which a DPoP proof must name. */
  hash: string
  /** The thumbprint of the DPoP key that it is bound to. */
  keyThumbprint: string | undefined
  /** The thumbprint of the TLS client certificate that it is bound to. */
  certificateThumbprint: string | undefined
}

/** Where tokens of one kind are verified. */
export interface TokenSource {
  /** Refuses a token that is not the issuer's, or that it has withdrawn. The dates are left to the caller. */
  verify(token: string): Async<AccessToken>
}

/** What issuers call an access token, in Keycloak's `typ`, Cognito's and Hydra's `token_use`, and RFC 7662's `token_type`. */
const ACCESS_KINDS = /^(?:bearer|dpop|access|access_?token|(?:at\+)?jwt)$/i

/** An issuer signs several kinds of token with one key, and only an access token is meant to open an API. */
export function assertAccessToken(claims: Claims): void {
  const isOtherKind = [claims.typ, claims.token_use, claims.token_type].some(
    (kind) => kind !== undefined && kind !== null && !(typeof kind === 'string' && ACCESS_KINDS.test(kind)),
  )
  const hasScopes = (claims.scope ?? claims.scp ?? undefined) !== undefined
  const isIdToken = !hasScopes && (claims.nonce !== undefined || claims.at_hash !== undefined)
  // `events` marks a logout token or another security event (RFC 8417).
  if (isOtherKind || isIdToken || claims.events !== undefined) {
    throw invalidCredential('The token is an ID token or of another kind. Send an access token.')
  }
}

function readThumbprint(value: unknown): string | undefined {
  if (value === undefined) return undefined
  if (typeof value === 'string' && /^[\w-]{43}=?$/.test(value)) return value.slice(0, 43)
  throw invalidCredential('A thumbprint in the token\'s "cnf" is not a SHA-256 hash in base64url.')
}

/** A binding that cannot be checked never makes a bearer token. */
function readBinding(claims: Claims): Pick<AccessToken, 'keyThumbprint' | 'certificateThumbprint'> {
  const cnf = claims.cnf ?? undefined
  const keyThumbprint = isObject(cnf) ? readThumbprint(cnf.jkt) : undefined
  const certificateThumbprint = isObject(cnf) ? readThumbprint(cnf['x5t#S256']) : undefined
  if (cnf !== undefined && !keyThumbprint && !certificateThumbprint) {
    throw invalidCredential(
      'The token\'s "cnf" must have "jkt" or "x5t#S256". No other binding can be checked.',
    )
  }
  const isCalledDpop = [claims.token_type, claims.typ].some(
    (kind) => typeof kind === 'string' && kind.toLowerCase() === 'dpop',
  )
  if (isCalledDpop && !keyThumbprint)
    throw invalidCredential('The token is a DPoP token, but has no "cnf.jkt".')
  return { keyThumbprint, certificateThumbprint }
}

/** Reads claims that the issuer is known to have made. It checks their shape, and not the time or the audience. */
export function toAccessToken(
  claims: Claims,
  { id, hash }: Pick<AccessToken, 'id' | 'hash'>,
  validity: Validity = readValidity(claims),
): AccessToken {
  // Hydra writes an empty list where a token has no audience.
  const audience = validity.audience?.length ? validity.audience : undefined
  return { ...validity, audience, claims: deepFreeze(claims), id, hash, ...readBinding(claims) }
}
