import type { IncomingHttpHeaders } from 'node:http'
import type { Readable } from 'node:stream'
import type { Exchange, Router } from '../exchange.js'
import { utf8 } from '../lib/encoding.js'
import { serverlessHost } from '../lib/host.js'
import { pathOf } from '../lib/url.js'
import type { ResponseSummary } from '../types.js'
import { bodyInflated } from './body.js'
import { bodyOf, NodeBody, reopenBody, tapBody } from './node-body.js'
import { fieldValue, holdEnd, type NodeResponse, watchEnd, watchHead } from './node-response.js'
import { tapResponseText } from './response-text.js'

/** What HTTP/1, HTTP/2 and injected requests have in common. */
export interface NodeRequest extends Readable {
  method?: string | undefined
  url?: string | undefined
  headers: IncomingHttpHeaders
  socket: unknown
  aborted?: boolean
  /** Where a host that has read the body keeps its exact bytes. */
  rawBody?: unknown
  stream?: { endAfterHeaders?: boolean }
}

/** What {@link fromNode} may be told besides the request and the response. */
export interface NodeOptions {
  /** What the callbacks of rules are given. Default: the request. */
  native?: object
  /** The path and query as they arrived, before any mount or rewrite. Default: the request's `url`. */
  target?: string | undefined
  /** The method as it arrived, before any override. Default: the request's `method`. */
  method?: string | undefined
  /** Default: one that has the request's `method` and `url` at each moment, and knows no routes. */
  router?: Router
  /** The framework's own limit on this route's body, in bytes. */
  bodyLimit?: number | undefined
  /** The bytes of a body that a parser has read, if it kept them. Default: the request's `rawBody`. */
  rawBody?: unknown
  /** Names the fix for a body that was read before the guard. */
  advice?: string
}

class NodeHeaders {
  readonly #fields: IncomingHttpHeaders

  constructor(fields: IncomingHttpHeaders) {
    this.#fields = fields
  }

  get(name: string): string | null {
    return fieldValue(this.#fields[name.toLowerCase()])
  }
}

class NodeRouter implements Router {
  readonly #request: NodeRequest

  constructor(request: NodeRequest) {
    this.#request = request
  }

  get method(): string {
    return this.#request.method ?? 'GET'
  }

  get path(): string {
    return pathOf(this.#request.url ?? '/')
  }
}

class NodeExchange implements Exchange {
  readonly native: object
  readonly method: string
  readonly target: string
  readonly headers: NodeHeaders
  readonly router: Router
  readonly #request: NodeRequest
  readonly #response: NodeResponse
  readonly #options: NodeOptions
  #body: NodeBody | undefined

  constructor(request: NodeRequest, response: NodeResponse, options: NodeOptions) {
    this.native = options.native ?? request
    this.method = options.method ?? request.method ?? 'GET'
    this.target = options.target ?? request.url ?? '/'
    this.headers = new NodeHeaders(request.headers)
    this.router = options.router ?? new NodeRouter(request)
    this.#request = request
    this.#response = response
    this.#options = options
  }

  get host(): string {
    return this.headers.get(':authority') ?? this.headers.get('host') ?? ''
  }

  /** The framing decides, and not the method, because some parsers read the body of a GET. */
  get hasBody(): boolean {
    const { headers, stream } = this.#request
    if (stream?.endAfterHeaders !== undefined) return !stream.endAfterHeaders
    if (headers['transfer-encoding'] !== undefined) return true
    // An injected request may stream a body with no framing, and a parser goes by its type.
    const length = this.headers.get('content-length')
    return length === null ? headers['content-type'] !== undefined : length !== '0'
  }

  get bodyLimit(): number | undefined {
    return this.#options.bodyLimit
  }

  get socket(): unknown {
    return this.#request.socket
  }

  get hasResponded(): boolean {
    return this.#response.headersSent
  }

  readBody(limit: number): Promise<Uint8Array> {
    const { advice = 'Mount the guard before the body parser' } = this.#options
    this.#body ??= new NodeBody(bodyOf(this.#request), advice, () => this.#keptBody())
    return this.#body.read(limit).catch((refusal) => {
      // Node drains only a body that nobody began to read. Without this the connection would stall.
      // An HTTP/2 response does not finish until its request has, so there it is the stream that tells.
      const sender = this.#response.stream ?? this.#response
      sender.once('finish', () => this.#request.resume())
      throw refusal
    })
  }

  keepBody(limit: number): void {
    if (!this.hasBody) return
    reopenBody(this.#request)
    tapBody(bodyOf(this.#request), limit)
  }

  onEnd(listener: (response?: ResponseSummary) => Promise<void>): void {
    watchEnd(this.#response, this.#request.socket, listener)
    if (this.#pausesOnAnswer) holdEnd(this.#response, listener)
  }

  keepResponseText(): void {
    tapResponseText(this.#response)
  }

  keepAlive(work: Promise<void>): Promise<void> | void {
    if (this.#pausesOnAnswer) return work
  }

  onHead(listener: (head: ResponseSummary) => void): void {
    watchHead(this.#response, listener)
  }

  /** Whether work that is left when the response ends may never be done. */
  get #pausesOnAnswer(): boolean {
    // The adapters for Lambda make a request out of an event, and give it a stand-in for a socket.
    const isMadeUp = !this.#request.stream && !('localPort' in Object(this.#request.socket))
    // Google's functions-framework sets this mark on every response.
    const { locals } = this.#response as { locals?: { functionExecutionFinished?: boolean } }
    return isMadeUp || locals?.functionExecutionFinished !== undefined || serverlessHost() !== undefined
  }

  /** The body as it arrived, if whoever read it first has kept it. */
  #keptBody(): Uint8Array | undefined {
    const kept = this.#options.rawBody ?? this.#request.rawBody
    const length = Number(this.headers.get('content-length') ?? Number.NaN)
    if (typeof kept === 'string') {
      // Decoding may have dropped or replaced bytes.
      const bytes = utf8(kept)
      return bytes.length === length ? bytes : undefined
    }
    if (!(kept instanceof Uint8Array)) return undefined
    // Express's parsers keep a compressed body only as they have inflated it.
    const isCompressed = (this.headers.get('content-encoding') ?? 'identity').toLowerCase() !== 'identity'
    if (isCompressed && kept.length !== length) throw bodyInflated()
    return kept
  }
}

/**
 * Hands a request of Node's HTTP/1 or HTTP/2 server to a guard. The guard watches the response by itself, and puts
 * back whatever it reads of the body.
 */
export function fromNode(request: NodeRequest, response: NodeResponse, options: NodeOptions = {}): Exchange {
  return new NodeExchange(request, response, options)
}
