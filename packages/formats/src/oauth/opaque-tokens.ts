import type { Async } from '@trustlatch/core'
import { type FormatContext, Refusal, refuse } from '@trustlatch/core/extend'
import {
  andThen,
  type CredentialCache,
  createCredentialCache,
  invalidCredential,
  readValidity,
  sha256,
  withTimeout,
} from '@trustlatch/core/internal'
import { LRUCache } from 'lru-cache'
import {
  type AccessToken,
  assertAccessToken,
  type Claims,
  type TokenSource,
  toAccessToken,
} from './access-token.js'
import { CallBudget } from './call-budget.js'
import { IntrospectionEndpoint, ISSUER_UNAVAILABLE } from './introspection-endpoint.js'
import type { IntrospectionSettings } from './options.js'

/** RFC 6750's `b64token`, with the further marks that some issuers use. */
const TOKEN_SHAPE = /^[\w.~+/=:|!*-]{1,4096}$/

const MAX_REFUSALS = 10_000
/** How long a refusal is repeated without asking again. An outage is retried sooner, as its `Retry-After` says. */
const REFUSAL_MS = 10_000
const OUTAGE_MS = 1000

const INACTIVE = invalidCredential('The issuer says that the token is not active. Get a new one.')
const REVOKED = refuse('revoked', 'The token has been revoked. Get a new one.')
const TOO_MANY_UNKNOWN = refuse(
  'status_unavailable',
  'This API is being sent too many unknown tokens to ask the issuer about this one. Try again shortly.',
)

/**
 * Opaque access tokens, which only their issuer can read. They are known here by their hash alone.
 *
 * Any stranger can make up a token, so calls about unknown ones come out of a budget. A token that was active at the
 * last call needs none, and so a flood of junk does not turn away the callers who are already in.
 */
export class OpaqueTokens implements TokenSource {
  readonly #context: FormatContext
  readonly #issuer: string
  readonly #maxAgeMs: number
  readonly #endpoint: IntrospectionEndpoint
  readonly #budget: CallBudget
  readonly #active: CredentialCache<{ accessToken: AccessToken; askedAt: number }>
  readonly #refused = new LRUCache<string, { refusal: Refusal; at: number }>({ max: MAX_REFUSALS })
  readonly #calls = new Map<string, Promise<AccessToken>>()

  constructor(issuer: string, settings: IntrospectionSettings, context: FormatContext) {
    this.#context = context
    this.#active = createCredentialCache(context)
    this.#issuer = issuer
    this.#maxAgeMs = settings.maxAgeMs
    this.#endpoint = new IntrospectionEndpoint(issuer, settings, context)
    this.#budget = new CallBudget(context.now)
  }

  verify(token: string): Async<AccessToken> {
    return andThen(sha256(token), (hash) => {
      const known = this.#active.get(hash)
      if (known && (this.#isYounger(known.askedAt, this.#maxAgeMs) || this.#hasExpired(known.accessToken))) {
        return known.accessToken
      }
      const refused = this.#refused.get(hash)
      if (refused && this.#isYounger(refused.at, refused.refusal.status === 503 ? OUTAGE_MS : REFUSAL_MS)) {
        throw refused.refusal
      }
      return this.#shareCall(token, hash, known !== undefined)
    })
  }

  /** A clock that was set back must not make an answer last. */
  #isYounger(time: number, maxAgeMs: number): boolean {
    const age = this.#context.now() - time
    return age >= 0 && age < maxAgeMs
  }

  /** The issuer need not be asked about a token that will be refused for its date. */
  #hasExpired({ expiresAt }: AccessToken): boolean {
    return this.#context.now() >= expiresAt * 1000 + this.#context.tolerance
  }

  async #shareCall(token: string, hash: string, wasActive: boolean): Promise<AccessToken> {
    let call = this.#calls.get(hash)
    if (!call) {
      if (!TOKEN_SHAPE.test(token)) throw invalidCredential('The bearer token is malformed.')
      if (!wasActive && !this.#budget.take()) throw TOO_MANY_UNKNOWN
      call = this.#ask(token, hash, wasActive)
      this.#calls.set(hash, call)
    }
    try {
      // Each waiter has its own deadline, since on edge runtimes a call dies silently with the request that began it.
      // It allows for discovery and then the call itself.
      return await withTimeout(call, 2 * this.#context.timeout + 100)
    } catch (error) {
      throw error instanceof Refusal ? error : ISSUER_UNAVAILABLE
    } finally {
      if (this.#calls.get(hash) === call) this.#calls.delete(hash)
    }
  }

  async #ask(token: string, hash: string, wasActive: boolean): Promise<AccessToken> {
    const askedAt = this.#context.now()
    try {
      const answer = await this.#endpoint.ask(token)
      if (!answer.active) throw wasActive ? REVOKED : INACTIVE
      const accessToken = this.#read(answer, token, hash)
      this.#active.set(hash, { accessToken, askedAt })
      if (!wasActive) this.#budget.giveBack()
      return accessToken
    } catch (error) {
      if (error instanceof Refusal) {
        if (error.status !== 503) this.#active.delete(hash)
        this.#refused.set(hash, { refusal: error, at: this.#context.now() })
      }
      throw error
    }
  }

  #read(answer: Claims, token: string, hash: string): AccessToken {
    // Some issuers write `null` for each member that they do not know. Some repeat the token, often as its `jti`, and
    // from `agent.claims` it would reach every log of decisions.
    const claims = Object.fromEntries(
      Object.entries(answer).filter(([, value]) => value !== null && value !== token),
    )
    if (claims.iss !== undefined && claims.iss !== this.#issuer) {
      throw refuse('issuer_unknown', "This API does not accept tokens from the token's issuer.")
    }
    assertAccessToken(claims)
    // Unlike a JWT, an opaque token needs no `exp`, since the issuer is asked about it again and again.
    const validity = readValidity({ exp: 0, ...claims })
    if (claims.exp === undefined) validity.expiresAt = Number.POSITIVE_INFINITY
    const accessToken = toAccessToken(claims, { id: hash, hash }, validity)
    // An issuer reports a refresh token as active too. Often the only sign of one is that the answer has neither an
    // audience nor a token type.
    if (!accessToken.audience && (claims.token_type ?? claims.token_use) === undefined) {
      throw invalidCredential('The issuer does not say that this is an access token for this API.')
    }
    return accessToken
  }
}
