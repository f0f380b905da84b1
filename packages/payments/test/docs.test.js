import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { root } from '../../../scripts/workspace.js'
import { describeFull } from '../../../test/support/needs.js'
import { runPage } from '../../../test/support/pages.js'

// Each process takes seconds to load the payment libraries.
describeFull('against the built package', () => {
  it('docs/payments.md has examples that run', () => runPage('docs/payments.md', { cwd: 'examples/mpp' }))

  const preload = new URL('../../../test/support/loopback-only.js', import.meta.url).href

  it.each([
    ['x402', ['200', '200', '403 limit_exceeded']],
    ['mpp', ['200', '403 payment_refused']],
    ['price-by-level', ['L1 paid 0.1', 'L2 paid 0.05', 'L3 paid 0.01']],
  ])('the demo of examples/%s runs', async (name, lines) => {
    const options = { cwd: join(root, 'examples', name), env: { ...process.env, FORCE_COLOR: undefined } }
    const { stdout } = await promisify(execFile)(process.execPath, ['--import', preload, 'demo.js'], options)
    expect(stdout.trim().split('\n')).toEqual(lines.map((line) => expect.stringContaining(line)))
  })
})
