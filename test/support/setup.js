import fc from 'fast-check'

// Property tests are seeded, so a failure can be run again. TRUSTLATCH_SEED tries other cases.
fc.configureGlobal({ seed: Number(process.env.TRUSTLATCH_SEED ?? 20261225), numRuns: 200 })
