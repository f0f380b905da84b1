import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { root } from '../scripts/workspace.js'
import { manualPages, packagePages, readPage } from './support/pages.js'

const pages = new Set([
  ...manualPages,
  ...readdirSync(root).filter((name) => name.endsWith('.md')),
  ...packagePages,
])

const withoutCodeBlocks = (markdown) => markdown.replace(/^ *(```+)[\s\S]*?^ *\1$/gm, '')

/** The targets of inline links, images and link definitions, apart from those on other sites. */
function linksIn(markdown) {
  const prose = withoutCodeBlocks(markdown).replace(/`[^`\n]*`/g, 'code')
  const links = prose.matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]^]+\]: +(\S+)/gm)
  return Array.from(links, ([, inline, defined]) => inline ?? defined).filter((link) => !/^\w+:/.test(link))
}

/** The anchors that GitHub gives the headings. A repeated one gets a number. */
function anchorsIn(markdown) {
  const counts = new Map()
  return Array.from(withoutCodeBlocks(markdown).matchAll(/^#{1,6} +(.*)$/gm), ([, heading]) => {
    const text = heading.replace(/\[([^\]]*)\]\([^)]*\)/g, '$1').trim()
    const anchor = text
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-')
    const earlier = counts.get(anchor) ?? 0
    counts.set(anchor, earlier + 1)
    return earlier === 0 ? anchor : `${anchor}-${earlier}`
  })
}

function isBroken(page, link) {
  const [path, anchor] = link.split('#').map(decodeURIComponent)
  const target = path ? join(dirname(page), path) : page
  if (!existsSync(join(root, target))) return true
  return anchor !== undefined && target.endsWith('.md') && !anchorsIn(readPage(target)).includes(anchor)
}

it.each([...pages])('%s links only to files and headings that exist', (page) => {
  expect(linksIn(readPage(page)).filter((link) => isBroken(page, link))).toEqual([])
})

it('links and headings are read as GitHub reads them', () => {
  const markdown = "# `a.b()`, and Bob's\n```sh\n# [no](link)\n```\n## Keys\n## Keys\n[x](y#z 'w') `a[0](b)`"
  expect(anchorsIn(markdown)).toEqual(['ab-and-bobs', 'keys', 'keys-1'])
  expect(linksIn(markdown)).toEqual(['y#z'])
  expect(['LICENSE', 'nothing.md', '#nothing'].map((link) => isBroken('README.md', link))).toEqual([
    false,
    true,
    true,
  ])
})
