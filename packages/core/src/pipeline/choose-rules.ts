import type { GuardedRequest } from '../exchange.js'
import { assertOption } from '../lib/setup.js'
import { pathOf } from '../lib/url.js'
import { compilePolicyRule, type PolicyContext, type PolicyMatch } from '../policy.js'
import { type Refusal, refuse } from '../refusal.js'
import { findShortfall } from '../requirements.js'
import { type CompiledRule, checkStoreFor } from '../rule.js'
import type { Settings } from '../settings.js'
import { createCheckContext } from './checks.js'
import type { Attempt } from './gate.js'
import { LentLocals } from './lent-locals.js'
import type { VerifierState } from './verifier-state.js'

/** Routers disagree about these, so no policy could tell which handler they reach. */
const AMBIGUOUS_PATH = /^[^/]|\\|\/(?:\.|%2e){1,2}(?:\/|$)/i

/** The rules that a request falls under. */
export interface Choice {
  rules: readonly CompiledRule[]
  /** Rules of a policy that only observe, whatever the guard does. */
  trialRules?: readonly CompiledRule[]
  /** Why the caller does not meet `rules`. */
  refusal: Refusal | undefined
}

export type Match = Exclude<PolicyMatch, undefined | 'public'>

/** Asks each policy in turn. The first that knows the request decides. */
export async function matchPolicy(settings: Settings, request: GuardedRequest): Promise<Match | 'public'> {
  if (request.target.includes('#') || AMBIGUOUS_PATH.test(pathOf(request.target))) {
    throw refuse(
      'malformed_request',
      'The request target must be a plain path, with no "#", "\\" or dot segment.',
    )
  }
  for (const policy of settings.policies) {
    const match = await settings.call('a policy', () => policy.match(request))
    if (match !== undefined) return match
  }
  if (settings.policies.some((policy) => policy.passesUnknown)) return 'public'
  throw refuse('no_rule', 'This API has no rule for this request, so it is refused.')
}

function isOptional({ settings, request }: VerifierState, { optional }: CompiledRule): boolean {
  if (typeof optional === 'boolean') return optional
  return settings.call('optional', () => {
    const answer: unknown = optional(request.native)
    assertOption(!(answer instanceof Promise), 'optional must return a boolean at once, not a promise')
    return Boolean(answer)
  }) as boolean
}

/** Holds the caller, who has been identified, against all of `rules`. */
export function judge(verifier: VerifierState, rules: readonly CompiledRule[]): Choice {
  const { identity, fault, settings } = verifier
  if (fault) return { rules, refusal: fault }
  for (const rule of rules) {
    checkStoreFor(rule, settings)
    const refusal = identity
      ? findShortfall(rule, identity.agent)
      : isOptional(verifier, rule)
        ? undefined
        : settings.readers.missing(verifier.request)
    if (refusal) return { rules, refusal }
  }
  return { rules, refusal: undefined }
}

function createPolicyContext(attempt: Attempt): PolicyContext {
  const lent = new LentLocals(attempt.state.locals)
  attempt.state.lentLocals = lent
  return {
    ...createCheckContext(attempt),
    withLocals: (values, callback) => lent.run(values, callback),
    baseRule: attempt.gate.rules[0]?.source ?? {},
    approveAs(content) {
      attempt.state.approvalContent = content
    },
    shareSpend() {
      attempt.state.isSpendShared = true
    },
  }
}

/** Chooses the first of the policy's alternatives whose rules the caller meets, or else refuses under the first. */
export async function chooseAlternative(attempt: Attempt, match: Match): Promise<Choice> {
  const { state, verifier, gate, enforced } = attempt
  const { settings, identity } = verifier
  const base = judge(verifier, gate.rules)
  // A caller who is refused anyway is not worth reading a body for, unless the handler will run all the same.
  if (typeof match === 'function' && base.refusal && enforced) return base
  const alternatives =
    typeof match === 'function'
      ? await settings.call('a policy', () => match(createPolicyContext(attempt)), {
          isExcused: () => state.wire.isReadingBody,
        })
      : match

  let first: Choice | undefined
  for (const alternative of alternatives) {
    // Another scheme, such as the app's own API key, satisfied this alternative, so a bad agent token does not matter.
    const isOpen = alternative.length === 0 && gate.rules.length === 0 && typeof match !== 'function'
    if (isOpen && !identity) return { rules: [], refusal: undefined }
    const compiled = alternative.map(compilePolicyRule)
    const binding = compiled.filter(({ mode }) => mode !== 'observe')
    const choice = {
      rules: [...gate.rules, ...binding],
      trialRules: compiled.filter(({ mode }) => mode === 'observe'),
      refusal: base.refusal ?? judge(verifier, binding).refusal,
    }
    if (!choice.refusal) return choice
    first ??= choice
  }
  const unmet = refuse(
    identity ? 'no_rule' : 'credential_missing',
    'This route needs a credential of another kind.',
  )
  return first ?? { rules: gate.rules, refusal: base.refusal ?? unmet }
}
