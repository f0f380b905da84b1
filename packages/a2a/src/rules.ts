import type { Amount, Async, Check, Rule } from '@trustlatch/core'
import type { PolicyContext } from '@trustlatch/core/extend'
import { assertOption, checkKeys, isObject, readPolicyRule } from '@trustlatch/core/internal'
import type { A2aCall } from './calls.js'
import { type A2aOperation, OPERATIONS } from './operations.js'

/** What an operation demands. `params` are the JSON-RPC `params` or the REST body, which no schema has checked yet. */
export interface A2aRule<Native = Request> extends Omit<Rule<Native>, 'amount' | 'approvalDetails' | 'mode'> {
  /** Only reports what this rule would refuse, while the guard enforces the others. */
  mode?: 'observe'
  /** What a call spends. */
  amount?(native: Native, params: A2aCall['params']): Async<Amount>
  /** What an approver must see. */
  approvalDetails?(native: Native, params: A2aCall['params']): Async<object>
}

/** A rule for each A2A operation, by the operation's name. */
export type A2aRules<Native> = Readonly<Partial<Record<A2aOperation, A2aRule<Native>>>>

/** Checked copies of the rules, by operation. */
export function readRules<Native>(operations: A2aRules<Native>): Map<string, Rule<never>> {
  assertOption(
    isObject(operations) && !(operations instanceof Map),
    "a2aPolicy needs operations as an object, such as { SendMessage: { minTrust: 'L2' } }",
  )
  checkKeys(operations, OPERATIONS, 'the operations of a2aPolicy, which go by their names in A2A 1.0')
  return new Map(
    Object.entries(operations).map(([name, rule]) => [
      name,
      readPolicyRule(`operations.${name} of a2aPolicy`, rule as Rule<never>),
    ]),
  )
}

/** The rule, with its callbacks tied to one call. */
export function ruleFor(call: A2aCall, rule: Rule<never>, { withLocals }: PolicyContext): Rule<never> {
  const { amount, approvalDetails, checks } = rule as A2aRule<never>
  if (!amount && !approvalDetails && !checks) return rule
  // A check finds its own call in `locals.a2a`, so that it also sees a push configuration that came in a message.
  const withCall =
    (check: Check): Check =>
    (context) =>
      withLocals({ a2a: call }, () => check(context))
  return {
    ...rule,
    ...(amount && { amount: (native) => amount(native, call.params) }),
    ...(approvalDetails && { approvalDetails: (native) => approvalDetails(native, call.params) }),
    ...(checks && { checks: checks.map(withCall) }),
  }
}
