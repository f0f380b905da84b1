import type { Check } from './check.js'
import { asSetup, assertOption, checkKeys, checkTypes, pickOptions } from './lib/setup.js'
import { isFiniteNumber, toList } from './lib/values.js'
import { type ParsedLimits, parseRuleLimits } from './limits/parse.js'
import { assertTrustLevel, isScope } from './trust.js'
import type { Agent, Amount, Async, Mode, RuleLimits, TrustLevel } from './types.js'

/** What a route demands. `Native` is the framework's own request. */
export interface Rule<Native = Request> {
  /** Default `'L1'`. */
  minTrust?: TrustLevel
  /** All are needed. A granted `a:*` covers `a:b` and `a:b:c`; a bare `*` is literal. */
  scopes?: readonly string[]
  /** 0 to 100. An agent without a score fails it. */
  minScore?: number
  /** Accepts only `proof: 'signature'`. */
  requireSignature?: boolean
  /** Refuses an agent that acts for nobody. */
  requireOnBehalfOf?: boolean
  /** Lets a caller with no credential through as anonymous. A bad credential is still refused. */
  optional?: boolean | ((native: Native) => boolean)
  /** What this call spends. If several guards of a request have one, the largest counts. */
  amount?: (native: Native) => Async<Amount>
  /**
   * Your promise that the handler acts only once per `Idempotency-Key` for 24 hours. A retry is then admitted without
   * being counted again. It needs `amount`, and holds only if every guard of the request that has one makes it.
   */
  idempotentHandler?: boolean
  /** What an approver must see, such as the payee, in up to 4 KiB of JSON. An approval holds only for the same details. */
  approvalDetails?: (native: Native) => Async<object>
  /** The API's own limits, on top of the token's. All of a list apply. A function gives `[]` for none. */
  limits?: RuleLimits | readonly RuleLimits[] | ((agent: Agent) => Async<RuleLimits | readonly RuleLimits[]>)
  checks?: readonly Check[]
  /** Overrides the verifier's mode for this rule. */
  mode?: Mode
}

export const RULE_FIELDS = [
  'minTrust',
  'scopes',
  'minScore',
  'requireSignature',
  'requireOnBehalfOf',
  'optional',
  'amount',
  'idempotentHandler',
  'approvalDetails',
  'limits',
  'checks',
  'mode',
] as const satisfies (keyof Rule)[]

const MAX_LIMITS = 16

/** A rule that was checked, with its defaults filled in. */
export interface CompiledRule {
  /** A copy of what was given. */
  source: Readonly<Rule<never>>
  minTrust: TrustLevel
  scopes: readonly string[]
  minScore: number | undefined
  requireSignature: boolean
  requireOnBehalfOf: boolean
  optional: boolean | ((native: unknown) => boolean)
  amount: ((native: unknown) => Async<Amount>) | undefined
  idempotentHandler: boolean
  approvalDetails: ((native: unknown) => Async<object>) | undefined
  limits: readonly ParsedLimits[] | ((agent: Agent) => unknown)
  checks: readonly Check[]
  mode: Mode | undefined
}

export function readChecks(checks: readonly Check[] = []): readonly Check[] {
  assertOption(
    Array.isArray(checks) && checks.every((check) => typeof check === 'function'),
    'checks must be a list of functions',
  )
  return [...checks]
}

export function readMode(mode: Mode | undefined): Mode | undefined {
  assertOption(
    mode === undefined || mode === 'enforce' || mode === 'observe',
    "mode must be 'enforce' or 'observe'",
  )
  return mode
}

export function readRuleLimits(limits: unknown): ParsedLimits[] {
  const list = toList(limits)
  assertOption(list.length <= MAX_LIMITS, `a rule can have a list of at most ${MAX_LIMITS} limits`)
  return asSetup('a rule', () => Array.from(list, parseRuleLimits))
}

export function compileRule<Native>(rule: Rule<Native>, defaultTrust: TrustLevel = 'L1'): CompiledRule {
  checkKeys(rule, RULE_FIELDS, 'a rule')
  checkTypes(rule, 'boolean', ['requireSignature', 'requireOnBehalfOf', 'idempotentHandler'])
  checkTypes(rule, 'function', ['amount', 'approvalDetails'])
  const { minTrust = defaultTrust, scopes = [], minScore, optional = false, limits } = rule
  assertOption(
    Array.isArray(scopes) && scopes.every(isScope),
    "scopes must be a list of names, such as ['payments:write']",
  )
  assertOption(
    minScore === undefined || (isFiniteNumber(minScore) && minScore >= 0 && minScore <= 100),
    'minScore must be a number from 0 to 100',
  )
  assertOption(
    typeof optional === 'boolean' || typeof optional === 'function',
    'optional must be a boolean or a function',
  )
  assertOption(
    !rule.idempotentHandler || rule.amount,
    'idempotentHandler belongs in the rule that has the amount',
  )
  return {
    source: pickOptions(rule, RULE_FIELDS),
    minTrust: assertTrustLevel(minTrust, 'minTrust'),
    scopes: Object.freeze([...scopes]),
    minScore,
    requireSignature: rule.requireSignature ?? false,
    requireOnBehalfOf: rule.requireOnBehalfOf ?? false,
    optional: optional as CompiledRule['optional'],
    amount: rule.amount as CompiledRule['amount'],
    idempotentHandler: rule.idempotentHandler ?? false,
    approvalDetails: rule.approvalDetails as CompiledRule['approvalDetails'],
    limits: typeof limits === 'function' ? limits : readRuleLimits(limits),
    checks: readChecks(rule.checks),
    mode: readMode(rule.mode),
  }
}

/** Throws a set-up error if `rule` is not a valid rule. A policy can use it to name the place of a mistake. */
export function assertRule<Native>(rule: Rule<Native>): void {
  compileRule(rule)
}

/** A total that a restart would silently reset needs a store that someone chose. */
export function checkStoreFor(
  { limits }: Pick<CompiledRule, 'limits'>,
  { hasOwnStore }: { hasOwnStore: boolean },
): void {
  if (hasOwnStore || typeof limits === 'function') return
  assertOption(
    limits.every(
      ({ dailyAmount, monthlyAmount, maxUses }) => (dailyAmount ?? monthlyAmount ?? maxUses) === undefined,
    ),
    'a rule with dailyAmount, monthlyAmount or maxUses needs a store. Give the verifier store: redisStore(client), or store: memoryStore() if one process that forgets on restart will do',
  )
}
