import { asSetup, assertOption, checkKeys, checkTypes } from './lib/setup.js'
import { isFiniteNumber } from './lib/values.js'
import { type ParsedLimits, parseLimits } from './limits/parse.js'
import { type Refusal, refuse } from './refusal.js'
import { assertTrustLevel, isScope } from './trust.js'
import type { Agent, Amount, Async, Check, Mode, Rule, TrustLevel } from './types.js'

export const RULE_FIELDS = [
  'minTrust',
  'scopes',
  'minScore',
  'requireSignature',
  'optional',
  'amount',
  'limits',
  'checks',
  'mode',
] as const satisfies (keyof Rule)[]

/** A rule that was checked at set-up. */
export interface CompiledRule {
  minTrust: TrustLevel
  scopes: readonly string[]
  minScore: number | undefined
  requireSignature: boolean
  optional: boolean | ((native: unknown) => boolean)
  amount: ((native: unknown) => Async<Amount>) | undefined
  limits: ParsedLimits | undefined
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

export function compileRule<Native>(rule: Rule<Native>, defaultTrust: TrustLevel = 'L1'): CompiledRule {
  checkKeys(rule, RULE_FIELDS, 'a rule')
  checkTypes(rule, 'boolean', ['requireSignature'])
  checkTypes(rule, 'function', ['amount'])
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
  return {
    minTrust: assertTrustLevel(minTrust, 'minTrust'),
    scopes: Object.freeze([...scopes]),
    minScore,
    requireSignature: rule.requireSignature ?? false,
    optional: optional as CompiledRule['optional'],
    amount: rule.amount as CompiledRule['amount'],
    limits: limits === undefined ? undefined : asSetup('a rule', () => parseLimits(limits)),
    checks: readChecks(rule.checks),
    mode: readMode(rule.mode),
  }
}

/** A total that a restart would silently reset needs a store that someone chose. */
export function checkStoreFor({ limits }: CompiledRule, { hasOwnStore }: { hasOwnStore: boolean }): void {
  assertOption(
    hasOwnStore || (limits?.dailyAmount ?? limits?.maxUses) === undefined,
    'a rule with dailyAmount or maxUses needs a store. Give the verifier store: redisStore(client), or store: memoryStore() if one process that forgets on restart will do',
  )
}

/** Why `agent` falls short of the rule's proof, level, scopes or score, if it does. */
export function shortfall(
  rule: CompiledRule,
  agent: Agent,
  allows: (scope: string) => boolean,
): Refusal | undefined {
  const { minTrust, scopes, minScore } = rule
  if (rule.requireSignature && agent.proof !== 'signature') {
    return refuse(
      'signature_missing',
      'This route needs a credential that is bound to a key, and a request signed by it.',
    )
  }
  if (agent.trustLevel < minTrust) {
    return refuse(
      'trust_too_low',
      `This route needs trust level ${minTrust}, and the agent has ${agent.trustLevel}.`,
      {
        required: minTrust,
        actual: agent.trustLevel,
      },
    )
  }
  if (!scopes.every(allows)) {
    const missing = scopes.filter((scope) => !allows(scope))
    return refuse('scope_missing', `The agent lacks a scope that this route needs: ${missing.join(', ')}.`, {
      required: scopes,
      actual: agent.scopes,
    })
  }
  if (minScore !== undefined && !(agent.score !== undefined && agent.score >= minScore)) {
    return refuse(
      'score_too_low',
      `This route needs a score of ${minScore}, and the agent has ${agent.score ?? 'none'}.`,
      {
        required: minScore,
        actual: agent.score ?? null,
      },
    )
  }
  return undefined
}
