import type { Decision, Jwk } from '@trustlatch/core'
import {
  assertOption,
  checkKeys,
  checkTypes,
  describeError,
  isCount,
  isFiniteNumber,
  PrivateKey,
  withTimeout,
} from '@trustlatch/core/internal'
import { Chain } from './chain.js'
import { assertCheckpoint } from './checkpoint.js'
import { AuditError, type AuditErrorCode } from './errors.js'
import type { Checkpoint } from './lines.js'
import { LogFile } from './log-file.js'
import { type Destination, Writer } from './writer.js'

/** The options of {@link auditLog}. Give either `file` or `sink`. */
export interface AuditLogOptions {
  /** Signs the checkpoints: a P-256 or Ed25519 key. */
  privateJwk: Jwk
  /** The log's path. A missing file is created, and an existing one is continued. */
  file?: string
  /**
   * Stores the log in place of `file`. It is given whole lines, in order. If it throws, it is given the same text
   * again.
   */
  sink?: (text: string) => unknown
  /** With `sink`, the last checkpoint of the log that you want to continue. By default, a new log is started. */
  after?: Checkpoint | string
  /**
   * Is called with each checkpoint once that is stored. Keep it on another machine, to notice if the end of the log is
   * cut off.
   */
  onCheckpoint?: (head: Checkpoint) => unknown
  /** Is called when the queue overflows, and when writes begin to fail. The default is `process.emitWarning`. */
  onError?: (error: Error & { code: AuditErrorCode }) => unknown
  /** The most lines under one checkpoint, up to 10,000. Default 1,000. */
  checkpointEvery?: number
  /** The longest time that a written line stays unsealed, in seconds. The default is 5. */
  checkpointSeconds?: number
  /** The size at which the file is rotated. Default 256 MiB. */
  maxBytes?: number
  /** The most decisions that may wait to be written. Default 50,000. */
  maxQueue?: number
  /** Replaces the clock. It returns milliseconds since the epoch. */
  now?: () => number
}

/** An open audit log. Pass it as a verifier's `onDecision`, and close it at shutdown. */
export interface AuditLog {
  (decision: Decision): void
  /** Resolves once every decision so far is sealed and on disk, with the last checkpoint that this writer made. */
  flush(): Promise<Checkpoint | undefined>
  /** Flushes, waits for `onCheckpoint`, and frees the file for another writer. */
  close(): Promise<void>
}

const CALLBACKS = ['sink', 'onCheckpoint', 'onError', 'now'] as const
const SIZES = ['checkpointEvery', 'checkpointSeconds', 'maxBytes', 'maxQueue']
const CALLBACK_TIMEOUT_MS = 30_000

function openDestination({ file, sink, after, maxBytes }: AuditLogOptions): Destination {
  if (!sink) {
    assertOption(typeof file === 'string' && file !== '', 'auditLog needs a file (a path) or a sink')
    assertOption(after === undefined, 'after goes with sink. A file is continued from its own last line')
    assertOption(
      maxBytes === undefined || isCount(maxBytes, 1024),
      'maxBytes must be a whole number of 1024 or more',
    )
    return new LogFile(file, maxBytes ?? 256 * 1024 * 1024)
  }
  assertOption(
    file === undefined && maxBytes === undefined,
    'a sink replaces the file, so leave out file and maxBytes',
  )
  const chain = after === undefined ? new Chain() : Chain.after(assertCheckpoint(after, 'after'))
  return {
    chain,
    get isBlank() {
      return chain.seq === 0
    },
    room: Number.POSITIVE_INFINITY,
    async append(text) {
      await withTimeout(sink(text), CALLBACK_TIMEOUT_MS)
    },
  }
}

/**
 * Opens a log, and returns an `onDecision` function that appends each decision to it. Each line has the hash of the one
 * before, and signed checkpoints seal them. A request never waits for the signing or for the disk.
 *
 * It throws `audit_locked` if another writer has the file open. It throws `audit_damaged` if the end of the file is
 * damaged in any other way than by an incomplete last line.
 *
 * ```ts
 * const log = auditLog({ file: 'audit.jsonl', privateJwk })
 * app.use(verifyAgentTrust({ issuers, origin, onDecision: log }))
 * ```
 */
export function auditLog(options: AuditLogOptions): AuditLog {
  checkKeys(options, ['privateJwk', 'file', 'after', ...CALLBACKS, ...SIZES], 'the options of auditLog')
  checkTypes(options, 'function', CALLBACKS)
  const { checkpointEvery = 1000, checkpointSeconds = 5, maxQueue = 50_000, now = () => Date.now() } = options
  assertOption(
    isCount(checkpointEvery, 1) && checkpointEvery <= 10_000,
    'checkpointEvery must be a whole number from 1 to 10000',
  )
  assertOption(
    isFiniteNumber(checkpointSeconds) && checkpointSeconds > 0 && checkpointSeconds <= 86_400,
    'checkpointSeconds must be above 0 and at most 86400',
  )
  assertOption(isCount(maxQueue, 1), 'maxQueue must be a whole number above 0')
  const key = new PrivateKey(options.privateJwk)

  const warn = (error: Error): void => process.emitWarning(error)
  const { onError: report = warn, onCheckpoint: keep } = options
  function onError(error: AuditError): void {
    new Promise((resolve) => resolve(report(error))).catch(() => warn(error))
  }

  const keeping = new Set<Promise<unknown>>()
  function onCheckpoint(head: Checkpoint): void {
    const kept = new Promise((resolve) => resolve(withTimeout(keep?.(head), CALLBACK_TIMEOUT_MS)))
      .catch((cause) => {
        onError(
          new AuditError('audit_checkpoint_failed', `onCheckpoint failed: ${describeError(cause)}`, {
            cause,
          }),
        )
      })
      .finally(() => keeping.delete(kept))
    keeping.add(kept)
  }

  const settings = { key, checkpointEvery, checkpointSeconds, maxQueue, now, onCheckpoint, onError }
  const writer = new Writer(openDestination(options), settings)
  return Object.assign((decision: Decision) => writer.add(decision), {
    flush: () => writer.flush(),
    close: () => writer.close().finally(() => Promise.all(keeping)),
  })
}
