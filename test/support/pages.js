// Runs the examples in a page of the docs. A page's `js` blocks, in order, are one program.
import { execFile } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect } from 'vitest'
import { packages, root } from '../../scripts/workspace.js'

/** The README, and every page in `docs/` or a folder of it. */
export const manualPages = [
  'README.md',
  ...readdirSync(join(root, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

export const packagePages = packages
  .map(({ folder }) => `packages/${folder}/README.md`)
  .filter((page) => existsSync(join(root, page)))

export const readPage = (page) => readFileSync(join(root, page), 'utf8')

export function codeBlocks(page, language = 'js') {
  return Array.from(readPage(page).matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm))
    .filter((match) => match[1] === language)
    .map((match) => match[2])
}

/**
 * Runs the page against the built package, from the folder `cwd`, whose dependencies it may import. Each comment
 * `// => text` must be a line of its output, in order. Servers get a free loopback port and do not keep it alive.
 */
export async function runPage(page, { cwd = 'test', env } = {}) {
  const program = codeBlocks(page).join('\n')
  const preload = new URL('./loopback-only.js', import.meta.url).href
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--import', preload, '--input-type=module', '-e', program],
    {
      cwd: join(root, cwd),
      env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, ...env },
      timeout: 50_000,
    },
  )
  const expected = Array.from(program.matchAll(/\/\/ => (.*)$/gm), (match) => match[1])
  expect(stdout.split('\n').filter((line) => expected.includes(line))).toEqual(expected)
  return stdout
}
