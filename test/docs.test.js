import { expect, it } from 'vitest'
import { codeBlocks, manualPages, readPage, runPage } from './support/pages.js'

for (const page of manualPages) {
  // A page whose examples need a server, or another folder's packages, names the test that runs them.
  const runner = /<!-- examples run by (\S+) -->/.exec(readPage(page))?.[1]

  if (runner)
    it(`${page} names a test that runs its examples`, () => expect(readPage(runner)).toContain(page))
  else if (codeBlocks(page).length > 0) it(`${page} has examples that run`, () => runPage(page))
}
