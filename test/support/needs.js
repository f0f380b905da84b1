import { existsSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe, it } from 'vitest'

/** Set by CI, where nothing may be skipped and the slow tests run too. */
export const FULL = process.env.TRUSTLATCH_FULL === '1'

/** How many cases a property test tries: `count` in a full run, and otherwise a quarter of it. */
export const runsOf = (count) => (FULL ? count : Math.ceil(count / 4))

/** Set by `.ci/run` on the older Node, to leave out the heavy packages and the last release even if they are there. */
export const QUICK = process.env.TRUSTLATCH_QUICK === '1'

/** Set by `.ci/run` on a contributor's machine where it could not install every program. */
const ALLOW_MISSING = process.env.TRUSTLATCH_ALLOW_MISSING === '1'

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

function skipAloud(what, title) {
  process.stderr.write(`SKIPPED: ${title} (needs ${what})\n`)
  return it.skip(`${title} (needs ${what})`, () => {})
}

/** `describe`, if `available`. Otherwise the suite is skipped aloud, or fails in a full run. */
export function describeWith(available, what, title, suite) {
  if (available) return describe(title, suite)
  if (!FULL || ALLOW_MISSING) return skipAloud(what, title)
  return it(title, () => {
    throw new Error(`A full run needs ${what}`)
  })
}

/** A suite that is too slow for `npm test`, or needs a package registry. */
export const describeFull = (title, suite) => describeWith(FULL, 'TRUSTLATCH_FULL=1', title, suite)

const vectors = process.env.TRUSTLATCH_VECTORS

export const vectorPath = (path) => join(vectors, path)
export const readVectors = (path) => JSON.parse(readFileSync(vectorPath(path), 'utf8'))

/** A suite on outside test vectors. They are not in this repository, so even a full run may lack them. */
export const describeVectors = (title, suite) =>
  vectors ? describe(title, suite) : skipAloud('TRUSTLATCH_VECTORS', title)
