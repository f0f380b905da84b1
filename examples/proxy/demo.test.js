import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { describeWith, findProgram } from '../../test/support/needs.js'
import { readPage } from '../../test/support/pages.js'

describeWith(findProgram('python3'), 'python3', 'the proxy example', () => {
  it('guards the Python service as its file says, and as the manual shows', async () => {
    const { stdout } = await promisify(execFile)(process.execPath, ['demo.js'], { cwd: import.meta.dirname })
    expect(stdout.trim().split('\n')).toEqual([
      'nobody GET /health: 200 ok',
      'impostor GET /orders/7: 401 credential_missing',
      'reader GET /orders/7: 200 order 7, shown to reader',
      'reader POST /charges {"value":600}: 403 trust_too_low',
      'billing POST /charges {"value":600}: 200 charged 600 USD for billing',
      'billing POST /charges {"value":600}: 403 limit_exceeded',
      'billing POST /charges {"value":1,"Value":600}: 400 malformed_request',
      'billing DELETE /orders/7: 403 no_rule',
    ])
    expect(readPage('docs/proxy.md')).toContain(stdout)
  })
})
