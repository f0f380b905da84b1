// The end of a request: what it reserved is settled, and then its checks and observers are told, once.
import type { Decision } from '../decision.js'
import { withBodyText } from '../http/response-text.js'
import { type Async, isThenable } from '../lib/async.js'
import { pathOf } from '../lib/url.js'
import type { Ending } from '../limits/ending.js'
import type { Purchase } from '../limits/purchase.js'
import { Refusal } from '../refusal.js'
import type { Settings } from '../settings.js'
import type { Locals, ResponseSummary } from '../types.js'
import type { RequestState } from './request-state.js'
import type { VerifierState } from './verifier-state.js'

/** How a request ended, for those who are told. */
export interface Conclusion {
  response: ResponseSummary | undefined
  /** Present if a guard answered in the handler's stead. */
  refusal?: Refusal | undefined
  locals?: Locals | undefined
}

interface Audience {
  verifier: VerifierState
  observers: Settings['observers']
}

export function logRefusal(
  { settings, request, identity }: VerifierState,
  refusal: Refusal,
  enforced: boolean,
): void {
  const { code, status, detail } = refusal
  settings.log('warn', enforced ? 'refused a request' : 'would have refused a request', {
    code,
    status,
    detail,
    enforced,
    method: request.method,
    path: pathOf(request.target),
    agent: identity?.agent.id,
    issuer: identity?.agent.issuer,
  })
}

/** Asks the adapter to call `endRequest` when the response ends. Some adapters cannot tell when that is. */
export function watchResponse(state: RequestState): void {
  if (!state.isWatched) {
    state.isWatched = true
    state.wire.first.onEnd?.((response) => endRequest(state, response))
  }
  if (state.hasPayment) state.wire.first.keepResponseText?.()
}

/** Ends the request, after any guard that is at work. There is no `response` if the caller went away. It never rejects. */
export function endRequest(state: RequestState, response?: ResponseSummary): Promise<void> {
  state.end ??= { response }
  const { end } = state
  const detailed = end.response && state.hasPayment ? withBodyText(end.response) : undefined
  return state
    .inTurn(async () => {
      if (state.purchases.some(({ purchase }) => !purchase.hasEnded))
        await endPurchases(state, detailed ? await detailed : end.response)
    })
    .then(() =>
      report(state, { response: end.response, refusal: end.response ? undefined : state.unsentRefusal }),
    )
}

function endPurchases({ purchases }: RequestState, response: ResponseSummary | undefined): Promise<unknown> {
  const open = purchases.filter(({ purchase }) => !purchase.hasEnded)
  const boughtMore = purchases.some(
    ({ purchase, isMadeByHandler }) => isMadeByHandler && purchase.spends().length > 0,
  )
  const ending: Ending = { response, refused: false, boughtMore }
  // What a handler's `verify` reserved is kept whatever the status, as it is when there is no response.
  return Promise.all(
    open.map(({ purchase, isMadeByHandler }) => purchase.end(isMadeByHandler ? { refused: false } : ending)),
  )
}

/** Tells the checks and then the observers how the request ended, each at most once. It never rejects. */
export async function report(state: RequestState, conclusion: Conclusion): Promise<void> {
  state.isReported = true
  const audiences = takeAudiences(state)
  const purchases = state.takeUnreported()
  const finishError = state.finishers.length > 0 ? await runFinishers(state, conclusion) : undefined
  const pending: Promise<unknown>[] = []
  for (const { verifier, observers } of audiences) {
    const decision = toDecision(state, verifier, conclusion, purchases, finishError)
    for (const observer of observers) {
      const work = runAndCatch(verifier.settings, 'onDecision', () => observer(decision))
      if (isThenable(work)) pending.push(work)
    }
  }
  if (pending.length > 0) await Promise.all(pending)
}

/** The observers that have not yet been told, by verifier. */
function takeAudiences({ verifiers, told }: RequestState): Audience[] {
  // An observer that two verifiers share hears once, from the one that would have refused if either would.
  const ordered =
    verifiers.length > 1 ? verifiers.toSorted((a, b) => Number(!a.observed) - Number(!b.observed)) : verifiers
  const audiences: Audience[] = []
  for (const verifier of ordered) {
    const observers = verifier.settings.observers.filter((observer) => !told.includes(observer))
    told.push(...observers)
    if (observers.length > 0) audiences.push({ verifier, observers })
  }
  return audiences
}

/** Calls each check's `finish`, and gives the first error. */
async function runFinishers({ finishers }: RequestState, { response }: Conclusion): Promise<unknown> {
  const errors = await Promise.all(
    finishers
      .splice(0)
      .map(({ finish, settings }) =>
        runAndCatch(settings, "a check's finish", () => (response ? finish(response) : finish())),
      ),
  )
  return errors.find(Boolean)
}

/** Gives what the callback threw, which has been logged. A callback that answers at once costs no promise. */
function runAndCatch(settings: Settings, what: string, callback: () => unknown): Async<unknown> {
  try {
    const result = settings.call(what, callback)
    return isThenable(result) ? result.then(() => undefined, causeOf) : undefined
  } catch (error) {
    return causeOf(error)
  }
}

function causeOf(error: unknown): unknown {
  return error instanceof Refusal ? error.extras?.error : error
}

function routeOf({ request }: VerifierState): string | undefined {
  try {
    return request.router.pattern?.()
  } catch {
    return undefined
  }
}

function toDecision(
  state: RequestState,
  verifier: VerifierState,
  { response, refusal: enforcedRefusal, locals = state.locals }: Conclusion,
  purchases: readonly Purchase[],
  finishError: unknown,
): Decision {
  const { request, identity, observed } = verifier
  const refusal = enforcedRefusal ?? observed
  const claimed = identity ? undefined : verifier.fault?.extras?.claimed
  const error = refusal?.extras?.error ?? state.error ?? finishError
  const route = routeOf(verifier)
  const decision: Decision = {
    allowed: !refusal,
    enforced: refusal ? refusal === enforcedRefusal : verifier.hasEnforced,
    method: request.method,
    path: pathOf(request.target),
    spends: purchases.length > 0 ? purchases.flatMap((purchase) => purchase.spends()) : [],
    durationMs: performance.now() - verifier.startedAt,
    locals,
  }
  if (refusal) {
    decision.code = refusal.code
    decision.detail = refusal.detail
  }
  if (identity) decision.agent = identity.agent
  if (claimed) decision.claimed = claimed
  if (route !== undefined) decision.route = route
  if (response) decision.status = response.status
  if (purchases.some(({ isRetry }) => isRetry)) decision.retry = true
  if (error !== undefined) decision.error = error
  return decision
}
