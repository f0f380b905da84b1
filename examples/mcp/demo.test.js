import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { runPage } from '../../test/support/pages.js'

it('the screening server gates its tools and its REST routes with one guard, and signs its results', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['demo.js'], { cwd: import.meta.dirname })
  expect(stdout.trim().split('\n')).toEqual([
    'anyone GET /health: 200',
    'visitor sees: list_sources',
    'visitor is refused: trust_too_low',
    'visitor GET /entities: 403',
    'screener sees: list_sources, search_entities',
    'screener finds 2, screened by screener at L2',
    'screener checks the receipt: valid',
    'screener checks it with the matches removed: wrong_result',
    'screener GET /entities: 403',
    'exporter sees: list_sources',
    'exporter is refused: scope_missing',
    'exporter GET /entities: 200',
  ])
})

it('the examples in the docs run', () => runPage('docs/mcp.md', { cwd: 'examples/mcp' }))
