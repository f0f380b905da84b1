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
import { AuditError } from './errors.js'
import type { Checkpoint } from './lines.js'
import { LogFile } from './log-file.js'
import { type Destination, Writer } from './writer.js'

export interface AuditLogOptions {
  /** Signs the checkpoints: a P-256 or Ed25519 key. */
  privateJwk: Jwk
  /** Made if it is missing, and continued if it is not. */
  file?: string
  /** Replaces `file`. It gets whole lines, in order, and the same text again after it throws. */
  sink?: (text: string) => unknown
  /** With `sink`: the checkpoint that ends the log to continue. Default: a new log. */
  after?: Checkpoint | string
  /** Gets each checkpoint once it is stored. One that is kept elsewhere shows if the log's tail is cut off. */
  onCheckpoint?: (head: Checkpoint) => unknown
  /** Told of an overflow, and of the start of an outage. Default: `process.emitWarning`. */
  onError?: (error: Error & { code: AuditError['code'] }) => unknown
  /** The most lines under one checkpoint, up to 10,000. Default 1,000. */
  checkpointEvery?: number
  /** The longest that a written line stays unsealed. Default 5. */
  checkpointSeconds?: number
  /** The size at which the file is rotated. Default 256 MiB. */
  maxBytes?: number
  /** The most decisions that may wait to be written. Default 50,000. */
  maxQueue?: number
  /** Milliseconds since the epoch. */
  now?: () => number
}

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
 * An `onDecision` that appends each decision to a hash-chained log with signed checkpoints. A request waits for
 * neither the signing nor the disk. It throws `audit_locked` if the file has a writer, and `audit_damaged` if
 * anything but a torn last line is wrong with the file's end.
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
