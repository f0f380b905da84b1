import type { GuardedRequest, Reply } from '../extension.js'
import { describeError } from '../lib/log.js'
import { SetupError } from '../lib/setup.js'
import { Refusal, refuse } from '../refusal.js'
import type { CompiledRule } from '../rule.js'
import type { Settings } from '../settings.js'
import { admit, firstShortfall, needsAdmission } from './admit.js'
import { Context } from './checks.js'
import { identify } from './identify.js'
import { matchPolicy } from './policy.js'
import { type RefusalReply, toReply } from './reply.js'
import { closeVisit, logRefusal, observe } from './report.js'
import type { Pass, Visit } from './visit.js'

/** One guard on one request. */
export interface Gate {
  /** With a policy these are its floor, and there may be none. */
  rules: readonly CompiledRule[]
  mode: CompiledRule['mode']
  /** True for `verifyAgentTrust`, which also applies the policy, serves endpoints and may pass a preflight. */
  entry: boolean
}

/** The response to send in the handler's stead. */
export interface Answer extends Reply, Partial<Pick<RefusalReply, 'problem'>> {
  /** Work that may outlive the response. It never rejects. */
  pending?: Promise<void> | undefined
}

const PREFLIGHT = refuse(
  'credential_missing',
  'This is a CORS preflight, which carries no credential. The API should mount its CORS middleware before the guard.',
)
const BROKEN = refuse('check_unavailable', 'This API could not decide the request.')

/**
 * Takes a request through one guard. Gives `undefined` if it may go on, and otherwise the response.
 * It rejects only for a programmer's mistake.
 */
export async function decide(visit: Visit, settings: Settings, gate: Gate): Promise<Answer | undefined> {
  const pass = visit.passOf(settings)
  const { request } = pass
  const enforced = (gate.mode ?? settings.mode) === 'enforce'
  const endpoint = gate.entry ? settings.readers.endpoint(request) : undefined
  if (enforced) pass.enforced = true
  else pass.observing = true

  let refusal: Refusal | undefined
  try {
    if (endpoint) return await endpoint(request)
    if (gate.entry && settings.passPreflight && isPreflight(request) && isBodiless(request)) return undefined
    if (gate.entry && settings.policies.length > 0) refusal = await applyPolicy(pass, gate.rules, enforced)
    else {
      pass.identified ??= identify(pass)
      refusal = (await pass.identified) ?? firstShortfall(pass, gate.rules)
      if (!refusal && needsAdmission(pass, gate.rules)) await admit(pass, gate.rules, enforced)
    }
  } catch (error) {
    if (error instanceof SetupError) {
      void closeVisit(visit, { status: 500, headers: new Headers() }, BROKEN)
      throw error
    }
    if (!(error instanceof Refusal))
      settings.log('error', 'a request could not be decided', { error: describeError(error) })
    refusal = error instanceof Refusal ? error : BROKEN
  }
  if (!refusal) return undefined
  if (
    isPreflight(request) &&
    !pass.caller &&
    (refusal.code === 'credential_missing' || refusal.code === 'no_rule')
  ) {
    refusal = PREFLIGHT
  }
  if (!enforced && !endpoint) return observe(pass, refusal)

  logRefusal(pass, refusal, true)
  const answer: Answer = toReply(refusal, settings)
  if (visit.awaitsResponse) {
    answer.pending = closeVisit(
      visit,
      { status: answer.status, headers: new Headers(answer.headers) },
      refusal,
    )
  }
  visit.closed = true
  return answer
}

/** Admits the caller under the first alternative whose rules it meets. */
async function applyPolicy(
  pass: Pass,
  floor: readonly CompiledRule[],
  enforced: boolean,
): Promise<Refusal | undefined> {
  const match = await matchPolicy(pass)
  if (match === 'public') return undefined
  pass.identified ??= identify(pass)
  const fault = await pass.identified
  if (fault && (floor.length > 0 || typeof match === 'function')) return fault
  const belowFloor = firstShortfall(pass, floor)
  if (belowFloor) return belowFloor

  const alternatives =
    typeof match === 'function'
      ? await pass.settings.call(
          'a policy',
          () => match(new Context(pass, enforced), floor),
          () => pass.visit.readingBody,
        )
      : match
  let refusal = fault
  for (const rules of alternatives) {
    // An alternative with no rule was met by some other scheme, whatever the agent credential is worth.
    if (fault && !pass.caller && rules.length === 0) return admit(pass, [], enforced).then(() => undefined)
    const binding = [...floor, ...rules.filter(({ mode }) => mode !== 'observe')]
    const short = fault ?? firstShortfall(pass, binding.slice(floor.length))
    refusal ??= short
    if (short) continue
    await admit(pass, binding, enforced)
    const observed = rules.filter(({ mode }) => mode === 'observe')
    if (observed.length > 0)
      await decide(pass.visit, pass.settings, { rules: observed, mode: 'observe', entry: false })
    return undefined
  }
  return (
    refusal ??
    refuse(pass.caller ? 'no_rule' : 'credential_missing', 'This route needs a credential of another kind.')
  )
}

function isPreflight({ method, headers }: GuardedRequest): boolean {
  return method === 'OPTIONS' && headers.get('access-control-request-method') !== null
}

function isBodiless({ hasBody, headers }: GuardedRequest): boolean {
  return !hasBody || (headers.get('content-length') === '0' && headers.get('transfer-encoding') === null)
}
