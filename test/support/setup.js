import fc from 'fast-check'
import { afterAll, beforeEach } from 'vitest'
import { whyInapplicable } from './hosts.js'
import { runsOf } from './needs.js'

// Property tests are seeded, so a failure can be run again. TRUSTLATCH_SEED tries other cases.
fc.configureGlobal({ seed: Number(process.env.TRUSTLATCH_SEED ?? 20261225), numRuns: runsOf(200) })

// Hono's Node server replaces these two globals, and the next test file in this worker would inherit its versions.
const globals = ['Request', 'Response'].map((name) => [name, globalThis[name]])
afterAll(() => {
  for (const [name, value] of globals) Object.defineProperty(globalThis, name, { value })
})

beforeEach(({ task, skip }) => {
  const reason = whyInapplicable(task.suite?.name ?? '', task.name)
  if (reason) skip(reason)
})
