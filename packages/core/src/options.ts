import type { Check } from './check.js'
import type { Decision } from './decision.js'
import type { Problem } from './refusal.js'
import type {
  Async,
  Client,
  Format,
  Jwk,
  Limits,
  Logger,
  Mode,
  Owner,
  Person,
  Policy,
  Store,
  TrustLevel,
} from './types.js'

/** A JWK Set, one JWK, or text that holds either of them or PEM. */
export type KeyInput = { keys: readonly Jwk[] } | Jwk | string

/** What `mapClaims` may say about an agent. What it leaves out is read from the token's own claims. */
export interface MappedClaims {
  /** The agent's id, in place of `sub`: 1 to 256 characters, with no control character and no `>`. */
  id?: string
  /** The person for whom the agent acts. `null` says that there is none, whatever the token says. */
  onBehalfOf?: Person | null
  /** The organisation that runs the agent. `null` says that it is unknown, whatever the token says. */
  owner?: Owner | null
  trustLevel?: TrustLevel
  scopes?: readonly string[]
  score?: number
  limits?: Limits
  wallets?: readonly string[]
}

/** Someone who may vouch for agents. */
export interface IssuerOptions {
  /** Compared exactly with a token's `iss`. */
  issuer: string
  /** Where the key set is. Default: `/.well-known/agent-trust-keys` under `issuer`. */
  keysUrl?: string
  /** The public keys themselves. Nothing is then fetched. */
  keys?: KeyInput
  /** Finds the key set through the issuer's OpenID or RFC 8414 metadata. */
  discovery?: boolean
  /** Lowers any higher level to this one. */
  maxTrust?: TrustLevel
  /** Default: ES256 and EdDSA. */
  algorithms?: readonly (`${'ES' | 'RS' | 'PS'}${256 | 384 | 512}` | 'EdDSA' | 'Ed25519')[]
  /** An `aud` to accept besides the origin. */
  audience?: string | readonly string[]
  /** Translates this issuer's claims. Runs on every request, after the token's signature was checked. */
  mapClaims?: (claims: Readonly<Record<string, unknown>>) => Async<MappedClaims>
  /** Also reads this issuer's tokens from `Authorization: Bearer`. */
  authorizationHeader?: boolean
  /** Accepts a token that is bound to neither key nor audience, which anyone who has seen it can use. */
  allowUnbound?: boolean
}

/** All in seconds. */
export interface CacheOptions {
  /** How long a key set is used before it is fetched again. Default 300. */
  keysMaxAge?: number
  /** How much longer it is used while the issuer is down. Default 3600. */
  keysStale?: number
  /** The same for a status list, unless its own `ttl` is lower. Default 60. */
  statusMaxAge?: number
  /** Default 300. */
  statusStale?: number
  /** The pause between fetches for unknown `kid`s, and after a failure. Default 10. */
  cooldown?: number
  /** The longest wait for a fetch, or for a callback such as a check. Default 5. */
  timeout?: number
}

/** What a verifier needs to know: whom it believes, where it keeps its counts, and whom it tells. */
export interface VerifierOptions<Native = Request> {
  /**
   * The public URL that agents call, with any path prefix that a proxy strips. With a list, `Host` picks the
   * entry. `'loopback'` accepts any loopback host, for development. Default: `AGENT_TRUST_ORIGIN`.
   */
  origin?: string | readonly string[]
  /** Default: the comma-separated URLs in `AGENT_TRUST_ISSUERS`. */
  issuers?: readonly IssuerOptions[]
  formats?: readonly Format[]
  policy?: Policy | readonly Policy[]
  /** These run once per request. */
  checks?: readonly Check[]
  /** Default `'enforce'`. */
  mode?: Mode
  /** Default: one memory store per process. */
  store?: Store
  /** Told once per request, on refusal or when the response ends. Its failure harms no request. */
  onDecision?: ((decision: Decision) => unknown) | readonly ((decision: Decision) => unknown)[]
  logger?: Logger
  /** The input of the `networks` and `countries` limits, which refuse without it. */
  client?: (native: Native) => Client
  /** Passes a bodiless CORS preflight on, with no agent. Anyone can forge one. */
  passPreflight?: boolean
  /**
   * Admits an agent's request although a header such as `X-HTTP-Method-Override` names another method than the one
   * that the guard judges. Set it only if nothing behind the guard acts on those headers.
   */
  allowMethodOverride?: boolean
  /**
   * For a host that spells the query anew before the guard sees it, as Next.js and API Gateway do. If the signature
   * does not fit the received query, it may fit the one in `Agent-Signature-Query`, which must decode to the same
   * names and values.
   */
  rebuiltQuery?: boolean
  /**
   * Adds `signatureBase` to the problem when a signature does not match: the text that the verifier expected. Only
   * derived components and content headers show their values.
   */
  debug?: boolean
  /** Where a refused agent can enrol. Sent as `helpUrl` in a 401 or 403. */
  helpUrl?: string
  /**
   * Tells strangers how to get in. The guard serves an RFC 9728 document that names the issuers, the formats and the
   * URL `enrol`, each 401 links to it, and a `credential_missing` problem says what the route requires.
   */
  advertise?: boolean | { enrol?: string }
  /** Turns a refusal into the API's own JSON error envelope. */
  refusalBody?: (problem: Problem) => unknown
  cache?: CacheOptions
  /**
   * The heap that verified tokens may take, in bytes. Chains, and each format, may take as much again. The default of
   * 96 MiB spares the signature checks of about 170,000 tokens.
   */
  maxCacheBytes?: number
  /** Used for every outbound call. */
  fetch?: typeof fetch
  /** Milliseconds since the epoch. Drives every age and window. */
  now?: () => number
  /** Seconds. Default 5. */
  clockTolerance?: number
  /** Default 1 MiB, or on Fastify the route's own limit. */
  maxBodyBytes?: number
}
