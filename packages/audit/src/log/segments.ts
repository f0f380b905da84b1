import { readdirSync } from 'node:fs'
import { basename, dirname } from 'node:path'

/** Where a full file goes. `lastSeq` is that of the checkpoint that ends it. */
export const segmentName = (file: string, lastSeq: number): string =>
  `${file}.${String(lastSeq).padStart(12, '0')}`

/** The full files of a log, oldest first. */
export function listSegments(file: string): string[] {
  const stem = basename(file)
  return readdirSync(dirname(file))
    .filter((name) => name.startsWith(stem) && /^\.\d{12}$/.test(name.slice(stem.length)))
    .sort()
    .map((name) => file + name.slice(stem.length))
}
