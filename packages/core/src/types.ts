import type { JWK } from 'jose'

export type { Async } from './lib/async.js'
export type { Store, StoreItem } from './store/types.js'

/** A JSON Web Key (RFC 7517). */
export type Jwk = JWK

/** L0 unknown, L1 identified, L2 may write, L3 may execute and pay, L4 full. */
export type TrustLevel = 'L0' | 'L1' | 'L2' | 'L3' | 'L4'

/** What an agent may use up. Amounts are decimal strings, and need `currency`. */
export interface Limits {
  currency?: string
  /** The most that one call may spend. */
  maxAmount?: string
  /** The most that may be spent in one UTC day. */
  dailyAmount?: string
  /** The most that may be spent in one UTC calendar month. */
  monthlyAmount?: string
  /** A call that spends more than this waits for `verifier.approve`. */
  approvalAbove?: string
  /** Calls per fixed window, aligned to the epoch. */
  rate?: { max: number; perSeconds: number }
  /** Calls per token; in a rule, per agent. */
  maxUses?: number
  /** `HH:MM`, end excluded, may wrap midnight. `days` are 1 (Monday) to 7, by the calendar at the call. */
  hours?: { from: string; to: string; timeZone?: string; days?: readonly number[] }
  /** CIDRs that the caller's address must lie in. Needs the verifier's `client`. */
  networks?: readonly string[]
  /** ISO 3166-1 alpha-2 codes. Needs the verifier's `client`. */
  countries?: readonly string[]
}

/** The limits of a rule, which may also say whose counters they use. */
export interface RuleLimits extends Limits {
  /** Rules with one name share their counters, and other rules do not. The counts survive a change of the numbers. */
  name?: string
  /**
   * Whom the limits count for: the agent together with its person (the default), the agent over all its people, or
   * the person over all their agents. For an agent that acts for nobody, all three mean the agent.
   */
  per?: 'pair' | 'agent' | 'person'
}

/** The person for whom an agent acts, as the agent's issuer names them. */
export interface Person {
  readonly id: string
}

/** The organisation that runs an agent. */
export interface Owner {
  readonly id: string
  readonly name?: string
  readonly domain?: string
}

/** A verified caller. Deeply frozen. */
export interface Agent {
  /** Unique only together with `issuer`. A delegate's is the chain's subjects joined by `>`. */
  readonly id: string
  /** Who vouches for the agent, as it is written in the configuration. */
  readonly issuer: string
  /** The kind of credential: `'agent-trust'`, or the name of an entry of `formats`. */
  readonly format: string
  readonly trustLevel: TrustLevel
  readonly score?: number
  readonly scopes: readonly string[]
  /** The limits of the last link. Those of its ancestors apply too. */
  readonly limits: Readonly<Limits>
  /** CAIP-10 accounts that the agent may pay from. */
  readonly wallets: readonly string[]
  /** The RFC 7638 thumbprint of the key that was proved. */
  readonly keyId?: string
  /** The ancestors' ids, root first. */
  readonly delegatedBy: readonly string[]
  /** The person for whom the agent acts. It is absent when the credential names nobody. */
  readonly onBehalfOf?: Person
  /** The organisation that runs the agent. It is absent when the credential names none. */
  readonly owner?: Owner
  /** Unix seconds. */
  readonly expiresAt?: number
  /** The root credential's claims. */
  readonly claims: Readonly<Record<string, unknown>>
  /** `'signature'` covers the whole request, `'possession'` proves the key only, `'bearer'` proves nothing. */
  readonly proof: 'signature' | 'possession' | 'bearer'
}

/** What a call spends. */
export interface Amount {
  value: string | number
  currency: string
}

/** An amount that a request spent. `id` is what `verifier.release` takes. */
export interface SpendRecord {
  id: string
  value: string
  currency: string
}

/** What the guards and checks found out about one request. */
export interface Locals {
  /** The request's spend, with the value in its shortest decimal form. */
  amount?: { value: string; currency: string }
  /** Names the reserved spend, for `verifier.release`. */
  spendId?: string
  /** Present when the spend needed a person's approval. */
  approval?: {
    id: string
    state: 'requested' | 'pending' | 'approved' | 'denied'
    /** Who approved or denied it, if they gave a name. */
    by?: string
    /** What the rules' `approvalDetails` gave. */
    details?: Record<string, unknown>
  }
  /** The `Content-Digest` that was signed and found to match the body. */
  contentDigest?: string
  [name: string]: unknown
}

/** A request, as it looks on every framework. */
export interface AgentRequest {
  /** The method that the router has at this moment. */
  readonly method: string
  /** Path and query as received, neither decoded nor normalised. */
  readonly target: string
  readonly headers: Pick<Headers, 'get'>
  /** The bytes as received, up to `maxBodyBytes`. The handler can still read them. */
  body(): Promise<Uint8Array>
  /** Express's `req`, Hono's `c`, Fastify's `request`, or the `Request`. */
  readonly native: unknown
}

/** The status and headers of a response. A Fetch `Response` is one. */
export interface ResponseSummary {
  status: number
  headers: Pick<Headers, 'get'>
  /** The body of a 402 to a request that carries a payment, if it has at most 16 KiB and could be read. */
  bodyText?: string | undefined
}

/** `'observe'` decides and reports, but refuses nobody. */
export type Mode = 'enforce' | 'observe'

/** Where a call comes from. */
export interface Client {
  ip?: string | undefined
  country?: string | undefined
}

/** The part of pino's interface that is used. */
export interface Logger {
  info(fields: object, message: string): void
  warn(fields: object, message: string): void
  error(fields: object, message: string): void
}

declare const opaque: unique symbol

/** A kind of credential, made by a factory under `trustlatch/formats/`. */
export interface Format {
  readonly [opaque]: 'format'
}

/** Gives the rule for each request. Made by `fromOpenApi` or `mcpPolicy`. */
export interface Policy {
  readonly [opaque]: 'policy'
}
