// The steps that one guard takes. Each of them refuses by throwing a `Refusal`.
import type { GuardedRequest } from '../exchange.js'
import { describeError } from '../lib/log.js'
import { SetupError } from '../lib/setup.js'
import type { Purchase } from '../limits/purchase.js'
import { Refusal, refuse } from '../refusal.js'
import type { CompiledRule } from '../rule.js'
import type { Settings } from '../settings.js'
import { hasChecks, runChecks } from './checks.js'
import { chooseAlternative, judge, matchPolicy } from './choose-rules.js'
import type { Attempt, Gate } from './gate.js'
import { logRefusal } from './report.js'
import type { RequestState } from './request-state.js'
import { countRequest, declareAmount, hasTerms, readTerms } from './terms.js'
import type { VerifierState } from './verifier-state.js'

const OVERRIDE_HEADERS = ['x-http-method-override', 'x-http-method', 'x-method-override']

const PREFLIGHT = refuse(
  'credential_missing',
  'This is a CORS preflight, which carries no credential. The API should mount its CORS middleware before the guard.',
)
export const UNDECIDED = refuse('check_unavailable', 'This API could not decide the request.')

/** What one guard found. */
export interface Ruling {
  /** The rules that the request fell under, as far as they were known. */
  rules: readonly CompiledRule[]
  /** Present if the request must not go on. */
  refusal?: Refusal | undefined
  /** Present if it goes on only because the guard observes. */
  observed?: Refusal | undefined
}

/** Takes a request through one guard. It rejects only for a programmer's mistake. */
export async function decide(
  state: RequestState,
  settings: Settings,
  gate: Gate,
  ownPurchase?: Purchase,
): Promise<Ruling> {
  const verifier = state.verifierOf(settings)
  const { request } = verifier
  const enforced = (gate.mode ?? settings.mode) === 'enforce'
  if (enforced) verifier.hasEnforced = true
  else verifier.hasObserved = true
  const attempt: Attempt = { state, verifier, gate, enforced, ownPurchase, priced: [] }

  let { rules } = gate
  let trialRules: readonly CompiledRule[] = []
  let observed: Refusal | undefined
  try {
    // 1. Let pass what no rule covers: a preflight, or a route that the policy calls public.
    if (gate.isEntry && settings.passPreflight && isPreflight(request) && isBodiless(request))
      return { rules }
    const match =
      gate.isEntry && settings.policies.length > 0 ? await matchPolicy(settings, request) : undefined
    if (match === 'public') return { rules }

    // 2. Find out who is calling, unless an earlier guard has.
    await verifier.identify(state.id)
    if (verifier.identity?.contentDigest) state.locals.contentDigest = verifier.identity.contentDigest
    if (verifier.isStale) await verifier.refresh()

    // 3. Choose the rules, and hold the caller's level, scopes and proof against them.
    const choice = match ? await chooseAlternative(attempt, match) : judge(verifier, rules)
    rules = choice.rules
    trialRules = choice.trialRules ?? []
    if (choice.refusal) throw choice.refusal
    if (gate.observed && !enforced) throw gate.observed
    if (verifier.identity && !settings.allowMethodOverride) refuseMethodOverride(request)

    // 4. Run the checks.
    if (hasChecks(attempt, rules)) await runChecks(attempt, rules)

    // 5. Work out the amounts, and count the request against every limit that it has met.
    if (verifier.identity && (ownPurchase || hasTerms(attempt, rules))) await count(attempt, rules)

    // 6. All of that may have taken a while, so make sure that the caller is still in good standing.
    if (verifier.isStale) await verifier.refresh()
  } catch (error) {
    const refusal = toRefusal(verifier, error)
    if (enforced) return { rules, refusal }
    observed = refusal
    await excuse(attempt, verifier, refusal, rules)
  }
  if (trialRules.length === 0) return { rules, observed }
  const trial = await decide(
    state,
    settings,
    { rules: trialRules, mode: 'observe', isEntry: false },
    ownPurchase,
  )
  return { rules, observed: observed ?? trial.observed }
}

async function count(attempt: Attempt, rules: readonly CompiledRule[]): Promise<void> {
  const { state, verifier, enforced, ownPurchase } = attempt
  const terms = await readTerms(attempt, rules)
  if (!ownPurchase) verifier.terms.push(...terms)
  // An agent that was frozen while the callbacks ran must write nothing.
  if (verifier.isStale) await verifier.refresh()
  const ownTerms = ownPurchase ? terms : []
  await countRequest(attempt, ownTerms, enforced)

  // The limits of an earlier, observing guard apply to this guard's amount too, but can only be reported.
  const observer = enforced && state.verifiers.find(({ hasObserved }) => hasObserved)
  if (!observer) return
  try {
    await countRequest(attempt, ownTerms, false)
  } catch (error) {
    await excuse(attempt, observer, toRefusal(observer, error), [])
  }
}

/**
 * Lets a request go on although it would have been refused. This is all that observe mode changes. The handler is
 * about to run, so the amounts of `rules` are still worked out for the decision.
 */
async function excuse(
  attempt: Attempt,
  observer: VerifierState,
  refusal: Refusal,
  rules: readonly CompiledRule[],
): Promise<void> {
  if (!observer.observed) logRefusal(observer, refusal, false)
  observer.observed ??= refusal
  // What goes wrong in a callback here has been logged, and must not stop the request either.
  for (const rule of rules) await declareAmount(attempt, rule).catch(() => {})
  const purchase = attempt.ownPurchase ?? attempt.state.purchase
  purchase.wasExcused = true
}

/** Whatever a step threw, as the refusal to give. A programmer's mistake is thrown on. */
export function toRefusal({ settings, request, identity }: VerifierState, error: unknown): Refusal {
  if (error instanceof SetupError) throw error
  if (!(error instanceof Refusal)) {
    settings.log('error', 'a request could not be decided', { error: describeError(error) })
    return UNDECIDED.with({ error })
  }
  const lacksCredential = !identity && (error.code === 'credential_missing' || error.code === 'no_rule')
  return lacksCredential && isPreflight(request) ? PREFLIGHT : error
}

/** Middleware behind the guard may act on such a header, and so reach a handler whose rule was never applied. */
function refuseMethodOverride({ method, headers }: GuardedRequest): void {
  for (const name of OVERRIDE_HEADERS) {
    const named = headers.get(name)
    if (named !== null && named.trim().toUpperCase() !== method.toUpperCase()) {
      throw refuse(
        'malformed_request',
        `The header ${name} names another method. Send the request with that method.`,
      )
    }
  }
}

function isPreflight({ method, headers }: GuardedRequest): boolean {
  return method === 'OPTIONS' && headers.get('access-control-request-method') !== null
}

function isBodiless({ hasBody, headers }: GuardedRequest): boolean {
  return !hasBody || (headers.get('content-length') === '0' && headers.get('transfer-encoding') === null)
}
