import type { Purchase } from '../limits/purchase.js'
import type { Refusal } from '../refusal.js'
import { type CompiledRule, checkStoreFor, compileRule, RULE_FIELDS, type Rule } from '../rule.js'
import type { Settings } from '../settings.js'
import type { Mode } from '../types.js'
import type { RequestState } from './request-state.js'
import type { VerifierState } from './verifier-state.js'

/** What one guard asks of a request. */
export interface Gate {
  /** With a policy, these are the base rules that apply besides the policy's, and there may be none. */
  rules: readonly CompiledRule[]
  mode: Mode | undefined
  /** True for `verifyAgentTrust`, which also applies the policy, serves public documents and may pass a preflight. */
  isEntry: boolean
  /** Set if a later gate brings the amounts, and only then is it known whether the request is a retry. */
  countsLater?: boolean
  /** In that later gate: the refusal that the earlier one observed, which holds for the amounts too. */
  observed?: Refusal | undefined
}

/** One guard at work on one request. */
export interface Attempt {
  readonly state: RequestState
  readonly verifier: VerifierState
  readonly gate: Gate
  readonly enforced: boolean
  /** The purchase of a further `verify`. Without it, the guard adds to the one that all guards share. */
  readonly ownPurchase: Purchase | undefined
  /** The rules whose `amount` it has called. */
  readonly priced: CompiledRule[]
}

/** The gate of a `verifyAgentTrust`. Beside a policy there is no default rule: only what is given applies. */
export function entryGate<Native>(settings: Settings, rule: Rule<Native>): Gate {
  const hasPolicy = settings.policies.length > 0
  const compiled = compileRule(rule, hasPolicy ? 'L0' : 'L1')
  checkStoreFor(compiled, settings)
  const gate = { rules: [compiled], mode: compiled.mode, isEntry: true }
  if (
    !hasPolicy ||
    RULE_FIELDS.some((name) => rule[name] !== undefined && name !== 'mode' && name !== 'checks')
  )
    return gate
  // Checks alone must not turn away a caller whom the policy would let in without a credential.
  return { ...gate, rules: compiled.checks.length > 0 ? [{ ...compiled, optional: true }] : [] }
}

export function routeGate<Native>(rule: Rule<Native>): Gate {
  const compiled = compileRule(rule)
  return { rules: [compiled], mode: compiled.mode, isEntry: false }
}

/** Splits a gate into what can be decided before the body is parsed, and its amounts, which cannot. */
export function splitGate(gate: Gate): { early: Gate; late: Gate | undefined } {
  const priced = gate.rules.filter((rule) => rule.amount)
  if (priced.length === 0) return { early: gate, late: undefined }
  const early = gate.rules.map((rule) => ({ ...rule, amount: undefined }))
  const late = priced.map((rule) => ({
    ...rule,
    checks: [],
    limits: [],
    approvalDetails: undefined,
    optional: true,
  }))
  return {
    early: { ...gate, rules: early, countsLater: priced.some((rule) => rule.idempotentHandler) },
    late: { ...gate, rules: late, isEntry: false },
  }
}
