import { setTimeout as sleep } from 'node:timers/promises'
import { type Envelope, isRequest } from './json-rpc.js'
import { MirroredHeaders } from './mirrored-headers.js'
import { isEventStream, MessageTooLarge, readFailure, readMessages, type StreamPosition } from './replies.js'

const MAX_REDIRECTS = 3
const END_TIMEOUT_MS = 1500

/** How often in a row a stream may fail to open, before it is given up. The pause doubles each time. */
const MAX_FAILED_RECONNECTS = 5
const RECONNECT_MS = { usual: 1000, least: 100, most: 30_000 }

/** The server's side of the bridge: MCP's Streamable HTTP transport, with each request signed by `fetch`. */
export class Endpoint {
  readonly mirrored = new MirroredHeaders()
  /** The revision that client and server agreed on. */
  revision: string | undefined
  /** Set when the server no longer knows the session, until a new handshake. */
  hasLostSession = false
  #sessionId: string | undefined

  constructor(
    private readonly url: URL,
    private readonly fetch: typeof globalThis.fetch,
    private readonly extraHeaders: Headers,
  ) {}

  /** Sends a message, and gives the text of each that comes back. A stream that breaks is resumed if it has ids. */
  async *post({ text, messages }: Envelope, signal: AbortSignal): AsyncGenerator<string> {
    const isHandshake = messages[0].method === 'initialize'
    const response = await this.#send('POST', signal, text, {
      ...(isHandshake ? {} : this.#sessionHeaders()),
      ...(messages.length === 1 ? this.mirrored.for(messages[0]) : {}),
      accept: 'application/json, text/event-stream',
      'content-type': 'application/json',
    })
    if (!response.ok) throw await readFailure(response)
    if (isHandshake) {
      this.#sessionId = response.headers.get('mcp-session-id') ?? undefined
      this.hasLostSession = false
    }
    if (response.status === 202 || !messages.some(isRequest)) return await response.body?.cancel()
    const position: StreamPosition = {}
    try {
      yield* readMessages(response, position)
    } catch (error) {
      if (error instanceof MessageTooLarge || position.lastEventId === undefined) throw error
    }
    if (position.lastEventId === undefined) return
    await this.#pause(position, 0, signal)
    yield* this.listen(signal, position)
  }

  /** The messages on a GET stream, which is opened again whenever it ends. It ends if the server offers none. */
  async *listen(signal: AbortSignal, position: StreamPosition = {}): AsyncGenerator<string> {
    for (let failures = 0; ; await this.#pause(position, failures, signal)) {
      const resume: Record<string, string> =
        position.lastEventId === undefined ? {} : { 'last-event-id': position.lastEventId }
      let isFinal = false
      try {
        const headers = { ...this.#sessionHeaders(), ...resume, accept: 'text/event-stream' }
        const response = await this.#send('GET', signal, undefined, headers)
        if (response.status === 405 || (response.ok && !isEventStream(response)))
          return await response.body?.cancel()
        // 409 says that the server has not yet noticed the end of the last stream.
        isFinal = response.status < 500 && ![200, 409, 429].includes(response.status)
        if (!response.ok) throw await readFailure(response)
        failures = 0
        yield* readMessages(response, position)
      } catch (error) {
        if (isFinal || error instanceof MessageTooLarge || ++failures === MAX_FAILED_RECONNECTS) throw error
      }
    }
  }

  /** Tells the server that the session is over. It ends by itself if that fails. */
  async endSession(): Promise<void> {
    if (this.#sessionId === undefined || this.hasLostSession) return
    await this.#send('DELETE', AbortSignal.timeout(END_TIMEOUT_MS), undefined, this.#sessionHeaders())
      .then((response) => response.body?.cancel())
      .catch(() => {})
  }

  #sessionHeaders(): Record<string, string> {
    return {
      ...(this.#sessionId === undefined ? {} : { 'mcp-session-id': this.#sessionId }),
      ...(this.revision === undefined ? {} : { 'mcp-protocol-version': this.revision }),
    }
  }

  #pause(
    { retryMs = RECONNECT_MS.usual }: StreamPosition,
    failures: number,
    signal: AbortSignal,
  ): Promise<void> {
    const pause = Math.max(retryMs, RECONNECT_MS.least) * 2 ** failures
    return sleep(Math.min(pause, RECONNECT_MS.most), undefined, { signal })
  }

  /** Follows a redirect only within the origin, so that no other server gets a tool's arguments or the session. */
  async #send(
    method: string,
    signal: AbortSignal,
    body: string | undefined,
    own: Record<string, string>,
  ): Promise<Response> {
    const headers = { ...Object.fromEntries(this.extraHeaders), ...own }
    for (let url = this.url, hops = 0; ; hops++) {
      const response = await this.fetch(url, {
        method,
        headers,
        body,
        signal,
        redirect: 'manual',
      } as RequestInit)
      const location = [307, 308].includes(response.status) ? response.headers.get('location') : null
      const next = location !== null && URL.canParse(location, url.href) ? new URL(location, url) : undefined
      if (next?.origin !== url.origin || hops === MAX_REDIRECTS) {
        const sentId = own['mcp-session-id']
        const endsSession = method === 'POST' && response.status === 404 && sentId !== undefined
        if (endsSession && sentId === this.#sessionId) this.hasLostSession = true
        return response
      }
      await response.body?.cancel()
      url = next
    }
  }
}
