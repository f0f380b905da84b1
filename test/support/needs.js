import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe, it } from 'vitest'

/** Set by CI, where nothing may be skipped and the slow tests run too. */
export const FULL = process.env.TRUSTLATCH_FULL === '1'

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

/** `describe`, if `available`. Otherwise the suite is skipped aloud, or fails in a full run. */
export function describeWith(available, what, title, suite) {
  if (available) return describe(title, suite)
  if (FULL) {
    return it(title, () => {
      throw new Error(`A full run needs ${what}`)
    })
  }
  process.stderr.write(`SKIPPED: ${title} (needs ${what})\n`)
  return it.skip(`${title} (needs ${what})`, () => {})
}

/** A suite that is too slow for `npm test`, or needs a package registry. */
export const describeFull = (title, suite) => describeWith(FULL, 'TRUSTLATCH_FULL=1', title, suite)

const vectors = process.env.TRUSTLATCH_VECTORS

export const vectorPath = (path) => join(vectors, path)
export const readVectors = (path) => JSON.parse(readFileSync(vectorPath(path), 'utf8'))
export const describeVectors = (title, suite) => describeWith(vectors, 'TRUSTLATCH_VECTORS', title, suite)
