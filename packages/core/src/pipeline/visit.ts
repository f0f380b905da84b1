import { randomId } from '../lib/encoding.js'
import { type Keep, keepUnlessClientError, Ledger } from '../limits/ledger.js'
import { formatMicros, type Money } from '../limits/money.js'
import type { ParsedLimits } from '../limits/parse.js'
import type { Refusal } from '../refusal.js'
import type { Settings } from '../settings.js'
import type { Agent, Finish, Locals } from '../types.js'
import type { Caller } from './caller.js'
import { type Incoming, VerifierRequest } from './incoming.js'

export interface DeclaredSpend extends Money {
  /** When it was declared, which fixes its day. */
  at: number
  /** Whether an enforcing guard declared it. */
  enforced: boolean
  /** Whether it is a payment that a check read, and not a rule's `amount`. */
  isPayment: boolean
  keep: Keep
}

/** What one verifier has found out about a request. */
export class Pass {
  readonly request: VerifierRequest
  readonly startedAt: number
  /** Each of these steps runs once, and keeps its refusal for later guards. */
  identified: Promise<Refusal | undefined> | undefined
  checked: Promise<void> | undefined
  /** Set once the credential and its proof were verified. */
  caller: Caller | undefined
  frozen = false
  /** What the caller's signature covers. */
  covered: readonly unknown[] | undefined
  /** Whether the verifier's own checks declared the request's spend. */
  declaredSpend = false
  /** Whether any of this verifier's guards enforced, and whether any only observed. */
  enforced = false
  observing = false
  /** The first refusal that was only observed. */
  observed: Refusal | undefined
  enforcedLimits: readonly ParsedLimits[] = []
  observedLimits: readonly ParsedLimits[] = []

  constructor(
    readonly visit: Visit,
    readonly settings: Settings,
  ) {
    this.request = new VerifierRequest(visit, settings)
    this.startedAt = settings.observers.length > 0 ? performance.now() : 0
  }
}

let processId: string | undefined
let serial = 0

/** One request on its way through all of its guards. */
export class Visit {
  readonly locals: Locals = {}
  readonly passes: Pass[] = []
  /** The verifier of the last `verifyAgentTrust`, which a `requireTrust` after it uses. */
  settings: Settings | undefined
  spend: DeclaredSpend | undefined
  countedAt: number | undefined
  finishers: readonly { finish: Finish; settings: Settings }[] = []
  /** Set by the adapter once it has arranged to report the response. */
  watched = false
  closed = false
  readingBody = false
  #id: string | undefined
  #ledger: Ledger | undefined
  #body: { limit: number; bytes: Promise<Uint8Array> } | undefined

  constructor(
    readonly incoming: Incoming,
    id?: string,
  ) {
    this.#id = id
  }

  /** Unique among all processes. It owns the request's nonce, so that a request is never its own replay. */
  get id(): string {
    processId ??= randomId()
    this.#id ??= `${processId}${(serial++).toString(36)}`
    return this.#id
  }

  /** The last agent that was verified. A verifier that only observes replaces none that another enforced rules on. */
  get agent(): Agent | undefined {
    let chosen: Pass | undefined
    for (const pass of this.passes) if (pass.caller && (pass.enforced || !chosen?.enforced)) chosen = pass
    return chosen?.caller?.agent
  }

  get ledger(): Ledger {
    this.#ledger ??= new Ledger()
    return this.#ledger
  }

  get hasReservations(): boolean {
    return this.#ledger?.hasReservations ?? false
  }

  /** Whether anything is waiting to hear how the response ends. */
  get awaitsResponse(): boolean {
    return (
      this.finishers.length > 0 ||
      this.hasReservations ||
      this.passes.some(({ settings }) => settings.observers.length > 0)
    )
  }

  passOf(settings: Settings): Pass {
    for (const pass of this.passes) if (pass.settings === settings) return pass
    const pass = new Pass(this, settings)
    this.passes.push(pass)
    return pass
  }

  /** Reads the body once, or again if it was too large for an earlier, lower limit. */
  readBody(limit: number): Promise<Uint8Array> {
    if (!this.#body || limit > this.#body.limit) {
      const read = (): Promise<Uint8Array> => {
        this.readingBody = true
        return this.incoming.readBody(limit).finally(() => {
          this.readingBody = false
        })
      }
      this.#body = { limit, bytes: this.#body ? this.#body.bytes.catch(read) : read() }
    }
    return this.#body.bytes
  }

  /** The first amount is the request's spend, and is what this gives. One that was only observed gives way. */
  declareSpend(money: Money, { settings }: Pass, enforced: boolean, keep?: Keep): Money {
    const earlier = this.spend
    if (
      enforced &&
      earlier?.enforced === false &&
      (earlier.micros !== money.micros || earlier.currency !== money.currency)
    ) {
      this.ledger.cancelSpends()
      this.spend = undefined
      delete this.locals.spendId
      delete this.locals.approval
    }
    if (!this.spend) {
      this.spend = {
        ...money,
        at: settings.now(),
        enforced,
        isPayment: keep !== undefined,
        keep: keep ?? keepUnlessClientError,
      }
      this.locals.amount = { value: formatMicros(money.micros), currency: money.currency }
    } else if (keep && !this.spend.isPayment) {
      // A payment that has settled keeps the earlier amount counted, whatever the status.
      this.spend.keep = (response) => keepUnlessClientError(response) || keep(response)
    }
    this.spend.enforced ||= enforced
    return this.spend
  }
}
