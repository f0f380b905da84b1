import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'

it('admits the partner under the policy, and holds it to its cap', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['demo.js'], { cwd: import.meta.dirname })
  expect(stdout.trim().split('\n')).toEqual([
    'A public path: 200 well',
    'A public document: 200 https://partner.example.com',
    'No token: 401 credential_missing (Partner, AgentTrust error="credential_missing")',
    'An expired token: 401 credential_expired (Partner, AgentTrust error="credential_expired")',
    'A forged token: 401 credential_invalid (Partner, AgentTrust error="credential_invalid")',
    '60 of a daily 100: 200 charged for reorder-bot',
    'Another 60: 403 limit_exceeded',
  ])
})

it.each(['koa.js', 'partner-format.js', 'method-policy.js'])('%s imports only public names', (file) => {
  const source = readFileSync(new URL(file, import.meta.url), 'utf8')
  const specifiers = Array.from(source.matchAll(/from '(.+)'/g), ([, specifier]) => specifier)
  expect(new Set(specifiers.filter((specifier) => specifier !== 'jose'))).toEqual(
    new Set(['trustlatch/extend']),
  )
})
