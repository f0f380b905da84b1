import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'

it('the official client signs in, steps up, waits for an approval and hits its cap', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ['demo.js'], { cwd: import.meta.dirname })
  expect(stdout.trim().split('\n')).toEqual([
    'Alice signs in and consents to: orders:read',
    'whoami: support-desk at L3, for alice',
    'Alice signs in and consents to: orders:read orders:refund',
    'refund 20: refunded 20',
    'refund 70: approval_required',
    'An operator approves it',
    'refund 70: refunded 70',
    'refund 20: limit_exceeded',
    "An operator freezes all of Alice's agents",
    'whoami: agent_frozen',
  ])
})
