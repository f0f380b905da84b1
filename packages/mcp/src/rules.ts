import type { Agent, Amount, Check, CheckContext, Locals, Rule } from '@trustlatch/core'
import {
  type Async,
  assertOption,
  type CompiledRule,
  compileRule,
  formatMicros,
  isObject,
  readAmount,
  refuse,
  SetupError,
} from '@trustlatch/core/internal'
import { type Message, malformed, withMessage } from './messages.js'

/** What a tool or method demands. */
export interface McpRule<Native = Request> extends Omit<Rule<Native>, 'amount' | 'mode'> {
  /** Only reports what this rule would refuse, while the guard enforces the others. */
  mode?: 'observe'
  /** What a call spends. `input` is a tool's `arguments` or a method's `params`, which no schema has checked yet. */
  amount?(native: Native, input: Record<string, unknown>): Async<Amount>
}

export interface RuleTable {
  tools: ReadonlyMap<string, CompiledRule>
  methods: ReadonlyMap<string, CompiledRule>
  connect: CompiledRule
}

/** One message, with the rule that it falls under. */
interface Call {
  message: Message
  rule: CompiledRule
  input: Record<string, unknown>
}

const CONNECT_METHODS = new Set([
  'initialize',
  'server/discover',
  'ping',
  'tools/list',
  'prompts/list',
  'resources/list',
  'resources/templates/list',
])

export function compileAt<Native>(place: string, rule: McpRule<Native>): CompiledRule {
  try {
    const compiled = compileRule(rule as Rule<Native>)
    // A guard that observes refuses nobody, so this would promise what is not kept.
    assertOption(
      compiled.mode !== 'enforce',
      "mode can only be 'observe' here. Let the guard enforce, and mark the rules that should only observe",
    )
    return compiled
  } catch (error) {
    if (!(error instanceof SetupError)) throw error
    throw new SetupError(`${place} of mcpPolicy: ${error.message.replace('trustlatch: ', '')}`)
  }
}

export function compileAll<Native>(
  option: 'tools' | 'methods',
  rules: Readonly<Record<string, McpRule<Native>>>,
): Map<string, CompiledRule> {
  assertOption(
    isObject(rules) && !(rules instanceof Map),
    `mcpPolicy needs ${option} as an object that gives each name a rule, such as { minTrust: 'L2' }`,
  )
  return new Map(Object.entries(rules).map(([name, rule]) => [name, compileAt(`${option}["${name}"]`, rule)]))
}

function toCall({ tools, methods, connect }: RuleTable, message: Message): Call {
  const { method, hasId, params } = message
  if (method === undefined) return { message, rule: connect, input: params }
  if (method === 'tools/call') {
    const { name, arguments: input = {} } = params
    if (typeof name !== 'string' || !isObject(input))
      throw malformed('A tool call needs a name, and its arguments must be an object.')
    const rule = tools.get(name)
    if (!rule) throw refuse('no_rule', 'This server has no rule for this tool, so it is refused.')
    return { message, rule, input }
  }
  const connects = CONNECT_METHODS.has(method) || (!hasId && method.startsWith('notifications/'))
  const rule = methods.get(method) ?? (connects ? connect : undefined)
  if (!rule) throw refuse('no_rule', 'This server has no rule for this method, so it is refused.')
  return { message, rule, input: params }
}

/** `rate` and `maxUses` move once per request, so a batch would get many calls for the price of one. */
function checkCountable(
  calls: readonly Call[],
  agent: Agent | undefined,
  floor: readonly CompiledRule[],
): void {
  const counts = (limits?: { rate?: unknown; maxUses?: unknown }): boolean =>
    (limits?.rate ?? limits?.maxUses) !== undefined
  // The limits of a delegate's ancestors apply too, and cannot be seen from here.
  const countsAll =
    agent !== undefined &&
    (counts(agent.limits) || agent.delegatedBy.length > 0 || floor.some(({ limits }) => counts(limits)))
  if (calls.filter(({ rule }) => countsAll || (rule.mode !== 'observe' && counts(rule.limits))).length > 1)
    throw refuse('limit_exceeded', 'These calls are counted one by one. Send each in a request of its own.')
}

/** A request has one spend, so that of a batch is the sum of its calls. */
async function totalOf(calls: readonly Call[], native: unknown, locals: Locals): Promise<Amount> {
  const amounts: (Amount | undefined)[] = []
  for (const { message, rule, input } of calls) {
    const { amount } = rule as Pick<McpRule<unknown>, 'amount'>
    amounts.push(await withMessage(locals, message, () => amount?.(native, input)))
  }
  if (amounts.length === 1) return amounts[0] as Amount
  const parts = amounts.map(readAmount)
  const [currency = '', other] = new Set(parts.map((part) => part.currency))
  if (other) throw malformed('The calls of a batch must spend one currency.')
  return { value: formatMicros(parts.reduce((sum, { micros }) => sum + micros, 0)), currency }
}

/** The checks of `rule`, once for each call that falls under it. */
function checksFor(rule: CompiledRule, calls: readonly Call[]): Check[] {
  return calls
    .filter((call) => call.rule === rule)
    .flatMap(({ message }) =>
      rule.checks.map(
        (check): Check =>
          (context) =>
            withMessage(context.locals, message, () => check(context)),
      ),
    )
}

/** The rules that `messages` must all meet. Refuses if one of them has none. */
export function rulesFor(
  table: RuleTable,
  messages: readonly Message[],
  { agent, locals }: CheckContext,
  floor: readonly CompiledRule[],
): CompiledRule[] {
  const calls = messages.map((message) => toCall(table, message))
  checkCountable(
    calls.filter(({ rule }) => rule !== table.connect),
    agent,
    floor,
  )
  const priced = calls.filter(({ rule }) => rule.amount)
  let total: Promise<Amount> | undefined
  const amount = (native: unknown): Promise<Amount> => {
    total ??= totalOf(priced, native, locals)
    return total
  }
  return Array.from(new Set(calls.map(({ rule }) => rule)), (rule) => ({
    ...rule,
    amount: rule.amount && amount,
    checks: checksFor(rule, calls),
  }))
}
