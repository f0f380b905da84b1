import type { Output } from '../io/output.js'
import type { Endpoint } from './endpoint.js'
import {
  type Envelope,
  ERROR_CODES,
  isReply,
  isRequest,
  memberOf,
  notDelivered,
  parseEnvelope,
  type RpcError,
  type RpcMessage,
  toEnvelope,
} from './json-rpc.js'
import { revisionOf } from './mirrored-headers.js'
import { describeFailure } from './replies.js'

const MAX_OPEN_REQUESTS = 256

/** Requests whose answer is a stream that stays open, and may be silent, for as long as the client wants. */
const ENDLESS_METHODS: readonly unknown[] = ['subscriptions/listen', 'events/stream']

const INITIALIZED = 'notifications/initialized'

/** A message that is on its way to the server, or waits for its answer. */
interface Exchange {
  message: RpcMessage
  controller: AbortController
  done: Promise<void>
}

/**
 * Carries JSON-RPC between a stdio client and an endpoint. Each request gets an answer unless the client cancels it,
 * and none is ever sent twice, since a tool may have acted.
 */
export class Bridge {
  readonly #open = new Set<Exchange>()
  #isClosed = false
  #listener = new AbortController()
  /** The client's `initialize`, which is sent again if the server loses the session. */
  #initialize: Envelope | undefined
  /** Settles when no handshake is under way. */
  #handshake: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly endpoint: Endpoint,
    private readonly out: Output,
    private readonly timeoutSeconds: number,
  ) {}

  /** Takes one line from the client, or `undefined` for one that was too long. It resolves when the next may come. */
  async receive(line: string | undefined): Promise<void> {
    if (line === '') return
    const tooLong = { code: ERROR_CODES.invalidRequest, message: 'The line is longer than 10 MiB.' }
    const envelope = line === undefined ? tooLong : parseEnvelope(line)
    if ('code' in envelope) return this.#write(toEnvelope({ id: null, error: envelope }))
    const [message] = envelope.messages
    // The handshake may itself be waiting for a reply, such as one to a ping.
    if (!isReply(message)) await this.#handshake
    if (envelope.messages.some(isRequest)) return this.#startRequest(envelope)
    if (message.method === 'notifications/cancelled' && this.#cancel(memberOf(message.params, 'requestId')))
      return
    await this.#send(envelope)
    if (message.method === INITIALIZED) void this.#listen()
  }

  /** Resolves once each request that will end by itself has its answer. */
  async drain(): Promise<void> {
    const ending = [...this.#open].filter(({ message }) => !ENDLESS_METHODS.includes(message.method))
    await Promise.all(ending.map(({ done }) => done))
  }

  async close(): Promise<void> {
    this.#isClosed = true
    this.#listener.abort()
    for (const { controller } of this.#open) controller.abort()
    await this.endpoint.endSession()
  }

  async #startRequest(envelope: Envelope): Promise<void> {
    const [message] = envelope.messages
    if (this.#open.size >= MAX_OPEN_REQUESTS) {
      const { error } = notDelivered('too_many_requests', `${MAX_OPEN_REQUESTS} requests are already open.`)
      return this.#fail(envelope.messages.filter(isRequest), error)
    }
    const isHandshake = message.method === 'initialize'
    if (isHandshake) this.#initialize = envelope
    else if (this.endpoint.hasLostSession) await this.#renewSession()
    const done = this.#send(envelope)
    if (isHandshake) this.#handshake = done
  }

  /**
   * Starts an exchange, and resolves when it is over. With `isOwn`, the bridge itself made the request, so the answer
   * is not passed to the client.
   */
  async #send(envelope: Envelope, { isOwn = false } = {}): Promise<void> {
    if (this.#isClosed) return
    const controller = new AbortController()
    const exchange = {
      message: envelope.messages[0],
      controller,
      done: this.#forward(envelope, controller, isOwn),
    }
    this.#open.add(exchange)
    await exchange.done
    this.#open.delete(exchange)
  }

  /**
   * Aborts an open request. Returns `true` if the server needs no notification too: since revision 2026-07-28, closing
   * the connection cancels a request.
   */
  #cancel(id: unknown): boolean {
    const request = [...this.#open].find(({ message }) => message.id === id)
    request?.controller.abort()
    return request !== undefined && revisionOf(request.message) !== undefined
  }

  /** A stdio client does not know of sessions, so it would never start a new one. */
  async #renewSession(): Promise<void> {
    if (!this.#initialize) return
    await this.#send(this.#initialize, { isOwn: true })
    if (this.endpoint.hasLostSession) return
    await this.#send(toEnvelope({ method: INITIALIZED }))
    void this.#listen()
  }

  /** Posts a message, and passes on what comes back until each request in it has its answer. It never rejects. */
  async #forward(envelope: Envelope, controller: AbortController, isOwn: boolean): Promise<void> {
    const unanswered = new Map(envelope.messages.filter(isRequest).map((request) => [request.id, request]))
    const { signal } = controller
    const timeout = notDelivered('timeout', `The server sent nothing for ${this.timeoutSeconds} seconds.`)
    const timer = ENDLESS_METHODS.includes(envelope.messages[0].method)
      ? undefined
      : setTimeout(() => controller.abort(timeout), this.timeoutSeconds * 1000)
    try {
      for await (const text of this.endpoint.post(envelope, signal)) {
        const received = this.#parse(text)
        if (!received) continue
        for (const reply of received.messages.filter(isReply)) {
          this.#learn(unanswered.get(reply.id), reply)
          unanswered.delete(reply.id)
        }
        if (!isOwn) await this.#write(received)
        if (unanswered.size === 0) return
        timer?.refresh()
      }
      if (unanswered.size > 0)
        throw notDelivered('no_answer', 'The server ended its reply without an answer.')
    } catch (error) {
      const { aborted, reason } = signal
      if (aborted && reason !== timeout) return
      await this.#fail(isOwn ? [] : unanswered.values(), describeFailure(aborted ? timeout : error))
    } finally {
      clearTimeout(timer)
    }
  }

  /** Passes on what the server sends unasked, such as a changed list of tools. */
  async #listen(): Promise<void> {
    if (this.#isClosed) return
    this.#listener.abort()
    this.#listener = new AbortController()
    const { signal } = this.#listener
    try {
      for await (const text of this.endpoint.listen(signal)) {
        const received = this.#parse(text)
        if (received) await this.#write(received)
      }
    } catch (error) {
      if (!signal.aborted)
        this.out.warn(`The stream of notifications has ended. ${describeFailure(error).message}`)
    }
  }

  /** Notes what later requests must repeat in their headers. */
  #learn(request: RpcMessage | undefined, { result }: RpcMessage): void {
    if (!request || result === undefined) return
    const revision =
      request.method === 'initialize' ? memberOf(result, 'protocolVersion') : revisionOf(request)
    if (typeof revision === 'string') this.endpoint.revision = revision
    if (request.method === 'tools/list') this.endpoint.mirrored.learnTools(memberOf(result, 'tools'))
  }

  #parse(text: string): Envelope | undefined {
    const received = parseEnvelope(text)
    if (!('code' in received)) return received
    this.out.warn(
      'The server sent something that is no JSON-RPC message. Is the URL that of an MCP endpoint?',
    )
    return undefined
  }

  async #fail(requests: Iterable<RpcMessage>, error: RpcError): Promise<void> {
    this.out.warn(error.message)
    for (const { id } of requests) await this.#write(toEnvelope({ id, error }))
  }

  #write({ text }: Envelope): Promise<void> {
    return this.out.stream(`${text}\n`)
  }
}
