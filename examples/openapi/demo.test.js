import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'

it('the OpenAPI example gates each call as its document says', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['demo.js'], { cwd: import.meta.dirname })
  expect(stdout.trim().split('\n')).toEqual([
    'nobody GET /v1/health: 200 ok',
    'nobody GET /v1/charges: 401 credential_missing',
    'reader GET /v1/charges: 200 ok',
    'reader POST /v1/charges: 403 trust_too_low',
    'reader POST /V1/Charges/: 403 trust_too_low',
    'billing POST /v1/charges: 201 ok',
    'billing DELETE /v1/charges/7: 403 trust_too_low',
    'billing GET /v1/debug: 403 no_rule',
  ])
})
