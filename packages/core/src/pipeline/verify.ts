// The two kinds of `verify`, the verifier's and the handler's, and the verdicts that they give.
import type { Exchange } from '../exchange.js'
import { assertOption } from '../lib/setup.js'
import type { Purchase } from '../limits/purchase.js'
import type { Refusal } from '../refusal.js'
import type { Rule } from '../rule.js'
import type { Settings } from '../settings.js'
import type { Allowed, Refused, Trust, Verdict } from '../verdict.js'
import { decide, type Ruling } from './decide.js'
import { entryGate, routeGate } from './gate.js'
import { toProblem, toReply } from './reply.js'
import { endRequest, logRefusal, watchResponse } from './report.js'
import { RequestState } from './request-state.js'
import { type Answer, ENDED, runGuard, withPurchase } from './run.js'

/** `verifier.verify`. It is a guard, except that each call with an amount after the first is a purchase of its own. */
export function verifyRequest<Native>(
  settings: Settings,
  exchange: Exchange,
  rule: Rule<Native>,
): Promise<Verdict<Native>> {
  const gate = entryGate(settings, rule)
  const verifyIn = (state: RequestState): Promise<Verdict<Native>> =>
    state.inTurn(async () => {
      // After a refusal or a response, a program may try another rule. That is a new decision.
      if (state.isReported && state.wasAdmitted && !state.end) state.reopen()
      if (state.isReported || state.end) {
        const latest = RequestState.of(exchange)
        return verifyIn(latest === state ? state.restart() : latest)
      }
      state.meet(settings)
      const { terms } = state.verifierOf(settings)
      const passedTerms = terms.length
      // An earlier call's verdict may have been acted on, so this call's refusal must not return its purchase.
      const keepsEarlier = state.hasAmount
      const ownPurchase = rule.amount && keepsEarlier ? state.addPurchase({}, false) : undefined
      const { answer, observed } = await runGuard(state, settings, gate, { ownPurchase, keepsEarlier })
      if (!answer)
        return toAllowed(state, settings, ownPurchase, observed, (response) => endRequest(state, response))
      terms.length = passedTerms
      return toRefused(answer)
    })
  return verifyIn(RequestState.of(exchange))
}

/** The handler's `verify`. It reports nothing, and a refusal returns only what this call reserved. */
async function verifyInHandler<Native>(
  state: RequestState,
  settings: Settings,
  rule: Rule<Native>,
): Promise<Verdict<Native>> {
  const gate = routeGate(rule)
  assertOption(
    !rule.idempotentHandler,
    "idempotentHandler cannot be used in the handler's verify. Put it, with the amount, in the route's rule",
  )
  return state.inTurn(async () => {
    watchResponse(state)
    const hasEnded = (): boolean => state.end !== undefined || state.isReported || state.hasHandlerReturned
    const purchase = state.addPurchase({}, true)
    let ruling: Ruling = { rules: gate.rules }
    try {
      if (!hasEnded()) ruling = await decide(state, settings, gate, purchase)
    } catch (error) {
      await purchase.end({ refused: true })
      throw error
    }
    const refusal = ruling.refusal ?? (hasEnded() ? ENDED : undefined)
    state.error ??= (refusal ?? ruling.observed)?.extras?.error
    if (!refusal) {
      purchase.passOn()
      // A rule with no amount is about the guards' purchase. The request is not this call's to end.
      const ownPurchase = purchase.hasAmount || !state.hasAmount ? purchase : undefined
      return toAllowed(state, settings, ownPurchase, ruling.observed, async () => {})
    }
    await purchase.end({ refused: true })
    const verifier = state.verifierOf(settings)
    logRefusal(verifier, refusal, true)
    return toRefused(toReply(refusal, verifier, ruling.rules))
  })
}

function toActions<Native>(
  state: RequestState,
  settings: () => Settings,
  ownPurchase: Purchase | undefined,
): Pick<Trust<Native>, 'verify' | 'commit' | 'cancel'> {
  const purchase = (): Purchase => ownPurchase ?? state.purchase
  // A caller could otherwise add a call that fails to a batch, and so get back what the other calls have spent.
  const isShared = (): boolean => state.isSpendShared && purchase() === state.purchase
  return {
    verify: async (rule = {}) => verifyInHandler(state, settings(), rule),
    commit: (options) => state.inTurn(() => purchase().commit(isShared() ? {} : options)),
    cancel: () => state.inTurn(async () => !isShared() && purchase().cancel()),
  }
}

function toAllowed<Native>(
  state: RequestState,
  settings: Settings,
  ownPurchase: Purchase | undefined,
  observed: Refusal | undefined,
  finish: Allowed['finish'],
): Allowed<Native> {
  return {
    allowed: true,
    agent: state.verifierOf(settings).identity?.agent,
    locals: ownPurchase ? withPurchase(state, ownPurchase) : state.locals,
    refusal: observed && toProblem(observed, settings),
    finish,
    ...toActions(state, () => settings, ownPurchase ?? (state.hasAmount ? state.purchase : undefined)),
  }
}

function toRefused({ status, headers, body, problem: given }: Answer): Refused {
  const problem = given ?? {
    status,
    title: 'Answered',
    code: 'answered',
    detail: "This is the reply of a format's endpoint.",
  }
  const { code, detail } = problem
  return {
    allowed: false,
    status,
    code,
    detail,
    headers,
    problem,
    toResponse: () => new Response(body || null, { status, headers }),
  }
}

/** The handler's view of a request. It follows the request, so it may be taken before the last guard. */
export function toTrust<Native>(state: RequestState): Trust<Native> {
  return {
    get agent() {
      return state.agent
    },
    get locals() {
      return state.locals
    },
    get refusal() {
      const observer = state.verifiers.find(({ observed }) => observed)
      return observer?.observed && toProblem(observer.observed, observer.settings)
    },
    ...toActions(state, () => state.routeSettings, undefined),
  }
}
