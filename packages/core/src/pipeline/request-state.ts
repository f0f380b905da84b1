import type { Finish } from '../check.js'
import type { Exchange } from '../exchange.js'
import { createAttachment } from '../lib/attachment.js'
import { randomId } from '../lib/encoding.js'
import { assertOption } from '../lib/setup.js'
import { Tally } from '../limits/apply.js'
import { Purchase } from '../limits/purchase.js'
import type { Refusal } from '../refusal.js'
import type { Settings } from '../settings.js'
import type { Agent, Locals, ResponseSummary } from '../types.js'
import type { LentLocals } from './lent-locals.js'
import { Wire } from './request-view.js'
import { VerifierState } from './verifier-state.js'

const states = createAttachment<RequestState>()

let processId: string | undefined
let serial = 0

export function withoutPurchase({
  amount: _amount,
  spendId: _id,
  approval: _approval,
  ...others
}: Locals): Locals {
  return others
}

/** One request on its way through all of its guards, up to one decision. It never leaves the core. */
export class RequestState {
  readonly wire: Wire
  locals: Locals = {}
  readonly verifiers: VerifierState[] = []
  /** Every purchase of the request. One that the handler made with `verify` is kept whatever the response says. */
  readonly purchases: { purchase: Purchase; isMadeByHandler: boolean }[] = []
  readonly finishers: { finish: Finish; settings: Settings }[] = []
  /** What a policy says that an approval is for, in place of the body. */
  approvalContent: (() => string) | null | undefined
  /** Whether a policy has found several calls in the request, which share the guards' purchase. */
  isSpendShared = false
  /** What the latest policy shows its callbacks in `locals`. */
  lentLocals: LentLocals | undefined
  /** The first error of a callback that did not end the request. */
  error: unknown
  /** Whether some guard has let the request go on, so that a handler may have run. */
  wasAdmitted = false
  /** A guard's refusal that could not be sent, because a response had begun. */
  unsentRefusal: Refusal | undefined
  isWatched = false
  /** Set as soon as the response has ended or the caller has gone. */
  end: { response: ResponseSummary | undefined } | undefined
  /** Set in place of `end` if there was nothing to settle or report. The handler's `verify` refuses after either. */
  hasHandlerReturned = false
  isReported = false
  /** The observers that have heard its decision. */
  readonly told: unknown[] = []
  #routeSettings: Settings | undefined
  #guardsPurchase: Purchase | undefined
  #tally: Tally | undefined
  #id: string | undefined
  #reportedPurchases = 0
  #lastTurn: Promise<unknown> | undefined

  private constructor(wire: Wire, id?: string) {
    this.wire = wire
    this.#id = id
  }

  static find(native: unknown): RequestState | undefined {
    return typeof native === 'object' && native !== null ? states.get(native) : undefined
  }

  /** The state that an earlier guard began for this request, or a new one. */
  static of(exchange: Exchange): RequestState {
    const known = states.get(exchange.native)
    if (known) known.wire.latest = exchange
    const state = known ?? new RequestState(new Wire(exchange))
    if (!known) states.set(exchange.native, state)
    return state
  }

  /** Begins another decision on the same request, which is no replay of this one. */
  restart(): RequestState {
    const state = new RequestState(this.wire, this.id())
    states.set(this.wire.first.native, state)
    return state
  }

  /** Begins another decision after a refusal, under all the limits that the request had passed before it. */
  reopen(): void {
    this.isReported = false
    this.told.length = 0
    if (!this.#guardsPurchase?.hasEnded) return
    this.#guardsPurchase = undefined
    this.locals = withoutPurchase(this.locals)
  }

  /** The purchases that no decision has listed yet. */
  takeUnreported(): Purchase[] {
    const unreported = this.purchases.slice(this.#reportedPurchases)
    this.#reportedPurchases = this.purchases.length
    return unreported.map(({ purchase }) => purchase)
  }

  /** Unique among all processes. */
  readonly id = (): string => {
    processId ??= randomId()
    this.#id ??= `${processId}${(serial++).toString(36)}`
    return this.#id
  }

  /** The agent from the last enforcing verifier, or else from the last observing one. */
  get agent(): Agent | undefined {
    let chosen: VerifierState | undefined
    for (const verifier of this.verifiers) {
      if (verifier.identity && (verifier.hasEnforced || !chosen?.hasEnforced)) chosen = verifier
    }
    return chosen?.identity?.agent
  }

  /** The verifier of a rule that has none of its own: the last enforcing one, or else the last observing one. */
  get routeSettings(): Settings {
    assertOption(
      this.#routeSettings,
      'requireTrust has no verifier. Mount verifyAgentTrust before it, or use that on the route',
    )
    return this.#routeSettings
  }

  get tally(): Tally {
    this.#tally ??= new Tally()
    return this.#tally
  }

  /** What the request's guards buy together. */
  get purchase(): Purchase {
    this.#guardsPurchase ??= this.addPurchase(this.locals, false)
    return this.#guardsPurchase
  }

  /** The same, for an amount to be added. Once `commit` or `cancel` has closed one purchase, that is another. */
  get openPurchase(): Purchase {
    if (this.#guardsPurchase?.isDecided) this.#guardsPurchase = undefined
    return this.purchase
  }

  get hasAmount(): boolean {
    return this.#guardsPurchase?.hasAmount ?? false
  }

  get hasPayment(): boolean {
    return this.purchases.some(({ purchase }) => purchase.hasPayment)
  }

  /** Whether anything is waiting to hear how the response ends. */
  get awaitsResponse(): boolean {
    return (
      this.finishers.length > 0 ||
      this.purchases.some(({ purchase }) => purchase.holdsAnything) ||
      this.verifiers.some(({ settings }) => settings.observers.length > 0)
    )
  }

  addPurchase(locals: Locals, isMadeByHandler: boolean): Purchase {
    const purchase = new Purchase(locals)
    this.purchases.push({ purchase, isMadeByHandler })
    return purchase
  }

  /** Notes that the request has met a verifier. */
  meet(settings: Settings): void {
    if (settings.mode === 'enforce' || this.#routeSettings?.mode !== 'enforce') this.#routeSettings = settings
  }

  verifierOf(settings: Settings): VerifierState {
    for (const verifier of this.verifiers) if (verifier.settings === settings) return verifier
    const verifier = new VerifierState(this.wire, settings)
    this.verifiers.push(verifier)
    return verifier
  }

  /**
   * Runs `work` once all earlier work on this request has finished, and at once if there is none. Guards, the handler's
   * calls and the request's end all take turns, so none of them ever sees another's work half done.
   */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#lastTurn ? this.#lastTurn.then(work) : work()
    const release = (): void => {
      if (this.#lastTurn === turn) this.#lastTurn = undefined
    }
    const turn: Promise<void> = result.then(release, release)
    this.#lastTurn = turn
    return result
  }
}
