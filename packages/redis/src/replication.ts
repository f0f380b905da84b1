import { setTimeout as sleep } from 'node:timers/promises'
import type { Connection } from './connection.js'
import type { ScriptRunner } from './script-runner.js'
import { script } from './scripts.js'

/** The verifier gives a durable write 3 s. A replica reports its progress once a second. */
const REPLICA_PATIENCE_MS = 2700
/** Sentinel announces a new primary about a second after it has promoted it. */
const SWITCH_NOTICE_MS = 2000
const POLL_MS = 50

/**
 * KEYS: the receipt of a write. Gives whether this server has it, and the state of replication if that may be read.
 *
 * WAIT would hold up every request that shares the connection. It also knows nothing of a write that was sent before
 * the client reconnected, and cannot tell a replica that is slow from one that does not exist.
 */
const INSPECT = script(`
local info = redis.pcall('INFO', 'replication')
return { redis.call('EXISTS', KEYS[1]), type(info) == 'string' and info or '' }
`)

interface Replication {
  /** How far the primary's stream of writes has come, and how much of it each replica has confirmed. */
  offset: number
  replicaOffsets: number[]
  /** Whether the server has been part of a replication lately. */
  hasBacklog: boolean
}

function parseReplication(info: string): Replication | undefined {
  const offset = /^master_repl_offset:(\d+)/m.exec(info)?.[1]
  if (offset === undefined) return undefined
  return {
    offset: Number(offset),
    replicaOffsets: Array.from(info.matchAll(/^slave\d+:.*state=online,offset=(\d+)/gm), ([, at]) =>
      Number(at),
    ),
    hasBacklog: /^repl_backlog_active:1/m.test(info),
  }
}

/** Makes sure that a write will outlast a failover, as far as the server lets that be seen. */
export class ReplicaWaiter {
  readonly #connection: Connection
  readonly #runner: ScriptRunner
  readonly #warn: (message: string) => void
  #hasWarned = false

  constructor(connection: Connection, runner: ScriptRunner, warn: (message: string) => void) {
    this.#connection = connection
    this.#runner = runner
    this.#warn = warn
  }

  /** Resolves once a replica has the write with this receipt, or if there is no replica. `sentAt` is its start. */
  async confirm(receipt: string, sentAt: number): Promise<void> {
    const first = await this.#inspect(receipt)
    if (!first) return this.#warnOnce()
    // In a planned switch, the old primary loses its replica and goes on taking writes, which are then thrown away.
    const mayBeDeposed = first.hasBacklog && this.#connection.sentinel !== undefined
    let hasSeenReplica = false

    for (let state: Replication | undefined = first; state; state = await this.#inspect(receipt)) {
      if (state.replicaOffsets.some((offset) => offset >= first.offset)) return
      hasSeenReplica ||= state.replicaOffsets.length > 0
      if (!hasSeenReplica && !mayBeDeposed) return
      const waited = performance.now() - sentAt
      if (!hasSeenReplica && waited >= SWITCH_NOTICE_MS) return this.#askSentinel(receipt)
      if (waited >= REPLICA_PATIENCE_MS) break
      await sleep(POLL_MS)
    }
    throw new Error('the Redis primary took the write, but no replica has confirmed it')
  }

  /** A client that does not listen to Sentinel finds the present primary only when it connects. */
  async #askSentinel(receipt: string): Promise<void> {
    const fresh = this.#connection.sentinel?.connectAnew?.()
    if (!fresh) return
    const timer = setTimeout(fresh.close, REPLICA_PATIENCE_MS - SWITCH_NOTICE_MS)
    try {
      await this.#inspect(receipt, fresh.connection)
    } finally {
      clearTimeout(timer)
      fresh.close()
    }
  }

  async #inspect(receipt: string, connection?: Connection): Promise<Replication | undefined> {
    const [hasWrite, info] = (await this.#runner.run(INSPECT, [receipt], [], connection)) as unknown[]
    if (Number(hasWrite) !== 1) throw new Error('Redis has a new primary, which did not get the write')
    return parseReplication(String(info))
  }

  #warnOnce(): void {
    if (this.#hasWarned) return
    this.#hasWarned = true
    this.#warn('freezes and approvals cannot wait for a Redis replica. If you have one, add +info to the ACL')
  }
}
