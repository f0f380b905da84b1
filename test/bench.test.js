// Runs each benchmark briefly, so that none can rot. No timing is asserted.
import { execFile } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { root } from '../scripts/workspace.js'
import { describeFull } from './support/needs.js'

describeFull('the benchmarks', () => {
  const scripts = readdirSync(join(root, 'bench')).filter((name) => name.endsWith('.js'))

  it.each(scripts)('%s runs to its end', { timeout: 300_000 }, async (script) => {
    const { stdout } = await promisify(execFile)(process.execPath, [`bench/${script}`, '--quick'], {
      cwd: root,
    })
    expect(stdout).toMatch(/\d/)
    expect(stdout).not.toMatch(/NaN|undefined/)
  })
})
