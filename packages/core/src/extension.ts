import type { KeyNetwork } from './keys/key-source.js'
import type { PublicKey } from './keys/public-key.js'
import { assertOption, checkTypes } from './lib/setup.js'
import type { ParsedLimits } from './limits/parse.js'
import type { Client } from './options.js'
import type { Origin } from './origin.js'
import { refuse } from './refusal.js'
import type { CompiledRule } from './rule.js'
import type { MatchOptions } from './signature/match.js'
import type { StatusNetwork } from './token/status-list.js'
import { assertTrustLevel } from './trust.js'
import type {
  AgentRequest,
  Async,
  CheckContext,
  Format,
  Owner,
  Person,
  Policy,
  Store,
  TrustLevel,
} from './types.js'

export const TOKEN_HEADER = 'x-agent-trust'
export const MAX_HEADER_LENGTH = 16 * 1024

/** A request, with what formats and policies may need beyond what checks see. */
export interface GuardedRequest extends AgentRequest {
  /** Says what `native` is, and whose routing rules apply. */
  readonly framework: 'express' | 'hono' | 'fastify' | 'fetch'
  /** The configured origin that the request is for. Reading it refuses a `Host` that picks none. */
  readonly origin: Origin
  /** False only if there is certainly no body. */
  readonly hasBody: boolean
  /** Node's socket, where there is one. */
  readonly socket: unknown
  /** What the `client` option says; empty without it. */
  client(): Client
}

/** A header that carries a credential or a proof. Refuses one over 16 KiB. */
export function credentialHeader(request: Pick<AgentRequest, 'headers'>, name: string): string | undefined {
  const value = request.headers.get(name) ?? undefined
  if (value !== undefined && value.length > MAX_HEADER_LENGTH) {
    throw refuse('too_large', `The ${name} header is longer than ${MAX_HEADER_LENGTH} bytes.`)
  }
  return value
}

/** One subject of a chain. */
export interface Link {
  /** With the issuer, the key of this subject's freeze, rate and spend. It becomes `id` or part of `delegatedBy`. */
  id: string
  limits?: ParsedLimits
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

export type Proof =
  /**
   * The core demands an `Agent-Signature` by `key` that covers `headers`. If there is no key or no signature,
   * it refuses, unless the format has `allowUnbound`.
   */
  | { kind: 'signature'; key: PublicKey | undefined; headers: readonly string[] }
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

export interface Presentation {
  credential: Credential
  proof: Proof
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
  /** Runs a user's callback, and refuses with `check_unavailable` if it throws, or takes too long unexcused. */
  call<T>(what: string, callback: () => Async<T>, excused?: () => boolean): Async<T>
}

/** A format at work in one verifier. It refuses by throwing; any other throw counts as `credential_invalid`. */
export interface FormatReader {
  /** Whether an `X-Agent-Trust` value is this format's, by its `typ`, `cty`, `vct` or shape. */
  claims?(token: string): boolean
  /** Whether a credential of this format is in some other header. */
  detect?(request: GuardedRequest): boolean
  /** Asked only when no format has detected anything, for a header that several share. */
  detectLast?(request: GuardedRequest): boolean
  /** Verifies the credential, and judges its time, revocation and any constraint that is not a limit. */
  read(request: GuardedRequest): Async<Presentation>
  /** Served without a credential, by `'METHOD /path'`. */
  endpoints?: Record<string, (request: GuardedRequest) => Async<Reply>>
}

export interface FormatDefinition {
  /** Becomes `agent.format`. */
  name: string
  maxTrust?: TrustLevel | undefined
  allowUnbound?: boolean | undefined
  /** Set by a format that never reads `request.origin`. */
  needsNoOrigin?: boolean
  /** Called once per verifier, which so gets caches of its own. */
  open(context: FormatContext): FormatReader
}

/** Rules that must all pass, of which one list must. An empty list of rules lets anyone in. */
export type Alternatives = readonly (readonly CompiledRule[])[]

/**
 * `undefined` for a request that the policy does not know, and `'public'` for one that it does not gate.
 * A function is called once the caller is verified, and so is the place to read the body.
 */
export type PolicyMatch =
  | undefined
  | 'public'
  | Alternatives
  | ((context: CheckContext, floor: readonly CompiledRule[]) => Async<Alternatives>)

export interface PolicyDefinition {
  match(request: GuardedRequest): Async<PolicyMatch>
  /** Rules that the policy can give, so that a mistake in them shows at set-up. */
  rules?: readonly CompiledRule[]
  /** Makes public a request that no policy of the list knows. */
  passesUnknown?: boolean
}

const formats = new WeakMap<object, FormatDefinition>()
const policies = new WeakMap<object, PolicyDefinition>()

export function defineFormat(definition: FormatDefinition): Format {
  if (definition.maxTrust !== undefined) assertTrustLevel(definition.maxTrust, 'maxTrust')
  checkTypes(definition, 'boolean', ['allowUnbound'])
  const format = Object.freeze({ name: definition.name })
  formats.set(format, definition)
  return format as unknown as Format
}

/** `members` are what users see of the policy. */
export function definePolicy<T extends object = object>(
  definition: PolicyDefinition,
  members?: T,
): Policy & T {
  const policy = Object.freeze({ ...members })
  policies.set(policy, definition)
  return policy as unknown as Policy & T
}

export function formatDefinition(format: Format): FormatDefinition {
  const definition = formats.get(format)
  assertOption(
    definition,
    'each of formats must be the result of a factory under trustlatch/formats, from this install',
  )
  return definition
}

export function policyDefinition(policy: Policy): PolicyDefinition {
  const definition = policies.get(policy)
  assertOption(
    definition,
    'policy must be the result of mcpPolicy(), or the "policy" member of fromOpenApi()',
  )
  return definition
}
