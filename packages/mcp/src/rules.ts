import type { Amount, Async, Rule } from '@trustlatch/core'
import { assertOption, isObject, readPolicyRule } from '@trustlatch/core/internal'

/**
 * What a tool or method demands. `input` is a tool's `arguments` or a method's `params`, which no schema has checked yet.
 */
export interface McpRule<Native = Request>
  extends Omit<Rule<Native>, 'amount' | 'approvalDetails' | 'idempotentHandler' | 'mode'> {
  /** Only reports what this rule would refuse, while the guard enforces the others. */
  mode?: 'observe'
  /** What a call spends. */
  amount?(native: Native, input: Record<string, unknown>): Async<Amount>
  /** What an approver must see. Default: the tool's name and arguments, or the method and its params. */
  approvalDetails?(native: Native, input: Record<string, unknown>): Async<object>
}

export interface RuleTable {
  tools: ReadonlyMap<string, Rule<never>>
  methods: ReadonlyMap<string, Rule<never>>
  connect: Rule<never>
}

/** A checked copy of a rule. `place` names it in an error. */
export function readRule<Native>(place: string, given: McpRule<Native>): Rule<never> {
  const rule = readPolicyRule(`${place} of mcpPolicy`, given as Rule<never>)
  assertOption(
    !rule.idempotentHandler,
    `${place} of mcpPolicy: idempotentHandler cannot be used here, because MCP clients send no Idempotency-Key`,
  )
  return rule
}

export function readRules<Native>(
  option: 'tools' | 'methods',
  rules: Readonly<Record<string, McpRule<Native>>>,
): Map<string, Rule<never>> {
  assertOption(
    isObject(rules) && !(rules instanceof Map),
    `mcpPolicy needs ${option} as an object that gives each name a rule, such as { minTrust: 'L2' }`,
  )
  return new Map(Object.entries(rules).map(([name, rule]) => [name, readRule(`${option}["${name}"]`, rule)]))
}
