// Finds the rule of each message in a request, and makes one list of rules for them all.
import type { Amount, Check, Rule } from '@trustlatch/core'
import { type PolicyContext, type Refusal, refuse } from '@trustlatch/core/extend'
import {
  canonicalJson,
  formatMicros,
  isObject,
  isStringList,
  readAmount,
  toList,
} from '@trustlatch/core/internal'
import { MAX_BATCH, type Message, malformed } from './messages.js'
import type { McpRule, RuleTable } from './rules.js'
import { cancelIfPaused } from './track-spend.js'

/** One message, with the rule that it falls under. */
export interface Call {
  message: Message
  rule: Rule<never>
  /** Absent unless it calls a tool. */
  tool?: string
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
  'subscriptions/listen',
])

/** Half of what the details of an approval may have, which leaves room for those of the guard's own rule. */
const MAX_SHOWN_LENGTH = 2048

function toCall({ tools, methods, connect }: RuleTable, message: Message): Call {
  const { method, hasId, params } = message
  if (method === undefined) return { message, rule: connect, input: params }
  if (method === 'tools/call') {
    const { name, arguments: input = {} } = params
    if (typeof name !== 'string' || !isObject(input))
      throw malformed('A tool call needs a name, and its arguments must be an object.')
    const rule = tools.get(name)
    if (!rule) throw refuse('no_rule', 'This server has no rule for this tool, so it is refused.')
    return { message, rule, tool: name, input }
  }
  const connects = CONNECT_METHODS.has(method) || (!hasId && method.startsWith('notifications/'))
  const rule = methods.get(method) ?? (connects ? connect : undefined)
  if (!rule) throw refuse('no_rule', 'This server has no rule for this method, so it is refused.')
  return { message, rule, input: params }
}

/**
 * Revision 2026-07-28 subscribes to resources inside `subscriptions/listen`. A caller can choose that revision, so
 * each resource is also judged as the `resources/subscribe` that it replaces, if that method has a rule.
 */
function impliedSubscriptions({ methods }: RuleTable, { method, params }: Message): Message[] {
  if (method !== 'subscriptions/listen' || !methods.has('resources/subscribe')) return []
  const uris = (isObject(params.notifications) ? params.notifications.resourceSubscriptions : undefined) ?? []
  if (!isStringList(uris)) throw malformed('resourceSubscriptions must be a list of URIs.')
  if (uris.length > MAX_BATCH) throw tooManySubscriptions()
  return uris.map((uri) => {
    const source = { jsonrpc: '2.0', method: 'resources/subscribe', params: { uri } }
    return { method: source.method, hasId: true, params: source.params, source }
  })
}

const tooManySubscriptions = (): Refusal =>
  malformed(`A request may subscribe to at most ${MAX_BATCH} resources.`)

/** Refuses if one of the messages has no rule. */
export function toCalls(table: RuleTable, messages: readonly Message[]): Call[] {
  const implied = messages.flatMap((message) => impliedSubscriptions(table, message))
  if (implied.length > MAX_BATCH) throw tooManySubscriptions()
  return [...messages, ...implied].map((message) => toCall(table, message))
}

/** What a call asks for, less what may differ when it is sent again: its id, its `_meta` and the order of its keys. */
function askedFor({ message, tool, input }: Call): string {
  const { _meta, inputResponses: _responses, requestState: _state, ...params } = input
  try {
    return canonicalJson(tool === undefined ? { method: message.method, params } : { tool, arguments: input })
  } catch {
    throw malformed('The call is nested too deeply to be approved, or has a number that is too large.')
  }
}

/** What an approval of the request is for. A person cannot approve a batch. */
export function approvalContent([call, ...others]: readonly Call[]): (() => string) | null {
  return call && others.length === 0 ? () => askedFor(call) : null
}

function defaultDetails(call: Call): object {
  const details = askedFor(call)
  const isShort = new TextEncoder().encode(details).length <= MAX_SHOWN_LENGTH
  return isShort
    ? JSON.parse(details)
    : { tool: call.tool, method: call.message.method, input: 'It is too long to show.' }
}

/** Whether the limits have `rate` or `maxUses`. Those that a function returns are not known yet, so are assumed to. */
function countsCalls(limits: Rule['limits']): boolean {
  return (
    typeof limits === 'function' ||
    toList(limits).some(({ rate, maxUses }) => (rate ?? maxUses) !== undefined)
  )
}

/** `rate` and `maxUses` move once per request, so a batch would get many calls for the price of one. */
function checkCountable(calls: readonly Call[], { agent, baseRule }: PolicyContext): void {
  // The limits of a delegate's ancestors apply too, and cannot be seen from here.
  const countsAll =
    agent !== undefined &&
    (countsCalls(agent.limits) || agent.delegatedBy.length > 0 || countsCalls(baseRule.limits))
  const isCounted = ({ rule }: Call): boolean =>
    countsAll || (rule.mode !== 'observe' && countsCalls(rule.limits))
  if (calls.filter(isCounted).length > 1)
    throw refuse('limit_exceeded', 'These calls are counted one by one. Send each in a request of its own.')
}

/** The guards of a request describe one purchase, so the amount of a batch is the sum of its calls. */
async function totalOf(calls: readonly Call[], native: unknown, context: PolicyContext): Promise<Amount> {
  const amounts: (Amount | undefined)[] = []
  for (const { message, rule, input } of calls) {
    const { amount } = rule as McpRule<unknown>
    amounts.push(await context.withLocals({ mcpMessage: message.source }, () => amount?.(native, input)))
  }
  if (amounts.length === 1) return amounts[0] as Amount
  const parts = amounts.map(readAmount)
  const [currency = '', other] = new Set(parts.map((part) => part.currency))
  if (other) throw malformed('The calls of a batch must spend one currency.')
  return { value: formatMicros(parts.reduce((sum, { micros }) => sum + micros, 0)), currency }
}

/** Each check sees only its call's message. One that is written for a single call would find no fault in a batch. */
function checksOf({ rule, message }: Call, { withLocals }: PolicyContext): Check[] {
  return (rule.checks ?? []).map(
    (check) => (context) => withLocals({ mcpMessage: message.source }, () => check(context)),
  )
}

/** The rules that `calls` must all meet. */
export function rulesFor(table: RuleTable, calls: readonly Call[], context: PolicyContext): Rule<never>[] {
  checkCountable(
    calls.filter(({ rule }) => rule !== table.connect),
    context,
  )
  const priced = calls.filter(({ rule }) => rule.amount)
  let total: Promise<Amount> | undefined
  const amount = (native: unknown): Promise<Amount> => {
    total ??= totalOf(priced, native, context)
    return total
  }
  return Array.from(new Set(calls.map(({ rule }) => rule)), (rule) => {
    const own = calls.filter((call) => call.rule === rule)
    const first = own[0] as Call
    const { approvalDetails = () => defaultDetails(first) } = rule as McpRule<unknown>
    return {
      ...rule,
      ...(rule.amount && { amount }),
      approvalDetails: (native) => approvalDetails(native, first.input),
      checks: [
        ...own.flatMap((call) => checksOf(call, context)),
        ...(rule === table.connect ? [] : [cancelIfPaused]),
      ],
    }
  })
}
