import type { Async, KeyInput, Limits, Owner, Person, TrustLevel } from '@trustlatch/core'
import {
  assertOption,
  assertSecureUrl,
  assertTrustLevel,
  checkKeys,
  checkTypes,
  isFiniteNumber,
  isStringList,
  toList,
  trimSlash,
} from '@trustlatch/core/internal'
import { assertDistinct, assertId, checkEntries } from '../common/format-options.js'

/** An OAuth client that the API knows. */
export interface OAuthClient {
  /** Its `client_id`, compared exactly. */
  id: string
  trustLevel: TrustLevel
}

/** What `mapClaims` may say about a token. What it leaves out is read from the standard claims. */
export interface OAuthClaims {
  /** In place of `client_id` or `azp`. */
  clientId?: string | undefined
  /** In place of `sub`. `null` says that there is no person. */
  onBehalfOf?: Person | null | undefined
  /** The organisation that runs the agent. */
  owner?: Owner | null | undefined
  /** In place of `scope` or `scp`. */
  scopes?: readonly string[] | undefined
  /** They count for the pair of agent and person. */
  limits?: Limits | undefined
}

/** How to ask the issuer about an opaque token (RFC 7662). */
export interface IntrospectionOptions {
  /** The API's own client at the issuer. It signs in with HTTP Basic. */
  clientId: string
  clientSecret: string
  /** Default: the `introspection_endpoint` in the issuer's metadata. */
  url?: string
  /** Only tokens that start with this are sent to the issuer. Default: every bearer token that is no JWT. */
  prefix?: string
  /** Seconds for which an answer is used, and so for which a revoked token may still work. Default 30. */
  maxAge?: number
}

/** What {@link oauth} takes. It needs `clients`, `otherClients` or both. */
export interface OAuthOptions {
  /** The authorization server, compared exactly with a token's `iss`. */
  issuer: string
  /** The public keys themselves. Default: those that the issuer's RFC 8414 or OpenID metadata names. */
  keys?: KeyInput
  /** Where the key set is, for an issuer without metadata. */
  keysUrl?: string
  /** The level of each known client. */
  clients?: readonly OAuthClient[]
  /** The level of every other client. Without it, they are refused with `trust_too_low`. */
  otherClients?: TrustLevel
  /** Reads a provider's own claims. It runs on every request, after the token was verified. Throw to refuse. */
  mapClaims?: (claims: Readonly<Record<string, unknown>>) => Async<OAuthClaims>
  /** Values of `aud` to accept besides the origin. */
  audience?: string | readonly string[]
  /** Accepts a listed client's access token that has no `aud`, and so may have been meant for another API. */
  allowMissingAudience?: boolean
  /** What basic use needs. The metadata advertises them, and a 401 names them if the route names none. */
  scopes?: readonly string[]
  /** Accepts opaque tokens too. */
  introspection?: IntrospectionOptions
  /** With `'required'`, a token that is not bound by DPoP is refused. Default `'optional'`. */
  dpop?: 'optional' | 'required'
  /** Makes each DPoP proof carry a recent nonce of this API. At least 32 characters, and the same on all replicas. */
  dpopNonceSecret?: string
  /** Lowers any higher level to this one. */
  maxTrust?: TrustLevel
}

/** The options, checked and with their defaults. */
export interface Settings extends Pick<OAuthOptions, 'issuer'> {
  keys: OAuthOptions['keys']
  keysUrl: string | undefined
  levels: ReadonlyMap<string, TrustLevel>
  otherClients: TrustLevel | undefined
  mapClaims: OAuthOptions['mapClaims']
  /** Without final slashes. */
  audience: readonly string[]
  allowMissingAudience: boolean
  scopes: readonly string[]
  introspection: IntrospectionSettings | undefined
  requiresDpop: boolean
  dpopNonceSecret: string | undefined
}

export interface IntrospectionSettings {
  /** The value of `Authorization`. */
  authorization: string
  url: string | undefined
  prefix: string | undefined
  maxAgeMs: number
}

const OPTIONS = [
  'issuer',
  'keys',
  'keysUrl',
  'clients',
  'otherClients',
  'mapClaims',
  'audience',
  'allowMissingAudience',
  'scopes',
  'introspection',
  'dpop',
  'dpopNonceSecret',
  'maxTrust',
] as const satisfies (keyof OAuthOptions)[]

/** Whether a client can be told to ask for this scope. Refresh tokens are a matter between client and issuer. */
export function isRequestable(scope: string): boolean {
  // RFC 6749 section 3.3.
  return /^[!#-[\]-~]+$/.test(scope) && scope !== 'offline_access'
}

const isText = (value: unknown): value is string => typeof value === 'string' && value !== ''

function readLevels({ clients, otherClients }: OAuthOptions): Map<string, TrustLevel> {
  if (otherClients !== undefined) assertTrustLevel(otherClients, 'otherClients')
  if (clients === undefined || (Array.isArray(clients) && clients.length === 0)) {
    assertOption(
      otherClients !== undefined,
      "oauth needs clients, such as [{ id: 'billing-app', trustLevel: 'L3' }], or a level for all in otherClients",
    )
    return new Map()
  }
  checkEntries(clients, ['id', 'trustLevel'], 'clients')
  const entries = clients.map(({ id, trustLevel }, index): [string, TrustLevel] => [
    assertId(id, `clients[${index}].id`),
    assertTrustLevel(trustLevel, `clients[${index}].trustLevel`),
  ])
  assertDistinct(
    entries.map(([id]) => id),
    'a client is listed twice in clients. Keep one entry',
  )
  return new Map(entries)
}

function readIntrospection(options: IntrospectionOptions, issuer: string): IntrospectionSettings {
  checkKeys(options, ['clientId', 'clientSecret', 'url', 'prefix', 'maxAge'], 'introspection')
  const { clientId, clientSecret, url, prefix, maxAge = 30 } = options
  assertOption(
    isText(clientId) && isText(clientSecret),
    "introspection needs clientId and clientSecret: the API's own client at the issuer",
  )
  if (url === undefined) assertSecureUrl(issuer, 'an issuer without introspection.url')
  else assertSecureUrl(url, 'introspection.url')
  assertOption(
    prefix === undefined || (isText(prefix) && /^[!-~]+$/.test(prefix)),
    "introspection.prefix must be the start of the issuer's tokens, such as 'ory_at_'",
  )
  assertOption(
    isFiniteNumber(maxAge) && maxAge >= 0 && maxAge <= 3600,
    'introspection.maxAge must be 0 to 3600 seconds',
  )
  // RFC 6749 section 2.3.1 encodes both parts before Basic does.
  const credentials = btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`)
  return { authorization: `Basic ${credentials}`, url, prefix, maxAgeMs: maxAge * 1000 }
}

export function readOptions(options: OAuthOptions): Settings {
  checkKeys(options, OPTIONS, 'the options of oauth')
  checkTypes(options, 'function', ['mapClaims'])
  checkTypes(options, 'boolean', ['allowMissingAudience'])
  const { issuer, scopes = [], introspection, dpop = 'optional', dpopNonceSecret } = options
  const { allowMissingAudience = false } = options
  assertOption(isText(issuer), 'oauth needs issuer: the exact "iss" of its tokens')
  const levels = readLevels(options)
  const audience = toList(options.audience)
  assertOption(audience.every(isText), 'audience must be a string, or a list of them')
  assertOption(
    !allowMissingAudience || levels.size > 0,
    'allowMissingAudience applies only to listed clients, so list them in clients',
  )
  assertOption(
    isStringList(scopes) && scopes.every(isRequestable),
    "scopes must be a list of names, such as ['orders:read'], without 'offline_access'",
  )
  assertOption(dpop === 'optional' || dpop === 'required', "dpop must be 'optional' or 'required'")
  assertOption(
    dpopNonceSecret === undefined || (isText(dpopNonceSecret) && dpopNonceSecret.length >= 32),
    'dpopNonceSecret must be a random text of at least 32 characters',
  )
  return {
    issuer,
    keys: options.keys,
    keysUrl: options.keysUrl,
    levels,
    otherClients: options.otherClients,
    mapClaims: options.mapClaims,
    audience: audience.map(trimSlash),
    allowMissingAudience,
    scopes: [...scopes],
    introspection: introspection === undefined ? undefined : readIntrospection(introspection, issuer),
    requiresDpop: dpop === 'required',
    dpopNonceSecret,
  }
}
