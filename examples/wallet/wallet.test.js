import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { runPage } from '../../test/support/pages.js'

it('takes an agent from an offer to a call that shows its level and one scope', async () => {
  const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined }
  const { stdout } = await promisify(execFile)(process.execPath, ['index.js'], {
    cwd: import.meta.dirname,
    env,
  })
  expect(stdout.trim().split('\n')).toEqual([
    'offered: Agent pass',
    'held: reports:read payments:write for Example Ltd',
    'the API saw: {"id":"billing-bot","trustLevel":"L2","scopes":["reports:read"],"score":null,"owner":null}',
    'with the scope withheld: 403 scope_missing',
  ])
})

it('runs the examples of docs/credentials.md', () =>
  runPage('docs/credentials.md', { cwd: 'examples/wallet' }))
