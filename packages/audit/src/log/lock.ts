import { closeSync, fstatSync, futimes, openSync, readFileSync, rmSync, statSync, writeSync } from 'node:fs'
import { hostname } from 'node:os'
import { isCount, parseJsonObject } from '@trustlatch/core/internal'
import { AuditError, errno } from './errors.js'

const HEARTBEAT_MS = 5000
/** A lock that has not been touched for this long has no owner. */
const STALE_MS = 30_000
/** The time that an owner gets between making its lock and filling it. */
const BLANK_MS = 1000
/** A fixed size lets the owner rewrite its lock on a full disk. */
const LOCK_BYTES = 512

/** When this process began, by the monotonic clock, which all of its threads share. */
const startedAt = (): number => Math.round(Number(process.hrtime.bigint()) / 1e6 - process.uptime() * 1000)

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return errno(error) !== 'ESRCH'
  }
}

function isHeld(owner: Record<string, unknown> | undefined, age: number): boolean {
  if (!owner) return age < BLANK_MS
  if (owner.abandoned || age > STALE_MS) return false
  if (owner.host !== hostname() || !isCount(owner.pid, 1)) return true
  // A restarted container gives its new process the old one's id.
  if (owner.pid === process.pid) return Math.abs(Number(owner.started) - startedAt()) < 250
  return isRunning(owner.pid)
}

/**
 * The right to write one log. Node has no `flock`, so this is a file that names its owner, and one that is left
 * behind also shows that the log was not closed. Two processes may both take over a stale lock, and a paused owner
 * may be taken for dead, so the writer asks {@link isOurs} before every write.
 */
export class Lock {
  /** Set if the last writer did not close the log, with the number of decisions that it knew to be lost. */
  readonly leftover: { lost: number } | undefined
  readonly #path: string
  readonly #fd: number
  readonly #heartbeat: NodeJS.Timeout

  constructor(file: string) {
    this.#path = `${file}.lock`
    const found = statSync(this.#path, { throwIfNoEntry: false })
    const owner = found && parseJsonObject(readFileSync(this.#path))
    const refusal = (): AuditError =>
      new AuditError(
        'audit_locked',
        `${file} already has a writer${owner ? ` (process ${owner.pid} on ${owner.host})` : ''}. Give each ` +
          `process a file of its own. The lock of one that has died lapses within ${STALE_MS / 1000} seconds`,
      )
    if (found) {
      if (isHeld(owner, Date.now() - found.mtimeMs)) throw refusal()
      this.leftover = { lost: isCount(owner?.lost) ? owner.lost : 0 }
      rmSync(this.#path, { force: true })
    }
    try {
      this.#fd = openSync(this.#path, 'wx', 0o600)
    } catch (error) {
      throw errno(error) === 'EEXIST' ? refusal() : error
    }
    try {
      this.#write({ pid: process.pid, host: hostname(), started: startedAt() })
    } catch (error) {
      closeSync(this.#fd)
      throw error
    }
    // A missed beat can at worst lose the lock, which the next write notices.
    const beat = (): void => futimes(this.#fd, new Date(), new Date(), () => {})
    this.#heartbeat = setInterval(beat, HEARTBEAT_MS).unref()
  }

  isOurs(): boolean {
    const found = statSync(this.#path, { bigint: true, throwIfNoEntry: false })
    return found?.ino === fstatSync(this.#fd, { bigint: true }).ino
  }

  /** With `leftover`, the next writer may take the lock at once, and learns what it has to record. */
  release(leftover?: { lost: number }): void {
    clearInterval(this.#heartbeat)
    try {
      if (leftover) this.#write({ abandoned: true, ...leftover })
      else if (this.isOurs()) rmSync(this.#path)
    } finally {
      closeSync(this.#fd)
    }
  }

  #write(fields: object): void {
    writeSync(this.#fd, JSON.stringify({ v: 1, ...fields }).padEnd(LOCK_BYTES), 0)
  }
}
