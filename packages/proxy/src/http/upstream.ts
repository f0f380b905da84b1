// Sends a request to the upstream and its response back, streaming both ways.
import * as http from 'node:http'
import * as https from 'node:https'
import type { Socket } from 'node:net'
import type { Transform } from 'node:stream'
import { urlToHttpOptions } from 'node:url'
import { type HeaderOptions, toCallerHeaders } from './headers.js'
import type { ProxyRequest } from './request.js'
import { freeSpentBuffers } from './spent-buffers.js'

/** In seconds. */
export interface UpstreamTimeouts {
  /** For a new connection. */
  connect: number
  /** The longest silence before the response begins. */
  response: number
  /** The longest silence after that. */
  stream: number
  /** How long an unused connection stays open. With 0, none is used twice. */
  keepAlive: number
}

/** Why the caller did not get the upstream's whole response. */
export interface UpstreamFailure {
  cause: 'upstream' | 'caller' | 'filter'
  error: unknown
  /** False only if the upstream cannot have acted: no connection was ever open, or the filter let nothing through. */
  wasSent: boolean
}

/** The server behind the proxy. */
export class Upstream {
  readonly #url: URL
  readonly #address: Pick<http.RequestOptions, 'hostname' | 'port'>
  readonly #transport: typeof http | typeof https
  readonly #agent: http.Agent
  readonly #timeouts: UpstreamTimeouts
  readonly #originOf: HeaderOptions['originOf']

  constructor(url: URL, timeouts: UpstreamTimeouts, originOf: HeaderOptions['originOf']) {
    const { hostname, port } = urlToHttpOptions(url)
    this.#url = url
    this.#address = { hostname, port }
    this.#transport = url.protocol === 'https:' ? https : http
    this.#timeouts = timeouts
    this.#originOf = originOf
    const { keepAlive } = timeouts
    this.#agent = new this.#transport.Agent({
      keepAlive: keepAlive > 0,
      // With no time-out of its own, an agent would not report those of its sockets.
      timeout: (keepAlive || 1) * 1000,
      noDelay: true,
    })
  }

  /**
   * Forwards a request once, and never again, since the upstream may have acted on it. The body passes through any
   * `filter`. It settles when the response has ended, or with a failure. This method sends no error response, so the
   * handler must answer a failure.
   */
  forward(
    request: ProxyRequest,
    headers: string[],
    filter?: Transform,
  ): Promise<UpstreamFailure | undefined> {
    const { incoming } = request
    return new Promise((resolve) => {
      const outgoing = this.#open(request, headers)
      let wasSent = false
      let reply: http.IncomingMessage | undefined
      const stop = (failure?: UpstreamFailure): void => {
        resolve(failure)
        if (!failure && outgoing.writableEnded) return
        outgoing.destroy()
        // What is left of the body is discarded, so that the caller's connection can go on.
        incoming.unpipe().resume()
      }
      const failBy = (cause: UpstreamFailure['cause']) => (error?: unknown) => stop({ cause, error, wasSent })
      const fail = failBy('upstream')

      outgoing.on('socket', (socket) =>
        this.#whenConnected(outgoing, socket, () => {
          wasSent = true
          socket.setTimeout(this.#timeouts.response * 1000)
        }),
      )
      outgoing.on('timeout', () => fail(new Error('it was silent for too long')))
      // An upstream may answer in full and hang up before the whole body is sent. That answer is still good.
      outgoing.on('error', (error) => reply?.complete || fail(error))
      outgoing.on('close', () => reply || fail(new Error('it closed the connection')))
      outgoing.on('response', (message) => {
        reply = message.on('error', fail)
        try {
          this.#relay(message, request)
        } catch (error) {
          fail(error)
        }
      })
      void request.ended.then((summary) => (summary ? stop() : failBy('caller')()))

      if (!request.hasBody) return void outgoing.end()
      // The head is written together with the first chunk of the body.
      filter?.on('error', (error) =>
        stop({ cause: 'filter', error, wasSent: wasSent && filter.readableDidRead }),
      )
      const body = filter ? incoming.pipe(filter) : incoming
      body.pipe(outgoing)
      freeSpentBuffers(incoming)
    })
  }

  #open(request: ProxyRequest, fields: string[]): http.ClientRequest {
    const { hostname, port } = this.#address
    const headers = ['Host', this.#url.host, ...fields]
    const { method, target: path } = request
    return this.#transport.request({ hostname, port, agent: this.#agent, method, path, headers })
  }

  #whenConnected(outgoing: http.ClientRequest, socket: Socket, listener: () => void): void {
    if (outgoing.reusedSocket || !socket.connecting) {
      listener()
      return
    }
    let isOpen = false
    // After a pause of this process, a timer fires before a connection that has long been open is noticed.
    const giveUp = () => setImmediate(() => isOpen || outgoing.destroy(new Error('connecting took too long')))
    const timer = setTimeout(giveUp, this.#timeouts.connect * 1000).unref()
    socket.setTimeout(0).once(this.#transport === http ? 'connect' : 'secureConnect', () => {
      isOpen = true
      clearTimeout(timer)
      listener()
    })
  }

  #relay(reply: http.IncomingMessage, request: ProxyRequest): void {
    const { response } = request
    const status = reply.statusCode ?? 0
    if (status < 200) throw new Error(`it answered with the status ${status}`)
    const headers = toCallerHeaders(reply.headers, this.#url.host, () => this.#originOf(request))
    response.writeHead(status, headers)
    // By the next tick, most responses have arrived whole, and those are sent in one write with no stream between.
    process.nextTick(() => {
      if (reply.destroyed || response.destroyed) return
      if (reply.complete) return void response.end(reply.read() ?? undefined)
      reply.socket.setTimeout(this.#timeouts.stream * 1000)
      // Node holds a head back until the first chunk, and a stream of events may have none for a long time.
      if (reply.readableLength === 0) response.flushHeaders()
      reply.pipe(response)
      freeSpentBuffers(reply)
    })
  }
}
