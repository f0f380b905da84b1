import type { Agent, Async, Rule } from '@trustlatch/core'
import { type Alternatives, assertRule } from '@trustlatch/core/extend'
import { isOptional, type Requirement } from './requirements.js'

/** Says whether the request carries a valid credential of a scheme that is not about agents. */
export type SchemeCheck<Native> = (native: Native, scopes: readonly string[]) => Async<boolean>

/** A requirement, ready to be judged. */
export interface Way {
  rules: readonly Rule[]
  issuers: readonly string[]
  otherSchemes: Requirement['otherSchemes']
}

/** The ways into one operation. */
export type Ways = readonly Way[]

/** For an operation that the document gives no rule: anyone may call it, unless the guard has a floor. */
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

/** The lowest level first, since a refusal names what the first way lacks. */
export function toWays(requirements: readonly Requirement[]): Ways {
  const levelOf = ({ agent }: Requirement): string => agent?.minTrust ?? ''
  return requirements.toSorted((a, b) => levelOf(a).localeCompare(levelOf(b))).map(toWay)
}

/** Leaves the ways whose other schemes the request passes. Only `true` passes, and no check is asked twice. */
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

/** Leaves the ways that are open to the agent's issuer. One that the document does not name is the app's own choice. */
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

/** One way into each of the operations, in every combination. */
export function toAlternatives(operations: readonly Ways[]): Alternatives {
  return operations.reduce<Alternatives>(
    (earlier, ways) => earlier.flatMap((rules) => ways.map((way) => [...rules, ...way.rules])),
    [[]],
  )
}
