// Reads rules. They are the middleware's, with JSON Pointers where that has functions.
import type { Rule, RuleLimits } from '@trustlatch/core'
import { assertRule } from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  type ExactJson,
  isObject,
  parseExactJson,
  toCurrency,
  toList,
} from '@trustlatch/core/internal'
import type { McpRule } from '@trustlatch/mcp'
import type { ProxyRequest } from '../http/request.js'
import { toLosslessJson } from '../rules/json-numbers.js'
import {
  type AmountSource,
  amountIn,
  type Pointer,
  parsePointer,
  readJsonBody,
  valueAt,
} from '../rules/json-values.js'
import { at, each, type Mapping, member, toMapping } from './place.js'

/** What the rest of the configuration offers to a rule. */
export interface RuleContext {
  /** `'default'` is the memory store, where nobody has chosen it. */
  store: 'redis' | 'memory' | 'default'
  maxBodyBytes: number
  knowsCountries: boolean
}

export const BASE_RULE_KEYS = [
  'minTrust',
  'scopes',
  'minScore',
  'requireSignature',
  'requireOnBehalfOf',
  'optional',
  'limits',
] as const

const TOOL_RULE_KEYS = [...BASE_RULE_KEYS, 'amount', 'approvalDetails', 'mode'] as const
export const ROUTE_RULE_KEYS = [...TOOL_RULE_KEYS, 'idempotentHandler'] as const

const MONEY_KEYS = ['maxAmount', 'dailyAmount', 'monthlyAmount', 'approvalAbove'] as const

/** YAML reads a bare amount as a floating-point number, which may not be the amount that was written. */
function assertQuotedAmounts(limits: unknown): void {
  for (const key of MONEY_KEYS) {
    const isNumber = isObject(limits) && typeof limits[key] === 'number'
    at(key, () => assertOption(!isNumber, "put this amount in quotes, as in '19.99'"))
  }
}

function checkLimits(limits: readonly RuleLimits[], { store, knowsCountries }: RuleContext): void {
  for (const { dailyAmount, monthlyAmount, maxUses, approvalAbove, countries } of limits) {
    assertOption(
      store !== 'default' || (dailyAmount ?? monthlyAmount ?? maxUses) === undefined,
      'dailyAmount, monthlyAmount and maxUses need a store. Set "redis: URL", or "store: memory" if one process that forgets on restart will do',
    )
    assertOption(
      store === 'redis' || approvalAbove === undefined,
      'approvalAbove needs "redis: URL", since "trustlatch approve" cannot reach the memory of this process',
    )
    assertOption(
      knowsCountries || countries === undefined,
      'countries needs countryHeader and trustedProxies, since only a proxy in front can tell the country',
    )
  }
}

/** The members that mean the same as in the middleware. Each is checked alone, so that a mistake has a place. */
export function readPlainRule(written: Mapping, context: RuleContext): Rule<ProxyRequest> {
  const keys = BASE_RULE_KEYS.filter((key) => written[key] !== undefined)
  if (toList(written.limits).length > 0) at('limits', () => each(written.limits, assertQuotedAmounts))
  for (const key of keys) at(key, () => assertRule({ [key]: written[key] }))
  const rule: Rule<ProxyRequest> = Object.fromEntries(keys.map((key) => [key, written[key]]))
  at('limits', () => checkLimits(toList(rule.limits as RuleLimits[] | undefined), context))
  return rule
}

/** Limits on money that no amount is ever held against would look like a cap and be none. */
export function assertSomethingSpends({ limits }: Rule<ProxyRequest>, hasAmount: boolean): void {
  const capsMoney = toList(limits as RuleLimits[] | undefined).some((entry) =>
    MONEY_KEYS.some((key) => entry[key] !== undefined),
  )
  at('limits', () =>
    assertOption(
      hasAmount || !capsMoney,
      'these limits are on money, and nothing says what a call spends. Give the route or tool an amount, such as { json: /value, currency: USD }',
    ),
  )
}

function readAmountSource(value: unknown): AmountSource {
  const written = toMapping(value, '{ json: /value, currency: USD }')
  checkKeys(written, ['json', 'currency'], 'an amount')
  const currency = at('currency', () => {
    if (typeof written.currency === 'string' && written.currency.startsWith('/'))
      return parsePointer(written.currency)
    const code = toCurrency(written.currency)
    assertOption(code, 'this must be a currency code such as USD, or a JSON Pointer such as /currency')
    return code
  })
  return { value: at('json', () => parsePointer(written.json)), currency }
}

type DetailSources = readonly (readonly [name: string, pointer: Pointer])[]

function readDetailSources(value: unknown): DetailSources {
  return Object.entries(toMapping(value, '{ payee: /to }')).map(([name, text]) => [
    name,
    at(name, () => parsePointer(text)),
  ])
}

function detailsIn(root: ExactJson, sources: DetailSources): object {
  return Object.fromEntries(
    sources.map(([name, pointer]) => [name, toLosslessJson(valueAt(root, pointer) ?? null)]),
  )
}

function readParts(written: Mapping, context: RuleContext) {
  const rule = readPlainRule(written, context)
  const amount = member(written, 'amount', readAmountSource)
  const mode = member(written, 'mode', (value) => {
    assertRule({ mode: value } as Rule)
    return value as Rule['mode']
  })
  assertSomethingSpends(rule, amount !== undefined)
  return {
    rule: { ...rule, ...(mode && { mode }) },
    amount,
    details: member(written, 'approvalDetails', readDetailSources),
  }
}

/** A route's rule, whose pointers lead into the request's body. */
export function readRouteRule(written: Mapping, context: RuleContext): Rule<ProxyRequest> {
  const { rule, amount, details } = readParts(written, context)
  const pointers = [amount?.value, amount?.currency, ...(details ?? []).map(([, pointer]) => pointer)].filter(
    (entry) => typeof entry === 'object',
  )
  const bodyOf = (request: ProxyRequest) => readJsonBody(request, pointers, context.maxBodyBytes)
  if (amount) rule.amount = async (request) => amountIn(await bodyOf(request), amount)
  if (details) rule.approvalDetails = async (request) => detailsIn(await bodyOf(request), details)
  if (written.idempotentHandler !== undefined) rule.idempotentHandler = written.idempotentHandler as boolean
  assertRule(rule)
  return rule
}

/** The rule of an MCP tool or method, whose pointers lead into the call's arguments. */
export function readToolRule(value: unknown, context: RuleContext): McpRule<ProxyRequest> {
  const written = toMapping(value, '{ minTrust: L2 }')
  checkKeys(written, TOOL_RULE_KEYS, 'a rule')
  const { rule, amount, details } = readParts(written, context)
  const toExact = (input: object): ExactJson => parseExactJson(JSON.stringify(input)) ?? null
  return {
    ...(rule as McpRule<ProxyRequest>),
    ...(amount && { amount: (_, input) => amountIn(toExact(input), amount) }),
    ...(details && { approvalDetails: (_, input) => detailsIn(toExact(input), details) }),
  }
}
