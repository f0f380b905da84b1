import type { IncomingMessage, ServerResponse } from 'node:http'
import type { ResponseSummary } from '@trustlatch/core'
import { type Exchange, fromNode, type Route, type Router } from '@trustlatch/core/extend'
import { pathOf } from '@trustlatch/core/internal'
import { withoutSuffix } from '../rules/spellings.js'

/** One wildcard stands for all of the upstream's routes, so a policy trusts only the spelling that it knows. */
const UNKNOWN_ROUTES: readonly Route[] = [{ templates: [], wildcard: true, passesOn: true }]

/** What policies are told of the upstream's router: that it may do anything that some router does. */
class UnknownRouter implements Router {
  readonly isLenient = true
  readonly #request: ProxyRequest

  constructor(request: ProxyRequest) {
    this.#request = request
  }

  get method(): string {
    return this.#request.method
  }

  get path(): string {
    return withoutSuffix(this.#request.path)
  }

  routes(): readonly Route[] {
    return UNKNOWN_ROUTES
  }

  pattern(): string | undefined {
    return this.#request.pattern
  }
}

/** One request on its way through the proxy. It is the `native` that the callbacks of rules are given. */
export class ProxyRequest {
  readonly method: string
  /** The path and query, as they arrived. */
  readonly target: string
  readonly path: string
  readonly exchange: Exchange
  /** The `path` of the configured route that fits, once it is known. */
  pattern: string | undefined
  #ended: Promise<ResponseSummary | undefined> | undefined

  constructor(
    readonly incoming: IncomingMessage,
    readonly response: ServerResponse,
  ) {
    this.method = incoming.method ?? 'GET'
    this.target = incoming.url ?? '/'
    this.path = pathOf(this.target)
    this.exchange = fromNode(incoming, response, { native: this, router: new UnknownRouter(this) })
  }

  /** Settles when the response has ended, with nothing if the caller went away. */
  get ended(): Promise<ResponseSummary | undefined> {
    this.#ended ??= new Promise((resolve) => this.exchange.onEnd?.(async (summary) => resolve(summary)))
    return this.#ended
  }

  /** Without its `?`. */
  get query(): string {
    return this.target.slice(this.path.length + 1)
  }

  /** Whether the framing announces a body. */
  get hasBody(): boolean {
    const { headers } = this.incoming
    return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0
  }

  /** Whether the body has a `Content-Encoding`, such as gzip. */
  get isCompressed(): boolean {
    return (this.incoming.headers['content-encoding'] ?? 'identity').toLowerCase() !== 'identity'
  }

  /** The body, or `undefined` if it has more than `maxBytes`. */
  readBodyIfSmall(maxBytes: number): Promise<Uint8Array | undefined> {
    return this.exchange.readBody(maxBytes).catch((refusal) => {
      if (refusal?.code !== 'too_large') throw refusal
      return undefined
    })
  }
}
