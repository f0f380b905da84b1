import { fstatSync, readSync } from 'node:fs'
import { Chain } from './chain.js'
import { isCheckpoint } from './checkpoint.js'
import { AuditError } from './errors.js'
import { hashOf, type Line, MAX_LINE_BYTES, MAX_SEALED_LINES, parseLine } from './lines.js'

export interface Tail {
  /** Absent if the file has no whole line. */
  chain: Chain | undefined
  /** Where the whole lines end. */
  end: number
  tornBytes: number
  /** Whether the last line is whole but for its line break. It may be a head that was handed out, so it stays. */
  lacksBreak: boolean
}

/** The pieces between line breaks, last first. It stops at one that is too long to be a line. */
function* backwards(fd: number, size: number): Generator<Buffer, undefined> {
  let rest = Buffer.alloc(0)
  for (let position = size; position > 0 && rest.length <= MAX_LINE_BYTES; ) {
    const chunk = Buffer.alloc(Math.min(position, MAX_LINE_BYTES))
    position -= chunk.length
    readSync(fd, chunk, 0, chunk.length, position)
    rest = Buffer.concat([chunk, rest])
    for (let cut = rest.lastIndexOf(10); cut >= 0; cut = rest.lastIndexOf(10)) {
      yield rest.subarray(cut + 1)
      rest = rest.subarray(0, cut)
    }
  }
  yield rest
}

/** Reads back to the last checkpoint, or to the file's first line. Any fault but a torn last line throws. */
export function readTail(fd: number, file: string): Tail {
  const damaged = (): AuditError =>
    new AuditError(
      'audit_damaged',
      `${file} is not an audit log, or its last lines were changed. Check it with verifyAuditLog, and move it ` +
        'and its rotated files elsewhere to start a new log',
    )
  const { size } = fstatSync(fd)
  let pieces = backwards(fd, size)
  const torn = pieces.next().value as Buffer
  if (torn.length > MAX_LINE_BYTES || torn.includes('\r')) throw damaged()
  const lacksBreak = parseLine(torn) !== undefined
  if (lacksBreak) pieces = backwards(fd, size)
  const tornBytes = lacksBreak ? 0 : torn.length
  const place = { end: size - tornBytes, tornBytes, lacksBreak }
  if (place.end === 0) {
    // Some other one-line file must not be taken for a torn start and erased.
    if (!'{"log":"'.startsWith(torn.toString('latin1', 0, 8))) throw damaged()
    return { chain: undefined, ...place }
  }

  const leaves: string[] = []
  let last: { seq: number; hash: string } | undefined
  let later: Line | undefined
  for (const piece of pieces) {
    const line = piece.at(-1) === 0x7d ? parseLine(piece) : undefined
    const hash = hashOf(piece)
    if (!line || (later && (later.prev !== hash || later.seq !== line.seq + 1))) break
    if (line.type === 'checkpoint' && !isCheckpoint(line)) break
    last ??= { seq: line.seq, hash }
    if (line.type !== 'checkpoint') leaves.push(hash)
    if (line.type === 'checkpoint' || line.type === 'start') {
      return { chain: new Chain(line.log, last.seq, last.hash, leaves.reverse()), ...place }
    }
    // A start line, a recovery and a gap must still fit under the next seal.
    if (leaves.length > MAX_SEALED_LINES - 3) break
    later = line
  }
  throw damaged()
}
