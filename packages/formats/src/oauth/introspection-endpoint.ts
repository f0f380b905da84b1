import type { Async } from '@trustlatch/core'
import { type FormatContext, Refusal, refuse } from '@trustlatch/core/extend'
import {
  describeError,
  discoverUrl,
  parseJsonObject,
  RemoteDocument,
  readCapped,
  withTimeout,
} from '@trustlatch/core/internal'
import type { Claims } from './access-token.js'
import type { IntrospectionSettings } from './options.js'

const MAX_ANSWER_BYTES = 64 * 1024

/** RFC 7662 asks for `active: false`, but some issuers answer a token that they cannot read with a 400 and one of these. */
const TOKEN_ERRORS: readonly unknown[] = ['unsupported_token_type', 'invalid_token']

export const ISSUER_UNAVAILABLE = refuse(
  'status_unavailable',
  'This API could not ask the issuer about the token. Try again shortly.',
)

/** An issuer's introspection endpoint (RFC 7662). */
export class IntrospectionEndpoint {
  readonly #context: FormatContext
  readonly #issuer: string
  readonly #authorization: string
  readonly #url: { get(): Async<string> }
  #loggedAt = Number.NEGATIVE_INFINITY

  constructor(issuer: string, { url, authorization }: IntrospectionSettings, context: FormatContext) {
    this.#context = context
    this.#issuer = issuer
    this.#authorization = authorization
    this.#url =
      url === undefined
        ? new RemoteDocument(context, {
            subject: "the issuer's metadata",
            url: issuer,
            code: 'status_unavailable',
            maxAge: () => context.keysMaxAge,
            stale: context.keysStale,
            load: (download) => discoverUrl(download, issuer, 'introspection_endpoint'),
          })
        : { get: () => url }
  }

  /** The issuer's answer, whose `active` is a boolean. Anything else is an outage, and refuses with a 503. */
  async ask(token: string): Promise<Claims> {
    const { timeout, cooldown, now, log } = this.#context
    const abort = new AbortController()
    try {
      return await withTimeout(this.#post(await this.#url.get(), token, abort.signal), timeout)
    } catch (error) {
      abort.abort()
      if (error instanceof Refusal) throw error
      if (Math.abs(now() - this.#loggedAt) >= cooldown) {
        this.#loggedAt = now()
        log('error', 'could not introspect a token', { issuer: this.#issuer, error: describeError(error) })
      }
      throw ISSUER_UNAVAILABLE
    }
  }

  async #post(url: string, token: string, signal: AbortSignal): Promise<Claims> {
    // Some runtimes refuse a `fetch` that is called as a method of another object.
    const { fetch } = this.#context
    const { status, body } = await fetch(url, {
      method: 'POST',
      headers: {
        accept: 'application/json',
        authorization: this.#authorization,
        'content-type': 'application/x-www-form-urlencoded',
      },
      body: new URLSearchParams({ token, token_type_hint: 'access_token' }).toString(),
      // A redirect would take the token and the API's secret to another address.
      redirect: 'manual',
      signal,
    })
    if (status === 401 || status === 403) {
      this.#context.warn(
        `${this.#issuer} does not let this API introspect tokens. Check introspection.clientId and clientSecret`,
      )
    }
    if ((status !== 200 && status !== 400) || !body) {
      body?.cancel().catch(() => {})
      throw new Error(`the server answered ${status}`)
    }
    const answer = parseJsonObject(await readCapped(body, MAX_ANSWER_BYTES))
    if (status === 400) {
      if (TOKEN_ERRORS.includes(answer?.error)) return { active: false }
      throw new Error('the server answered 400')
    }
    if (typeof answer?.active === 'boolean') return answer
    throw new Error(
      `the answer is not a JSON object of at most ${MAX_ANSWER_BYTES} bytes with a boolean "active"`,
    )
  }
}
