import { compilePolicyRule } from './policy.js'
import { type Refusal, refuse } from './refusal.js'
import type { CompiledRule, Rule } from './rule.js'
import { coversScope } from './trust.js'
import type { Agent } from './types.js'

const scopeTests = new WeakMap<Agent, (scope: string) => boolean>()

/** Makes the agent's scopes follow the rule of the format that it came in. */
export function setScopeTest(agent: Agent, allows: (scope: string) => boolean): void {
  scopeTests.set(agent, allows)
}

function hasScope(agent: Agent, scope: string): boolean {
  return scopeTests.get(agent)?.(scope) ?? coversScope(agent.scopes, scope)
}

/** Why `agent` falls short of the rule's proof, level, person, score or scopes, if it does. */
export function findShortfall(rule: CompiledRule, agent: Agent): Refusal | undefined {
  const { minTrust, scopes, minScore } = rule
  if (rule.requireSignature && agent.proof !== 'signature') {
    return refuse(
      'signature_missing',
      'This route needs a credential that is bound to a key, and a request signed by it.',
    )
  }
  if (agent.trustLevel < minTrust) {
    const detail = `This route needs trust level ${minTrust}, and the agent has ${agent.trustLevel}.`
    return refuse('trust_too_low', detail, { required: minTrust, actual: agent.trustLevel })
  }
  if (rule.requireOnBehalfOf && !agent.onBehalfOf)
    return refuse(
      'person_missing',
      'This route needs an agent that acts for a person, and this one acts for nobody.',
    )
  const missing = scopes.length === 0 ? scopes : scopes.filter((scope) => !hasScope(agent, scope))
  if (missing.length > 0) {
    const detail = `The agent lacks a scope that this route needs: ${missing.join(', ')}.`
    return refuse('scope_missing', detail, { required: scopes, actual: agent.scopes })
  }
  if (minScore !== undefined && !(agent.score !== undefined && agent.score >= minScore)) {
    const detail = `This route needs a score of ${minScore}, and the agent has ${agent.score ?? 'none'}.`
    return refuse('score_too_low', detail, { required: minScore, actual: agent.score ?? null })
  }
  return undefined
}

/** Whether the agent has the proof, level, person, scopes and score that a rule asks for. Limits and checks are not judged. */
export function meetsRule(agent: Agent, rule: Rule<never>): boolean {
  return findShortfall(compilePolicyRule(rule), agent) === undefined
}
