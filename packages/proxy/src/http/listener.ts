// A listening server that can let its requests finish.
import { once } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { type AddressInfo, type Socket, Server as TcpServer } from 'node:net'
import type { Handler } from './handler.js'

/** Room for a token and a signature of 16 KiB each, which Node's own limit does not leave. */
const MAX_HEADER_BYTES = 64 * 1024

/** Longer than the minute for which load balancers keep an unused connection, so that it is they who close it. */
const KEEP_ALIVE_MS = 75_000

/** How many requests may wait behind the current one of a connection. Node itself would read them without end. */
const MAX_PIPELINED = 100

export class Listener {
  readonly server: Server
  readonly #handler: Handler
  readonly #underWay = new Map<ServerResponse, Promise<void>>()
  /** Each open connection, with the number of its requests that wait for their turn. */
  readonly #connections = new Map<Socket, { waiting: number }>()
  #isClosing = false

  constructor(handler: Handler) {
    this.#handler = handler
    this.server = createServer(
      { maxHeaderSize: MAX_HEADER_BYTES, keepAliveTimeout: KEEP_ALIVE_MS },
      (incoming, response) =>
        response.socket ? this.#serve(incoming, response) : this.#serveInTurn(incoming, response),
    )
    this.server.on('connection', (socket) => {
      this.#connections.set(socket, { waiting: 0 })
      socket.once('close', () => this.#connections.delete(socket))
    })
  }

  /** Gives the URL at which it listens. */
  async listen(host: string, port: number): Promise<string> {
    await once(this.server.listen({ host, port, backlog: 4096 }), 'listening')
    const { address, port: chosen } = this.server.address() as AddressInfo
    return `http://${address.includes(':') ? `[${address}]` : address}:${chosen}`
  }

  /** Takes no more connections, and waits for the requests under way. Gives how many it had to cut off after `graceMs`. */
  async close(graceMs: number): Promise<number> {
    this.#isClosing = true
    for (const response of this.#underWay.keys()) response.shouldKeepAlive = false
    let cutOff = 0
    const sweep = setInterval(() => this.#closeUnused(), 20)
    const deadline = setTimeout(() => {
      cutOff = this.#underWay.size
      this.server.closeAllConnections()
    }, graceMs)
    // The HTTP server's own `close` drops the unsent end of a response, and waits for a connection that was never used.
    await new Promise((resolve) => TcpServer.prototype.close.call(this.server, resolve))
    clearInterval(sweep)
    clearTimeout(deadline)
    await Promise.all(this.#underWay.values())
    return cutOff
  }

  #serve(incoming: IncomingMessage, response: ServerResponse): void {
    if (this.#isClosing) response.shouldKeepAlive = false
    const served = this.#handler(incoming, response).then(() => void this.#underWay.delete(response))
    this.#underWay.set(response, served)
  }

  /**
   * A pipelined request waits until the answers before it are sent (RFC 9112 section 9.3.2). Otherwise one connection
   * could open any number to the upstream, and money could move for a request whose answer can no longer be delivered.
   */
  #serveInTurn(incoming: IncomingMessage, response: ServerResponse): void {
    const connection = this.#connections.get(incoming.socket)
    if (!connection || ++connection.waiting > MAX_PIPELINED) return void incoming.socket.destroy()
    response.once('socket', (socket: Socket) => {
      connection.waiting--
      if (socket.writable) this.#serve(incoming, response)
    })
  }

  #closeUnused(): void {
    const busy = new Set(Array.from(this.#underWay.keys(), ({ req }) => req.socket))
    for (const socket of this.#connections.keys()) if (!busy.has(socket)) socket.destroySoon()
  }
}
