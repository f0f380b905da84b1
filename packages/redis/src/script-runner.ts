import { STORE_TIMEOUT_MS } from '@trustlatch/core/internal'
import type { Connection } from './connection.js'
import type { Script } from './scripts.js'

/** The verifier waits this long for a store, and then refuses the request. */
const PATIENCE_MS = STORE_TIMEOUT_MS
/** Bounds what piles up in the client while a server is silent but still connected. */
const MAX_UNANSWERED = 20_000
const MAX_ATTEMPTS = 3

type Reply = [now: unknown, result?: unknown]

/**
 * Runs scripts so that none takes effect after the verifier has given up on it. Clients queue commands during an
 * outage and send them afterwards, which would charge agents for refused requests, or undo a newer freeze. So each
 * command carries a deadline, and the server itself drops one that is late.
 */
export class ScriptRunner {
  readonly #connection: Connection
  /** The server's clock less `performance.now()`. Each reply corrects it, so the two clocks need not agree. */
  #offset = Date.now() - performance.now()
  #unanswered = 0

  constructor(connection: Connection) {
    this.#connection = connection
  }

  async run(script: Script, keys: string[], args: string[]): Promise<unknown> {
    if (this.#connection.isOffline()) throw new Error('the Redis client is not connected')
    if (this.#unanswered >= MAX_UNANSWERED) throw new Error('Redis has too many commands to answer')
    const deadline = performance.now() + PATIENCE_MS
    this.#unanswered++
    try {
      for (let attempt = 1; ; attempt++) {
        const reply = await this.#send(script, keys, [String(Math.floor(deadline + this.#offset)), ...args])
        const received = performance.now()
        this.#offset = Number(reply[0]) - received
        if (reply.length > 1) return reply[1]
        // If there is time left by our clock, only the offset was wrong.
        if (received >= deadline || attempt === MAX_ATTEMPTS)
          throw new Error('Redis got the command too late')
      }
    } finally {
      this.#unanswered--
    }
  }

  async #send({ sha, source }: Script, keys: string[], args: string[]): Promise<Reply> {
    try {
      return (await this.#connection.bySha(sha, keys, args)) as Reply
    } catch (error) {
      // A server forgets its scripts when it restarts, and a new cluster node never had them.
      if (!(error instanceof Error && error.message.startsWith('NOSCRIPT'))) throw error
      return (await this.#connection.bySource(source, keys, args)) as Reply
    }
  }
}
