import type { Jwk } from '@trustlatch/core'
import {
  assertOption,
  checkKeys,
  checkTypes,
  isFiniteNumber,
  type OutgoingRequest,
  type Presenter,
  PrivateKey,
  parseUrl,
  signRequest,
  TOKEN_HEADER,
} from '@trustlatch/core/internal'
import { MAX_WAIT_SECONDS } from './approval.js'
import { authorityTokens } from './authority.js'
import { type DelegateOptions, delegate } from './delegate.js'
import { withNewToken } from './retry.js'
import { signedFetch } from './signed-fetch.js'
import { type TokenSource, tokenSource } from './token-source.js'

/** The credential and key of an agent, and how it calls. */
export interface AgentIdentityOptions {
  /** A token or chain, or a function that gets one. Its result is kept until shortly before it expires. */
  trustToken?: string | (() => string | Promise<string>)
  /** The key that the token is bound to. Without it the token is sent as a bearer token. */
  privateJwk?: Jwk
  /** The URL of an authority from which the agent gets and renews its tokens. Use it in place of `trustToken`. */
  authority?: string
  /** The id that `authority` gave the agent. */
  id?: string
  /** A credential of another format, as that format's module makes it. Use it in place of `trustToken`. */
  credential?: object
  /**
   * Seconds for which `fetch` repeats a request that waits for a person's approval, as `Retry-After` says. It then
   * gives the last reply. Default 0, and at most a day.
   */
  waitForApproval?: number
  /** Replaces the transport. */
  fetch?: typeof fetch
  /** Replaces the clock. Milliseconds since the epoch. */
  now?: () => number
}

/** One request that another HTTP client will send. */
export interface SignOptions {
  /** Default `'GET'`. */
  method?: string
  /** The whole URL, with its query. It is signed as `new URL(url)` spells it. */
  url: string | URL
  headers?: RequestInit['headers']
  /** Exactly what will be sent. */
  body?: string | Uint8Array | ArrayBuffer | URLSearchParams | null
}

/** The bytes of a body. It also sets the `Content-Type` that `fetch` would add, which has to be signed too. */
async function encodeBody(body: NonNullable<SignOptions['body']>, headers: Headers): Promise<Uint8Array> {
  const encoded = new Response(body as ConstructorParameters<typeof Response>[0])
  // Bytes have no type, although the `Response` that Hono's Node server puts in place of the global one gives them one.
  const isBytes = ArrayBuffer.isView(body) || body instanceof ArrayBuffer
  const type = isBytes ? null : encoded.headers.get('content-type')
  if (type !== null && !headers.has('content-type')) headers.set('content-type', type)
  return new Uint8Array(await encoded.arrayBuffer())
}

/**
 * An agent's credential and key, and the calls that it makes with them. Logging this object shows neither secret.
 *
 * ```ts
 * const agent = new AgentIdentity({ trustToken, privateJwk })
 * const response = await agent.fetch('https://api.example.com/invoices')
 * ```
 */
export class AgentIdentity {
  /**
   * `fetch`, with the credential and a signature of the bytes that are really sent. It signs again on a same-origin
   * redirect, and carries no credential to another origin. It can be passed around unbound.
   * With `authority`, a request whose token an API refuses is sent once more with a new one.
   */
  readonly fetch: typeof fetch
  readonly #token: TokenSource | undefined
  readonly #key: PrivateKey | undefined
  readonly #presenter: Presenter | undefined
  readonly #now: () => number

  constructor(options: AgentIdentityOptions) {
    checkKeys(
      options,
      ['trustToken', 'privateJwk', 'authority', 'id', 'credential', 'waitForApproval', 'fetch', 'now'],
      'the options of AgentIdentity',
    )
    checkTypes(options, 'function', ['fetch', 'now'])
    const { trustToken, privateJwk, credential, authority, id, waitForApproval = 0 } = options
    assertOption(
      isFiniteNumber(waitForApproval) && waitForApproval >= 0 && waitForApproval <= MAX_WAIT_SECONDS,
      `waitForApproval must be a number of seconds, from 0 to ${MAX_WAIT_SECONDS}`,
    )
    const renews = authority !== undefined || id !== undefined
    assertOption(
      !renews || (authority && id && privateJwk && (trustToken ?? credential) === undefined),
      'authority, id and privateJwk go together, and take the place of trustToken',
    )
    assertOption(
      trustToken ?? privateJwk ?? credential,
      'AgentIdentity needs a trustToken, and the privateJwk that it is bound to',
    )
    assertOption(
      credential === undefined ||
        (trustToken === undefined && typeof (credential as Presenter)?.present === 'function'),
      'credential must come from a module under trustlatch/formats, and takes the place of trustToken',
    )
    this.#now = options.now ?? (() => Date.now())
    this.#key = privateJwk === undefined ? undefined : new PrivateKey(privateJwk)
    const transport = options.fetch ?? ((...args) => fetch(...args))
    const source = renews
      ? authorityTokens({ authority, key: this.#key as PrivateKey, fetch: transport, now: this.#now }, id)
      : trustToken
    this.#token = source === undefined ? undefined : tokenSource(source, this.#now)
    this.#presenter = credential as Presenter | undefined
    this.fetch = signedFetch(transport, {
      present: (request) => this.#present(request),
      renew: renews
        ? (sent) =>
            withNewToken({ ...sent, now: this.#now() }, this.#token as TokenSource, this.#key as PrivateKey)
        : undefined,
      waitForApproval,
    })
  }

  /**
   * Returns the headers for one request that another client will send. They are the headers that you gave, with the
   * credential and the signature added.
   */
  async sign(options: SignOptions): Promise<Record<string, string>> {
    checkKeys(options, ['method', 'url', 'headers', 'body'], 'the options of sign')
    const { method = 'GET' } = options
    const body = options.body ?? undefined
    const url = parseUrl(String(options.url))
    assertOption(
      url,
      'sign needs the absolute URL that the API publishes, such as https://api.example.com/data',
    )
    assertOption(
      body === undefined ||
        typeof body === 'string' ||
        ArrayBuffer.isView(body) ||
        body instanceof ArrayBuffer ||
        body instanceof URLSearchParams,
      'sign needs the body as the exact text or bytes that will be sent. Use JSON.stringify, or agent.fetch',
    )
    const headers = new Headers(options.headers)
    const bytes = body === undefined ? undefined : await encodeBody(body, headers)
    await this.#present({ method: method.toUpperCase(), url, headers, body: bytes })
    return Object.fromEntries(headers)
  }

  /**
   * Signs a token with narrower rights for a delegate, and returns the chain that the delegate uses as its
   * `trustToken`. It throws instead of making a token that a verifier would refuse.
   */
  async delegate(options: DelegateOptions): Promise<string> {
    assertOption(this.#token && this.#key, 'delegate needs an agent with both a trustToken and a privateJwk')
    return delegate(await this.#token.get(), this.#key, options, this.#now())
  }

  async #present(draft: Omit<OutgoingRequest, 'now'>): Promise<void> {
    const token = await this.#token?.get()
    const request = { ...draft, now: this.#now() }
    if (this.#presenter) return this.#presenter.present(request, this.#key)
    if (token) request.headers.set(TOKEN_HEADER, token)
    if (this.#key) await signRequest(request, this.#key, token ? [TOKEN_HEADER] : [])
  }
}
