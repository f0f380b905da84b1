// Where the tests of compatibility find the last release. `npm run released` builds it.
import { join } from 'node:path'
import { root } from './workspace.js'

/** The commit whose programs and stored data must keep working. */
export const RELEASED_COMMIT = '984c2dc046eb092b34da9f83d7737b9fcd48606a'

export const releasedFolder = join(root, '.released')

/** That commit, installed and built as it was. */
export const originalFolder = join(releasedFolder, 'original')

/** That commit's docs, examples and their dependencies. The tests put today's code in place of its own. */
export const upgradedFolder = join(releasedFolder, 'upgraded')

/** Holds the commit's id. It is written last, so a build that was interrupted does not count. */
export const builtMarker = join(releasedFolder, 'commit')
