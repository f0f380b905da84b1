import { readFileSync, statSync } from 'node:fs'
import { assertOption, SetupError } from '@trustlatch/core/internal'
import { FAILSAFE_SCHEMA, load, mergeTag, YAMLException } from 'js-yaml'
import { type Levels, readLevels } from './levels.js'

const MAX_FILE_BYTES = 64 * 1024

function readText(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false })
  assertOption(stats !== undefined && !stats.isDirectory(), `there is no levels file at ${file}`)
  assertOption(stats.size <= MAX_FILE_BYTES, `the levels file ${file} is larger than 64 KiB`)
  const bytes = readFileSync(file)
  // Windows PowerShell writes UTF-16, with a byte order mark.
  return new TextDecoder(bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8').decode(
    bytes,
  )
}

/** Reads YAML or JSON. Every value is taken as text, so that no amount is rounded or read as octal. */
export function readLevelsFile(file: string): Levels {
  try {
    // Text that was copied from a web page may have no-break spaces, which YAML does not take for spaces.
    const text = readText(file).replaceAll('\u00a0', ' ')
    return readLevels(load(text, { schema: FAILSAFE_SCHEMA.withTags(mergeTag) }), file)
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error
    const place = error.mark ? `, line ${error.mark.line + 1}, column ${error.mark.column + 1}` : ''
    const reason = error.reason.slice(0, 200).replace(/[^ -~]/g, '?')
    throw new SetupError(`cannot read YAML or JSON in ${file}${place}: ${reason}`)
  }
}
