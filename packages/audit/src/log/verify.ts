import type { KeyInput } from '@trustlatch/core'
import { assertOption, checkKeys, checkTypes, isCount } from '@trustlatch/core/internal'
import { readPublicKeys } from '../keys.js'
import { Checker } from './checker.js'
import { assertCheckpoint, checkSeal } from './checkpoint.js'
import type { Checkpoint, Line } from './lines.js'
import type { AuditProblem } from './problems.js'
import { type Progress, readLines } from './read-lines.js'

/** The options of {@link verifyAuditLog}. */
export interface VerifyAuditLogOptions {
  /** The path that was given to `auditLog`. Its rotated files are read first. */
  file: string
  /** A JWK or PEM, or a JWK Set if the signing key has changed. */
  publicJwk: KeyInput
  /** A checkpoint that was kept elsewhere. The log must reach it. */
  head?: Checkpoint | string
  /** The checkpoint to start after, when older files were archived. */
  after?: Checkpoint | string
  onProgress?: (progress: Progress) => void
}

/** What {@link verifyAuditLog} found. */
export interface AuditVerification {
  valid: boolean
  /** The number of decisions in the log. If there is a problem, the number that were sealed before it. */
  entries: number
  /** How many of those decisions come after the last checkpoint. No signature vouches for them. */
  unsealed: number
  /** Decisions that the writer recorded as dropped, if any. */
  lost?: number
  /** How often a writer found that the one before it had not closed the log, if ever. */
  recoveries?: number
  problem?: AuditProblem
}

/** Gets the lines under each checkpoint once it has been verified, and last the unsealed ones of a valid log. */
export type OnLines = (lines: Line[], sealed: boolean) => unknown

/** Verifies a log, and shows its lines to `onLines` on the way. */
export async function walkAuditLog(
  options: VerifyAuditLogOptions,
  onLines?: OnLines,
): Promise<AuditVerification> {
  checkKeys(options, ['file', 'publicJwk', 'head', 'after', 'onProgress'], 'the options of verifyAuditLog')
  checkTypes(options, 'function', ['onProgress'])
  const keys = await readPublicKeys(options.publicJwk)
  const head = options.head === undefined ? undefined : assertCheckpoint(options.head, 'head')
  const after = options.after === undefined ? undefined : assertCheckpoint(options.after, 'after')
  assertOption(!after || !(await checkSeal(after, keys)), 'after is not signed by publicJwk')
  assertOption(!head || !after || head.seq > after.seq, 'head must be a later checkpoint than after')

  const checker = new Checker(keys, head, after)
  const totals = { entries: 0, unsealed: 0, lost: 0, recoveries: 0 }
  let pending: Line[] = []
  async function accept(sealed: boolean): Promise<void> {
    for (const line of pending) {
      if (line.type === 'decision') totals.entries++
      if (line.type === 'decision' && !sealed) totals.unsealed++
      if (line.type === 'gap' && isCount(line.lost)) totals.lost += line.lost
      if (line.type === 'recovery') totals.recoveries++
    }
    await onLines?.(pending, sealed)
    pending = []
  }

  let end = { file: options.file, line: 1 }
  reading: for await (const { file, first, lines, torn } of readLines(options.file, options.onProgress)) {
    end = { file, line: first + lines.length }
    for (const [index, bytes] of lines.entries()) {
      const place = { file, line: first + index }
      const line = torn ? checker.readTorn(bytes, place) : checker.read(bytes, place)
      if (line?.type === 'checkpoint') await checker.seal(line, place)
      if (checker.problem) break reading
      if (line?.type === 'checkpoint') await accept(true)
      else if (line) pending.push(line)
    }
  }
  if (head && (await checkSeal(head, keys))) checker.fail(end, 'wrong_head')
  checker.end(end)
  const { problem } = checker
  if (!problem) await accept(false)
  const { entries, unsealed, lost, recoveries } = totals
  return {
    valid: !problem,
    entries,
    unsealed,
    ...(lost > 0 && { lost }),
    ...(recoveries > 0 && { recoveries }),
    ...(problem && { problem }),
  }
}

/**
 * Streams a log, and checks its chain, and each checkpoint's Merkle root and signature. Without `head` it cannot tell
 * that a tail was cut off. It rejects only for a bad option or a file that cannot be read.
 */
export function verifyAuditLog(options: VerifyAuditLogOptions): Promise<AuditVerification> {
  return walkAuditLog(options)
}
