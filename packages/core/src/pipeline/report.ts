import { withTimeout } from '../lib/async.js'
import { describeError } from '../lib/log.js'
import { pathOf } from '../lib/url.js'
import type { Refusal } from '../refusal.js'
import type { Settings } from '../settings.js'
import type { Decision, Finish, ResponseSummary } from '../types.js'
import type { Pass, Visit } from './visit.js'

export function logRefusal(
  { settings, request, caller }: Pass,
  { code, status, detail }: Refusal,
  enforced: boolean,
): void {
  settings.log('warn', enforced ? 'refused a request' : 'would have refused a request', {
    code,
    status,
    detail,
    enforced,
    method: request.method,
    path: pathOf(request.target),
    agent: caller?.agent.id,
    issuer: caller?.agent.issuer,
  })
}

/** Notes a refusal that is not enforced. The first one is what the request's decision reports. */
export function observe(pass: Pass, refusal: Refusal): undefined {
  if (pass.observed) return
  pass.observed = refusal
  logRefusal(pass, refusal, false)
}

function toDecision(
  pass: Pass,
  response: ResponseSummary | undefined,
  enforcedRefusal: Refusal | undefined,
): Decision {
  const { request, caller, visit } = pass
  const refusal = enforcedRefusal ?? pass.observed
  return {
    allowed: !refusal,
    enforced: refusal ? refusal === enforcedRefusal : pass.enforced,
    ...(refusal && { code: refusal.code, detail: refusal.detail }),
    ...(caller && { agent: caller.agent }),
    method: request.method,
    path: pathOf(request.target),
    ...(response && { status: response.status }),
    durationMs: performance.now() - pass.startedAt,
    locals: visit.locals,
  }
}

async function harmlessly({ log, timeout }: Settings, what: string, callback: () => unknown): Promise<void> {
  try {
    await withTimeout(callback(), timeout)
  } catch (error) {
    log('error', `${what} failed`, { error: describeError(error) })
  }
}

/** Has `finish` told how the request ends: at once, if the caller left under an earlier guard. */
export function addFinisher({ visit, settings }: Pass, finish: Finish): void {
  if (visit.closed) void harmlessly(settings, "a check's finish", finish)
  else visit.finishers = [...visit.finishers, { finish, settings }]
}

/**
 * Ends a request, once: returns what should not stay reserved, and tells the checks and observers. `response` is
 * absent if the caller went away, and `refusal` is given if a guard answered. It never rejects.
 */
export async function closeVisit(visit: Visit, response?: ResponseSummary, refusal?: Refusal): Promise<void> {
  if (visit.closed) return
  visit.closed = true
  const work: Promise<unknown>[] = []
  if (visit.hasReservations) work.push(visit.ledger.settle(response, refusal !== undefined))
  for (const { finish, settings } of visit.finishers) {
    work.push(harmlessly(settings, "a check's finish", () => (response ? finish(response) : finish())))
  }
  // An observer that two verifiers share hears once, from the one that would have refused if either would.
  const told: unknown[] = []
  for (const pass of visit.passes.toSorted((a, b) => Number(!a.observed) - Number(!b.observed))) {
    const observers = pass.settings.observers.filter((observer) => !told.includes(observer))
    if (observers.length === 0) continue
    const decision = toDecision(pass, response, refusal)
    told.push(...observers)
    for (const observer of observers)
      work.push(harmlessly(pass.settings, 'onDecision', () => observer(decision)))
  }
  await Promise.all(work)
}
