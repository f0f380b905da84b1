import { STORE_TIMEOUT_MS } from '@trustlatch/core/internal'
import type { Connection } from './connection.js'
import type { Script } from './scripts.js'
import { ServerClock } from './server-clock.js'

/** The verifier waits this long for a store, and then refuses the request. */
const PATIENCE_MS = STORE_TIMEOUT_MS
/** Bounds what piles up in the client while a server is silent but still connected. */
const MAX_UNANSWERED = 20_000
const MAX_ATTEMPTS = 3

type Reply = [now: unknown, result?: unknown]

async function send(
  connection: Connection,
  { sha, source }: Script,
  keys: string[],
  args: string[],
): Promise<Reply> {
  try {
    return (await connection.bySha(sha, keys, args)) as Reply
  } catch (error) {
    // A server forgets its scripts when it restarts, and a new cluster node never had them.
    if (!(error instanceof Error && error.message.startsWith('NOSCRIPT'))) throw error
    return (await connection.bySource(source, keys, args)) as Reply
  }
}

/**
 * Runs scripts so that none takes effect after the verifier has given up on it. Clients queue commands during an
 * outage and send them afterwards, which would charge agents for refused requests, or undo a newer freeze. So each
 * command carries a deadline, and the server itself drops one that is late.
 */
export class ScriptRunner {
  readonly #connection: Connection
  readonly #clock = new ServerClock()
  #unanswered = 0

  constructor(connection: Connection) {
    this.#connection = connection
  }

  /** `connection` is for a script that must reach one certain server. */
  async run(script: Script, keys: string[], args: string[], connection = this.#connection): Promise<unknown> {
    if (connection.isOffline()) throw new Error('the Redis client is not connected')
    if (this.#unanswered >= MAX_UNANSWERED) throw new Error('Redis has too many commands to answer')
    const deadline = performance.now() + PATIENCE_MS
    this.#unanswered++
    try {
      for (let attempt = 1; ; attempt++) {
        const sent = performance.now()
        const reply = await send(connection, script, keys, [String(this.#clock.at(deadline)), ...args])
        const received = performance.now()
        this.#clock.observe(Number(reply[0]), sent, received)
        if (reply.length > 1) return reply[1]
        // If there is time left by our clock, only our idea of the server's clock was wrong.
        if (received >= deadline || attempt === MAX_ATTEMPTS)
          throw new Error('Redis got the command too late')
      }
    } finally {
      this.#unanswered--
    }
  }
}
