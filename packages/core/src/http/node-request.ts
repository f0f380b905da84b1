import type { IncomingHttpHeaders, OutgoingHttpHeader } from 'node:http'
import type { Socket } from 'node:net'
import type { Readable } from 'node:stream'
import type { Incoming } from '../pipeline/incoming.js'
import { closeVisit } from '../pipeline/report.js'
import type { Visit } from '../pipeline/visit.js'
import { NodeBody } from './node-body.js'

/** What HTTP/1, HTTP/2 and injected requests have in common. */
export interface NodeRequest extends Readable {
  method?: string | undefined
  url?: string | undefined
  headers: IncomingHttpHeaders
  socket: unknown
  aborted?: boolean
  stream?: { endAfterHeaders?: boolean }
}

export interface NodeResponse {
  statusCode: number
  headersSent: boolean
  writableEnded: boolean
  destroyed?: boolean
  /** `null` while it waits behind an earlier response of a pipelined connection. */
  socket?: unknown
  stream?: { destroyed: boolean; once(event: 'finish', listener: () => void): unknown }
  getHeader(name: string): OutgoingHttpHeader | undefined
  setHeader(name: string, value: string): unknown
  removeHeader(name: string): void
  once(event: 'finish' | 'close', listener: () => void): unknown
}

function fieldValue(value: unknown): string | null {
  if (typeof value === 'string') return value
  if (typeof value === 'number') return String(value)
  return Array.isArray(value) ? value.join(', ') : null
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

/** Decided by framing, not by method: Express parses the body of a GET. */
export function hasNodeBody({ headers, stream }: NodeRequest): boolean {
  if (stream?.endAfterHeaders !== undefined) return !stream.endAfterHeaders
  if (headers['transfer-encoding'] !== undefined) return true
  // An injected request may stream a body with no framing, and a parser goes by its type.
  return headers['content-length'] === undefined
    ? headers['content-type'] !== undefined
    : headers['content-length'] !== '0'
}

export interface NodeExchange {
  framework: Incoming['framework']
  native: unknown
  request: NodeRequest
  response: NodeResponse
  /** As received, before any mount or rewrite changed it. */
  target: string
  /** Names the fix for a body that was spent before the guard. */
  advice: string
}

export class NodeIncoming implements Incoming {
  readonly framework: Incoming['framework']
  readonly native: unknown
  readonly method: string
  readonly target: string
  readonly headers: NodeHeaders
  readonly #exchange: NodeExchange
  #body: NodeBody | undefined

  constructor(exchange: NodeExchange) {
    this.framework = exchange.framework
    this.native = exchange.native
    this.method = exchange.request.method ?? 'GET'
    this.target = exchange.target
    this.headers = new NodeHeaders(exchange.request.headers)
    this.#exchange = exchange
  }

  get host(): string {
    return this.headers.get(':authority') ?? this.headers.get('host') ?? ''
  }

  get hasBody(): boolean {
    return hasNodeBody(this.#exchange.request)
  }

  get socket(): unknown {
    return this.#exchange.request.socket
  }

  readBody(limit: number): Promise<Uint8Array> {
    const { request, response, advice } = this.#exchange
    this.#body ??= new NodeBody(request, advice)
    return this.#body.read(limit).catch((refusal) => {
      // Node drains only a body that nobody began to read. Without this the connection would stall.
      // An HTTP/2 response does not finish until its request has, so there it is the stream that tells.
      const sender = response.stream ?? response
      sender.once('finish', () => request.resume())
      throw refusal
    })
  }
}

const queues = new WeakMap<Socket, Set<() => void>>()

/** A response that is still queued when its connection closes emits nothing. One listener serves them all. */
function watchQueued(connection: Socket, response: NodeResponse, end: () => void): void {
  const queue = queues.get(connection) ?? new Set()
  if (!queues.has(connection)) {
    queues.set(connection, queue)
    connection.once('close', () => {
      for (const waiting of queue) waiting()
    })
  }
  queue.add(end)
  response.once('close', () => queue.delete(end))
}

/** Ends the visit when the response does, if anything is waiting for that. */
export function watchResponse(visit: Visit, response: NodeResponse): void {
  if (visit.watched || visit.closed || !visit.awaitsResponse) return
  visit.watched = true
  const end = (): void => {
    const headers = { get: (name: string) => fieldValue(response.getHeader(name)) }
    void closeVisit(visit, response.writableEnded ? { status: response.statusCode, headers } : undefined)
  }
  const queuedOn = response.socket === null ? (visit.incoming.socket as Socket | undefined) : undefined
  if (response.destroyed || response.stream?.destroyed || queuedOn?.destroyed) {
    void closeVisit(visit)
    return
  }
  if (!response.headersSent) {
    // Node remembers the headers given to `writeHead` only if one has been set before.
    response.setHeader('x-trustlatch', '')
    response.removeHeader('x-trustlatch')
  }
  response.once('finish', end)
  response.once('close', end)
  // A mocked request may have a plain object for a socket.
  if (queuedOn?.once) watchQueued(queuedOn, response, end)
}
