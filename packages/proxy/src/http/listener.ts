// A listening server that can let its requests finish.
import { once } from 'node:events'
import { createServer, type Server, type ServerResponse } from 'node:http'
import { type AddressInfo, type Socket, Server as TcpServer } from 'node:net'
import type { Handler } from './handler.js'

/** Room for a token and a signature of 16 KiB each, which Node's own limit does not leave. */
const MAX_HEADER_BYTES = 64 * 1024

/** Longer than the minute for which load balancers keep an unused connection, so that it is they who close it. */
const KEEP_ALIVE_MS = 75_000

export class Listener {
  readonly server: Server
  readonly #underWay = new Map<ServerResponse, Promise<void>>()
  readonly #connections = new Set<Socket>()
  #isClosing = false

  constructor(handler: Handler) {
    this.server = createServer(
      { maxHeaderSize: MAX_HEADER_BYTES, keepAliveTimeout: KEEP_ALIVE_MS },
      (incoming, response) => {
        if (this.#isClosing) response.shouldKeepAlive = false
        this.#underWay.set(
          response,
          handler(incoming, response).then(() => void this.#underWay.delete(response)),
        )
      },
    )
    this.server.on('connection', (socket) => {
      this.#connections.add(socket)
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

  #closeUnused(): void {
    const busy = new Set(Array.from(this.#underWay.keys(), ({ req }) => req.socket))
    for (const socket of this.#connections) if (!busy.has(socket)) socket.destroySoon()
  }
}
