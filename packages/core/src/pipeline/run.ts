// What happens around a guard's decision: the reply to a refusal, the return of what was reserved, and the report.
import type { Reply } from '../extension.js'
import { describeError } from '../lib/log.js'
import type { Purchase } from '../limits/purchase.js'
import { type Problem, type Refusal, refuse } from '../refusal.js'
import type { Settings } from '../settings.js'
import { decide, type Ruling, toRefusal, UNDECIDED } from './decide.js'
import type { Gate } from './gate.js'
import { type RefusalReply, toReply } from './reply.js'
import { logRefusal, report, watchResponse } from './report.js'
import { type RequestState, withoutPurchase } from './request-state.js'

/** Nobody is left to read it, but it keeps the handler from running unreported. */
export const ENDED = refuse('malformed_request', 'The request has already ended.')

/** The response to send in the handler's stead. One with no `problem` is a format's public document. */
export interface Answer extends Reply {
  problem?: Problem
}

export interface Result {
  answer?: Answer
  /** The refusal that an observing guard let pass. */
  observed?: Refusal | undefined
}

/** What sets a further `verifier.verify` apart from a guard. */
export interface RunOptions {
  ownPurchase?: Purchase | undefined
  /** Whether its refusal leaves the purchase of earlier guards as it is. */
  keepsEarlier?: boolean
}

/** Takes a request through one guard, and ends it if that refuses. Call it in the request's turn. */
export async function runGuard(
  state: RequestState,
  settings: Settings,
  gate: Gate,
  options: RunOptions = {},
): Promise<Result> {
  const verifier = state.verifierOf(settings)
  // A handler may have answered and then passed the request on. It is that answer which says whether money moved.
  const wasAnswered = state.wasAdmitted && Boolean(state.wire.latest.hasResponded || state.end?.response)
  if (wasAnswered && gate.rules.some(({ amount }) => amount)) watchResponse(state)
  const endpoint = gate.isEntry ? settings.readers.endpoint(verifier.request) : undefined
  let ruling: Ruling = { rules: gate.rules }
  try {
    if (endpoint) {
      try {
        return { answer: await endpoint(verifier.request) }
      } catch (error) {
        ruling.refusal = toRefusal(verifier, error)
      }
    } else if (!state.end && !state.isReported)
      ruling = await decide(state, settings, gate, options.ownPurchase)
  } catch (error) {
    settings.log('error', 'a guard is not set up correctly', { error: describeError(error) })
    if (!wasAnswered) await stop(state, UNDECIDED.with({ error }), { status: 500, headers: {} }, options)
    throw error
  }
  state.lentLocals?.end()
  state.error ??= ruling.observed?.extras?.error
  // This also finds out whether the caller is still there, which the decision of a refusal has to say.
  if (state.awaitsResponse) watchResponse(state)

  const refusal = ruling.refusal ?? (state.end || state.isReported ? ENDED : undefined)
  if (!refusal) {
    state.wasAdmitted = true
    for (const { purchase } of state.purchases) purchase.passOn()
    state.wire.first.keepBody?.(state.wire.bodyLimit(settings))
    return { observed: ruling.observed }
  }
  logRefusal(verifier, refusal, true)
  const { error, ...answer }: RefusalReply = toReply(refusal, verifier, ruling.rules)
  state.error ??= error
  if (wasAnswered) state.unsentRefusal = ruling.refusal
  else await stop(state, refusal, answer, options)
  return { answer }
}

/** Returns what the refused guard was part of, and reports the decision. Purchases of other `verify` calls stay. */
async function stop(
  state: RequestState,
  refusal: Refusal,
  { status, headers }: Pick<Reply, 'status' | 'headers'>,
  { ownPurchase, keepsEarlier }: RunOptions,
): Promise<void> {
  if (!state.awaitsResponse) {
    state.isReported = true
    return
  }
  const response = state.end ? state.end.response : { status, headers: new Headers(headers) }
  const refused = keepsEarlier ? ownPurchase : state.purchase
  await refused?.end({ response, refused: true })
  const locals = ownPurchase && withPurchase(state, ownPurchase)
  const reporting = report(state, { response, refusal, locals })
  await state.wire.first.keepAlive?.(reporting)
}

/** The request's locals, with the amount, spend and approval of a further purchase in place of the guards'. */
export function withPurchase({ locals }: RequestState, purchase: Purchase): RequestState['locals'] {
  return purchase.hasAmount ? { ...withoutPurchase(locals), ...purchase.locals } : locals
}
