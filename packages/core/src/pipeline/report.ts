// The end of a request: what it reserved is settled, and then its checks and observers are told, once.
import type { Decision } from '../decision.js'
import { withBodyText } from '../http/response-text.js'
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

/** Has the request ended when its response does, if the adapter can tell. */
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
      const open = state.purchases.filter(({ purchase }) => !purchase.hasEnded)
      if (open.length === 0) return
      const boughtMore = state.purchases.some(
        ({ purchase, isHandlers }) => isHandlers && purchase.spends().length > 0,
      )
      const ending: Ending = {
        response: detailed ? await detailed : end.response,
        refused: false,
        boughtMore,
      }
      // What a handler's `verify` reserved is kept whatever the status, as it is when there is no response.
      await Promise.all(
        open.map(({ purchase, isHandlers }) => purchase.end(isHandlers ? { refused: false } : ending)),
      )
    })
    .then(() => report(state, { ...end, refusal: end.response ? undefined : state.unsentRefusal }))
}

/** Tells the checks and then the observers how the request ended, each at most once. It never rejects. */
export async function report(state: RequestState, conclusion: Conclusion): Promise<void> {
  state.isReported = true
  // An observer that two verifiers share hears once, from the one that would have refused if either would.
  const audiences = state.verifiers
    .toSorted((a, b) => Number(!a.observed) - Number(!b.observed))
    .map((verifier) => {
      const observers = verifier.settings.observers.filter((observer) => !state.told.includes(observer))
      state.told.push(...observers)
      return { verifier, observers }
    })
  const { response } = conclusion
  const purchases = state.takeUnreported()
  const finishers = state.finishers.splice(0)
  const errors =
    finishers.length === 0
      ? []
      : await Promise.all(
          finishers.map(({ finish, settings }) =>
            runAndCatch(settings, "a check's finish", () => (response ? finish(response) : finish())),
          ),
        )
  const work = audiences.flatMap(({ verifier, observers }) => {
    if (observers.length === 0) return []
    const decision = toDecision(state, verifier, conclusion, purchases, errors.find(Boolean))
    return observers.map((observer) => runAndCatch(verifier.settings, 'onDecision', () => observer(decision)))
  })
  await Promise.all(work)
}

/** Gives what the callback threw, which has been logged. */
async function runAndCatch(settings: Settings, what: string, callback: () => unknown): Promise<unknown> {
  try {
    await settings.call(what, callback)
    return undefined
  } catch (error) {
    return error instanceof Refusal ? error.extras?.error : error
  }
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
  return {
    allowed: !refusal,
    enforced: refusal ? refusal === enforcedRefusal : verifier.hasEnforced,
    ...(refusal && { code: refusal.code, detail: refusal.detail }),
    ...(identity && { agent: identity.agent }),
    ...(claimed && { claimed }),
    method: request.method,
    path: pathOf(request.target),
    ...(route !== undefined && { route }),
    ...(response && { status: response.status }),
    spends: purchases.flatMap((purchase) => purchase.spends()),
    ...(purchases.some(({ isRetry }) => isRetry) && { retry: true }),
    ...(error !== undefined && { error }),
    durationMs: performance.now() - verifier.startedAt,
    locals,
  }
}
