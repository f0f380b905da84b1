import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { codeBlocks } from '../../../test/support/pages.js'
import { cli, tempFolder } from '../../cli/test/support.js'

const PAGE = 'docs/proxy.md'

it("the manual's files pass --check, and the first prints what the manual shows", async () => {
  const cwd = tempFolder()
  const results = []
  for (const text of codeBlocks(PAGE, 'yaml')) {
    writeFileSync(join(cwd, 'proxy.yaml'), text)
    results.push(
      await cli('proxy --config proxy.yaml --check', { cwd, env: { REDIS_URL: 'redis://127.0.0.1' } }),
    )
  }
  expect(results.map(({ code }) => code)).toEqual([0, 0])
  expect(codeBlocks(PAGE, 'text')).toContain(results[0].stdout)
})

it("the manual's first command passes --check", async () => {
  const [line] = codeBlocks(PAGE, 'sh')
  expect((await cli(`${line.trim().replace('trustlatch ', '')} --check`)).stdout).toContain('/*  L1')
})
