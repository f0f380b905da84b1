import type { GuardedRequest } from './exchange.js'
import type { KeyNetwork } from './keys/key-source.js'
import type { PublicKey } from './keys/public-key.js'
import type { CallbackRunner } from './lib/callbacks.js'
import { assertOption, checkTypes } from './lib/setup.js'
import type { Problem, Refusal } from './refusal.js'
import type { MatchOptions } from './signature/match.js'
import type { StatusNetwork } from './token/status-list-cache.js'
import { assertTrustLevel } from './trust.js'
import type { Agent, Async, Format, Limits, Owner, Person, Store, TrustLevel } from './types.js'

/** One subject of a chain. */
export interface Link {
  /** With the issuer, the key of this subject's freeze, rate and spend. It becomes `id` or part of `delegatedBy`. */
  id: string
  /** A limit that is not understood refuses the request. */
  limits?: Limits | undefined
  /** The key of `maxUses`: a hash of the token's signed content, never of its signature. */
  tokenId?: string
  /** Unix seconds. Uses are remembered until then. */
  expiresAt?: number
}

/** What a format found to be true of the caller. Giving the same object again spares rebuilding the agent. */
export interface Credential {
  /** From the configuration, never from the caller's text. */
  issuer: string
  /** Root first. The last is the caller. */
  links: readonly [Link, ...Link[]]
  trustLevel: TrustLevel
  scopes: readonly string[]
  /** The format's own rule for whether a scope is granted. Default: the native one. */
  allows?(scope: string): boolean
  score?: number | undefined
  wallets?: readonly string[]
  /** The person for whom the agent acts. */
  onBehalfOf?: Person | undefined
  /** The organisation that runs the agent. */
  owner?: Owner | undefined
  /** `'pair'` counts the links' limits for the agent together with its person. By default they count for each link. */
  limitsPer?: 'pair' | undefined
  /** For agents that cost nothing to make. All those with the same pool share one pair's limits with each person. */
  pool?: string | undefined
  /** Unix seconds. For display: the format has judged the time. */
  expiresAt?: number | undefined
  /** JSON data. It is frozen in place. */
  claims: Record<string, unknown>
}

/** A value that may be used once. */
export interface Nonce {
  /** The signer and what it signed, never the signature's bytes. */
  key: string
  /** The last millisecond at which the proof is fresh. The core judges it again, and remembers the key that long. */
  freshUntil: number
}

/** How the caller shows that a credential is its own. */
export type Proof =
  /**
   * The core demands an `Agent-Signature` by `key` that covers `headers`. If there is no key or no signature,
   * it refuses, unless the format has `allowUnbound`. `nonce` is used up together with the signature's own.
   */
  | { kind: 'signature'; key: PublicKey | undefined; headers: readonly string[]; nonce?: Nonce }
  /** The format has checked a proof of its own. `covered` names the headers that it signs. */
  | {
      kind: 'proved'
      strength: 'signature' | 'possession'
      keyId?: string
      nonce?: Nonce
      covered?: readonly string[]
    }
  /** The format accepts this credential without a proof. */
  | { kind: 'bearer' }

/** What a format read from a request. */
export interface Presentation {
  credential: Credential
  proof: Proof
  /**
   * Judges expiry and revocation again, for a guard that comes more than a second later. By default the request is
   * read again, so a format needs this only if its proof grows stale or can be checked only once.
   */
  recheck?(): Async<unknown>
}

/** A refusal that is about to be sent. */
export interface Denial {
  problem: Readonly<Problem>
  request: GuardedRequest
  /** Whether it was this format that read the request's credential. */
  isOwn: boolean
  /** The caller, if it was verified. */
  agent: Agent | undefined
  /** What the guard's rules ask for, as far as they were known when it refused. */
  required: { minTrust: TrustLevel; scopes: readonly string[] }
  /** The headers that were given to `refuse`. */
  headers: Readonly<Record<string, string>>
  /** The URL of the RFC 9728 document for this request, if the verifier serves one. */
  resourceMetadata: string | undefined
}

/** What a format adds to a refusal. */
export interface Challenge {
  /**
   * Challenges for `WWW-Authenticate`. They come before `AgentTrust`, unless the request had `X-Agent-Trust`. Where
   * several formats offer one scheme, the format that read the credential speaks for it, or else the first.
   */
  authenticate?: readonly string[]
  /** Makes these the only challenges, without `AgentTrust`, for a client that understands no longer list. */
  standsAlone?: boolean
  /** Further headers, in lower case. They replace none that the refusal has already. */
  headers?: Record<string, string>
}

/** A complete response. */
export interface Reply {
  status: number
  headers: Record<string, string>
  body: string
}

/** What a verifier shares with its formats. Times are in milliseconds. */
export interface FormatContext extends KeyNetwork, StatusNetwork, MatchOptions {
  /** Already bounded in time: it refuses with `store_unavailable` instead of throwing. */
  store: Store
  /** The store as it was given, which tells whether two verifiers share one. */
  sharedStore: Store
  /** Runs a user's callback. If that throws or takes too long, it logs why and refuses with `check_unavailable`. */
  call: CallbackRunner
  /** Reports a mistake in the set-up once, on the console if there is no logger. Pass nothing that a caller sent. */
  warn: (message: string) => void
  /** The memory that one cache of verified credentials may take, in bytes. */
  maxCacheBytes: number
}

/** A format at work in one verifier. It refuses by throwing; any other throw counts as `credential_invalid`. */
export interface FormatReader {
  /** Whether an `X-Agent-Trust` value is this format's, by its `typ`, `cty`, `vct` or shape. */
  claims?(token: string): boolean
  /** Whether a credential of this format is in some other header. */
  detect?(request: GuardedRequest): boolean
  /** Asked only when no format has detected anything, for a header that several share. */
  detectLast?(request: GuardedRequest): boolean
  /**
   * Asked when a rule needs a credential and no format has detected one. If the request has something that was meant
   * as this format's, such as a token of an unknown issuer, this gives a more exact refusal than `credential_missing`.
   */
  explainMissing?(request: GuardedRequest): Refusal | undefined
  /** Verifies the credential, and judges its time, revocation and any constraint that is not a limit. */
  read(request: GuardedRequest): Async<Presentation>
  /** Asked about every refusal of its verifier, whichever format read the request. */
  challenge?(denial: Denial): Challenge | undefined
  /** Served without a credential, by `'METHOD /path'`. */
  endpoints?: Record<string, (request: GuardedRequest) => Async<Reply>>
  /**
   * Members of the API's RFC 9728 document, which the verifier serves if any format has some. The lists of several
   * formats are joined, and any other member is kept only if all of them agree on it.
   */
  resourceMetadata?: Readonly<Record<string, unknown>>
}

/** What {@link defineFormat} takes. */
export interface FormatDefinition {
  /** Becomes `agent.format`. */
  name: string
  maxTrust?: TrustLevel | undefined
  allowUnbound?: boolean | undefined
  /** Set by a format that never reads `request.origin`. */
  needsNoOrigin?: boolean
  /** Every `issuer` that the format's credentials can have. Leave it out if they are not known at set-up. */
  issuers?: readonly string[] | undefined
  /** Set if the format reads the same tokens as an entry of the option `issuers`, which then may not name its issuers. */
  hasExclusiveIssuers?: boolean
  /** Completes "Send …" in the refusal of a caller with no credential, such as `'an API key in X-API-Key'`. */
  sentAs?: string
  /** Called once per verifier, which so gets caches of its own. */
  open(context: FormatContext): FormatReader
}

const formats = new WeakMap<object, FormatDefinition>()

/** Makes an entry for the verifier option `formats`, from a reader of one kind of credential. */
export function defineFormat(definition: FormatDefinition): Format {
  if (definition.maxTrust !== undefined) assertTrustLevel(definition.maxTrust, 'maxTrust')
  checkTypes(definition, 'boolean', ['allowUnbound'])
  const format = Object.freeze({ name: definition.name })
  formats.set(format, definition)
  return format as unknown as Format
}

export function formatDefinition(format: Format): FormatDefinition {
  const definition = formats.get(format)
  assertOption(
    definition,
    'each of formats must be the result of a factory under trustlatch/formats, or of defineFormat(), from this install',
  )
  return definition
}
