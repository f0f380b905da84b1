import type { VerifierOptions } from './options.js'
import type { Rule } from './rule.js'
import type { Verifier } from './verifier.js'

/** What `verifyAgentTrust` takes: verifier options and a rule in one, or a shared verifier and a rule. */
export type GuardOptions<Native = Request> = Rule<Native> &
  ((VerifierOptions<Native> & { verifier?: undefined }) | { verifier: Verifier })
