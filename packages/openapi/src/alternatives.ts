import type { Agent, Async, Rule } from '@trustlatch/core'
import { type Alternatives, assertRule } from '@trustlatch/core/extend'
import { isOptional, type Requirement } from './requirements.js'

/** Says whether the request carries a valid credential of a scheme that is not about agents. */
export type SchemeCheck<Native> = (native: Native, scopes: readonly string[]) => Async<boolean>

/** One way in which a caller can satisfy an operation's `security`. */
export interface Way {
  rules: readonly Rule[]
  issuers: readonly string[]
  otherSchemes: Requirement['otherSchemes']
}

/** All the ways to satisfy one operation. A caller needs only one of them. */
export type Ways = readonly Way[]

/** The ways for an operation that the document gives no rule. Anyone may call it, unless the guard has a base rule. */
export const UNGUARDED: Ways = [{ rules: [], issuers: [], otherSchemes: [] }]

function toWay(requirement: Requirement): Way {
  const { agent, otherSchemes } = requirement
  if (isOptional(requirement))
    return { rules: [{ minTrust: 'L0', optional: true }], issuers: [], otherSchemes }
  if (!agent) return { rules: [], issuers: [], otherSchemes }
  const { issuers, ...rule } = agent
  assertRule(rule)
  return { rules: [rule], issuers, otherSchemes }
}

/** Sorts the ways with the lowest level first, because a refusal says what the caller lacks for the first way. */
export function toWays(requirements: readonly Requirement[]): Ways {
  const levelOf = ({ agent }: Requirement): string => agent?.minTrust ?? ''
  return requirements.toSorted((a, b) => levelOf(a).localeCompare(levelOf(b))).map(toWay)
}

/**
 * Keeps the ways for which the request satisfies every scheme that is not about agents. A check must return exactly
 * `true`, and is called at most once.
 */
export async function passOtherSchemes<Native>(
  operations: readonly Ways[],
  checks: ReadonlyMap<string, SchemeCheck<Native>>,
  native: Native,
): Promise<Ways[]> {
  const answers = new Map<string, boolean>()
  async function isOpen({ otherSchemes }: Way): Promise<boolean> {
    for (const { name, scopes } of otherSchemes) {
      const key = JSON.stringify([name, scopes])
      if (!answers.has(key)) answers.set(key, (await checks.get(name)?.(native, [...scopes])) === true)
      if (!answers.get(key)) return false
    }
    return true
  }
  const result: Ways[] = []
  for (const ways of operations) {
    const open: Way[] = []
    for (const way of ways) if (await isOpen(way)) open.push(way)
    result.push(open)
  }
  return result
}

/**
 * Keeps the ways that accept the agent's issuer. An issuer that the document does not name at all was configured by the
 * app itself, so it is accepted.
 */
export function passIssuer(
  operations: readonly Ways[],
  named: readonly string[],
  agent?: Agent,
): readonly Ways[] {
  if (!agent || !named.includes(agent.issuer)) return operations
  return operations.map((ways) =>
    ways.filter(({ issuers }) => issuers.every((name) => name === agent.issuer)),
  )
}

/** Lists every combination that takes one way from each operation, for a request that must satisfy them all. */
export function toAlternatives(operations: readonly Ways[]): Alternatives {
  return operations.reduce<Alternatives>(
    (earlier, ways) => earlier.flatMap((rules) => ways.map((way) => [...rules, ...way.rules])),
    [[]],
  )
}
