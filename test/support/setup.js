import fc from 'fast-check'
import { beforeEach } from 'vitest'
import { whyInapplicable } from './hosts.js'

// Property tests are seeded, so a failure can be run again. TRUSTLATCH_SEED tries other cases.
fc.configureGlobal({ seed: Number(process.env.TRUSTLATCH_SEED ?? 20261225), numRuns: 200 })

beforeEach(({ task, skip }) => {
  const reason = whyInapplicable(task.suite?.name ?? '', task.name)
  if (reason) skip(reason)
})
