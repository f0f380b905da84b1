import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { root } from '../scripts/workspace.js'
import { codeBlocks, readPage, runPage } from './support/pages.js'

const pages = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)

describe.each(['README.md', ...pages])('%s', (page) => {
  // A page whose examples need a server, or another folder's packages, names the test that runs them.
  const runner = /<!-- examples run by (\S+) -->/.exec(readPage(page))?.[1]

  if (runner) it('names a test that runs its examples', () => expect(readPage(runner)).toContain(page))
  else if (codeBlocks(page).length > 0) it('has examples that run', () => runPage(page))

  it('links only to files that exist', () => {
    const links = Array.from(readPage(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g), (match) => match[1])
    expect(links.filter((link) => !existsSync(join(root, dirname(page), link)))).toEqual([])
  })
})
