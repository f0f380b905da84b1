// Runs the released commit's own tests of its manual and examples, with today's code in place of its own.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { beforeAll, expect, it } from 'vitest'
import { upgradedFolder } from '../../scripts/released.js'
import { root } from '../../scripts/workspace.js'
import { describeReleased } from './support.js'

const TIMEOUT = 900_000

// How many tests the filters below select in the released commit. Fewer would mean that some did not run.
const MANUAL_TESTS = 18
const EXAMPLE_TESTS = 47

function replace(path, put) {
  rmSync(join(upgradedFolder, path), { recursive: true, force: true })
  put(join(root, path), join(upgradedFolder, path))
}

/** Runs released test files under today's settings, which map the packages' names to today's source. */
async function runReleasedTests(...filters) {
  const report = join(upgradedFolder, 'report.json')
  rmSync(report, { force: true })
  const args = [
    join(root, 'node_modules/vitest/vitest.mjs'),
    'run',
    `--config=${join(root, 'vitest.config.js')}`,
    `--root=${upgradedFolder}`,
    '--maxWorkers=1',
    '--reporter=default',
    '--reporter=json',
    `--outputFile=${report}`,
  ]
  const env = { ...process.env, TRUSTLATCH_FULL: '1', NO_COLOR: '1' }
  const child = spawn(process.execPath, [...args, ...filters], { cwd: upgradedFolder, env, timeout: TIMEOUT })
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')])
  expect(child.exitCode, stdout + stderr).toBe(0)
  return JSON.parse(readFileSync(report, 'utf8')).numPassedTests
}

describeReleased("the released programs, on today's code", () => {
  beforeAll(() => {
    for (const path of ['package.json', 'dist']) {
      replace(path, (from, to) => cpSync(from, to, { recursive: true }))
    }
    for (const folder of readdirSync(join(upgradedFolder, 'packages'))) {
      for (const part of ['src', 'dist']) replace(join('packages', folder, part), symlinkSync)
    }
  })

  it("the README's and the manual's examples print what they promise", { timeout: TIMEOUT }, async () => {
    const passed = await runReleasedTests(
      'docs.test.js',
      'packages/authority/test/command.test.js',
      'packages/cli/test/installed.test.js',
      "--testNamePattern=examples that run|the demo of|the manual's example|the shell examples",
    )
    expect(passed).toBe(MANUAL_TESTS)
  })

  it('the programs in examples/ pass their tests', { timeout: TIMEOUT }, async () => {
    expect(await runReleasedTests('examples')).toBe(EXAMPLE_TESTS)
  })
})
