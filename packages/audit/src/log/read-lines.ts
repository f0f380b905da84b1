import { type FileHandle, open, realpath, stat } from 'node:fs/promises'
import { setTimeout } from 'node:timers/promises'
import { assertOption } from '@trustlatch/core/internal'
import { errno } from './errors.js'
import { MAX_LINE_BYTES } from './lines.js'
import { listSegments } from './segments.js'

const CHUNK_BYTES = 128 * 1024
/** How long a live writer gets to finish the line that it is in. */
const GROWTH_WAIT_MS = 100

/** How much of a log has been read. */
export interface Progress {
  bytesRead: number
  totalBytes: number
}

/** Consecutive lines of one file, without their line breaks. */
export interface Lines {
  file: string
  /** The number of the first in its file, from 1. */
  first: number
  lines: Buffer[]
  /** Set on a piece that has no line break after it. */
  torn?: boolean
}

async function* readFile(
  handle: FileHandle,
  file: string,
  onRead: (bytes: number) => void,
): AsyncGenerator<Lines> {
  let rest = Buffer.alloc(0)
  let first = 1
  let position = 0
  // What a live writer adds meanwhile is left for the next reading.
  const { size } = await handle.stat()
  while (position < size && rest.length <= MAX_LINE_BYTES) {
    const chunk = Buffer.allocUnsafe(rest.length + Math.min(CHUNK_BYTES, size - position))
    rest.copy(chunk)
    const { bytesRead } = await handle.read(chunk, rest.length, chunk.length - rest.length, position)
    if (bytesRead === 0) break
    position += bytesRead
    const filled = chunk.subarray(0, rest.length + bytesRead)
    const lines: Buffer[] = []
    let start = 0
    for (let end = filled.indexOf(10); end >= 0; end = filled.indexOf(10, start)) {
      lines.push(filled.subarray(start, end))
      start = end + 1
    }
    rest = filled.subarray(start)
    yield { file, first, lines }
    first += lines.length
    onRead(bytesRead)
  }
  if (rest.length === 0) return
  if (rest.length > MAX_LINE_BYTES) return yield { file, first, lines: [rest] }
  await setTimeout(GROWTH_WAIT_MS)
  if ((await handle.stat()).size === size) yield { file, first, lines: [rest], torn: true }
}

/** Streams a log's rotated files and then the file itself. */
export async function* readLines(
  path: string,
  onProgress?: (progress: Progress) => void,
): AsyncGenerator<Lines> {
  assertOption(typeof path === 'string' && path !== '', 'file must be the path of an audit log')
  const file = await realpath(path).catch(() => path)
  // Opened before the others are listed, so that a rotation meanwhile neither hides nor repeats a file.
  const current = await open(file).catch((error) => {
    if (errno(error) !== 'ENOENT' || listSegments(file).length === 0) throw error
  })
  try {
    const own = await current?.stat({ bigint: true })
    assertOption(!own || own.isFile(), `${path} is not a regular file`)
    const progress = { bytesRead: 0, totalBytes: Number(own?.size ?? 0) }
    const segments: string[] = []
    for (const segment of listSegments(file)) {
      const { ino, size } = await stat(segment, { bigint: true })
      if (ino === own?.ino) break
      segments.push(segment)
      progress.totalBytes += Number(size)
    }
    const onRead = (bytes: number): void => {
      progress.bytesRead = Math.min(progress.bytesRead + bytes, progress.totalBytes)
      onProgress?.({ ...progress })
    }
    for (const segment of segments) {
      const handle = await open(segment)
      try {
        yield* readFile(handle, segment, onRead)
      } finally {
        await handle.close()
      }
    }
    if (current) yield* readFile(current, file, onRead)
  } finally {
    await current?.close()
  }
}
