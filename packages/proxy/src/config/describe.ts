// Rules in words, for `--check`.
import { isObject, toList } from '@trustlatch/core/internal'
import type { Mapping } from './place.js'

/** One line of what `--check` prints. */
export interface RuleSummary {
  /** Such as `GET`, `*` for every method, or `tool`. */
  method: string
  path: string
  /** Such as `L2, signed, scope payments:write`. */
  rule: string
}

function limitsInWords(limits: Mapping): string[] {
  return Object.entries(limits)
    .filter(([name]) => name !== 'currency')
    .map(([name, value]) => {
      if (name === 'rate' && isObject(value)) return `${value.max} calls per ${value.perSeconds} s`
      if (/Amount$|Above$/.test(name)) return `${name} ${value} ${limits.currency}`
      return `${name} ${isObject(value) ? JSON.stringify(value) : toList(value).join(' ')}`
    })
}

/** Describes a rule as it is written, after it was checked. */
export function ruleInWords(rule: Mapping, defaultTrust = 'L1'): string {
  if (rule.public) return 'public'
  const { minTrust = defaultTrust, minScore, amount, limits } = rule
  const scopes = toList(rule.scopes)
  return [
    rule.optional ? `${minTrust} or no credential` : minTrust,
    rule.requireSignature && 'signed',
    rule.requireOnBehalfOf && 'for a person',
    scopes.length > 0 && `${scopes.length === 1 ? 'scope' : 'scopes'} ${scopes.join(' ')}`,
    minScore !== undefined && `score ${minScore}`,
    isObject(amount) && `spends ${amount.json} in ${amount.currency}`,
    ...toList(limits as Mapping[] | undefined).flatMap(limitsInWords),
    rule.idempotentHandler && 'retries are free',
    rule.mode && `${rule.mode} mode`,
  ]
    .filter(Boolean)
    .join(', ')
}
