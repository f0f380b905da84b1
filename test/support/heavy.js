import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/workspace.js'
import { describeWith, QUICK } from './needs.js'

/** A path inside `test/heavy/<name>`, such as that of a program under its `node_modules`. */
export const heavyPath = (name, ...path) => join(root, 'test/heavy', name, ...path)

/** npm writes this file last, so an install that was interrupted does not count. */
export const isHeavyInstalled = (name) =>
  !QUICK && existsSync(heavyPath(name, 'node_modules/.package-lock.json'))

/**
 * A suite that needs the packages of `test/heavy/<name>`. It is skipped aloud until they are installed, so its file
 * must load them inside the suite, with `await import(...)`.
 */
export function describeHeavy(name, title, suite) {
  return describeWith(isHeavyInstalled(name), `npm run heavy -- ${name}`, title, suite)
}
