import type { GuardOptions } from './guard-options.js'
import { assertOption, checkKeys, pickOptions } from './lib/setup.js'
import type { Gate } from './pipeline/decide.js'
import type { Visit } from './pipeline/visit.js'
import { compileRule, RULE_FIELDS } from './rule.js'
import { readSettings, type Settings, VERIFIER_OPTIONS } from './settings.js'
import type { Agent, Locals, Rule } from './types.js'
import { entryGate, settingsOf } from './verifier.js'

/** A gate, and the verifier that it belongs to. A `requireTrust` has none of its own. */
export interface Guard extends Gate {
  settings?: Settings
}

const VISIT = Symbol('trustlatch.visit')

type Carrier = { [VISIT]?: Visit }

/** Sets up a `verifyAgentTrust`. */
export function createGuard<Native>(options: GuardOptions<Native>): Guard & { settings: Settings } {
  const names = [...new Set(['verifier', ...RULE_FIELDS, ...VERIFIER_OPTIONS] as const)]
  checkKeys(options, names, 'the options of verifyAgentTrust')
  const { verifier, ...rest } = pickOptions(options, names as (keyof typeof options)[])
  const isVerifierOption = ([name]: [string, unknown]): boolean =>
    !(verifier && (name === 'checks' || name === 'mode')) &&
    (VERIFIER_OPTIONS as readonly string[]).includes(name)
  const entries = Object.entries(rest)
  const own = entries.filter(isVerifierOption)
  assertOption(
    !verifier || own.length === 0,
    `"${own[0]?.[0]}" cannot stand beside "verifier". Give it to createVerifier()`,
  )
  const settings = verifier === undefined ? readSettings(Object.fromEntries(own)) : settingsOf(verifier)
  return {
    ...entryGate(settings, Object.fromEntries(entries.filter((entry) => !isVerifierOption(entry)))),
    settings,
  }
}

/** Sets up a `requireTrust`. */
export function createInnerGuard<Native>(rule: Rule<Native>): Guard {
  const compiled = compileRule(rule)
  return { rules: [compiled], mode: compiled.mode, entry: false }
}

/** The visit that an earlier guard began for this native request. */
export function findVisit(native: object): Visit | undefined {
  return (native as Carrier)[VISIT]
}

export function attachVisit(native: object, visit: Visit): Visit {
  ;(native as Carrier)[VISIT] = visit
  return visit
}

/** The verifier that decides for `guard`: its own, or that of the guard before it. */
export function chooseVerifier(visit: Visit, guard: Guard): Settings {
  visit.settings = guard.settings ?? visit.settings
  assertOption(
    visit.settings,
    'requireTrust has no verifier. Mount verifyAgentTrust before it, or use that on the route',
  )
  return visit.settings
}

export function agentOf(native: object): Agent {
  const agent = findVisit(native)?.agent
  assertOption(
    agent,
    'this request has no verified agent. Guard the route, or where callers may be anonymous (optional, observe mode) read the "agent" property',
  )
  return agent
}

export function localsOf(native: object): Locals {
  const visit = findVisit(native)
  assertOption(visit, 'this request has passed no guard. Mount verifyAgentTrust before the route')
  return visit.locals
}
