import { randomId } from '../lib/encoding.js'
import { checkKeys, SetupError } from '../lib/setup.js'
import { refuse } from '../refusal.js'
import type { Locals, SpendRecord } from '../types.js'
import {
  amountToKeep,
  asksForPayment,
  type Ending,
  type HandlerWord,
  isPaid,
  mayHaveActed,
  type Payment,
} from './ending.js'
import type { KeyUse } from './idempotency.js'
import { formatMicros, type Money, readDecimal } from './money.js'
import { confirm, giveBack, type Reservation } from './reservation.js'
import { Spend } from './spend.js'

/** An amount that a rule or a check gave. */
export interface Declaration extends Money {
  /** False if its guard only observes. Such an amount can make no enforcing guard refuse. */
  enforced: boolean
  /** Whether its rule has `idempotentHandler`. */
  idempotent?: boolean
  /** Present if it is a payment that the caller signed. */
  mayHaveSettled?: Payment['mayHaveSettled'] | undefined
}

/**
 * One thing that a request buys: its amounts, and the spends, uses and approvals that were reserved for it. All the
 * guards of a request describe one purchase, and each `verify` with an amount describes a further one.
 */
export class Purchase {
  /** Where `amount`, `spendId` and `approval` are shown. */
  readonly locals: Locals
  readonly uses: Reservation[] = []
  readonly approvals: Reservation[] = []
  /** The requests, by their digests, for which this purchase holds an approval. */
  readonly approved = new Set<string>()
  /** Each is told, when the purchase ends, whether its payment stays counted. */
  readonly paymentListeners: ((staysCounted: boolean) => unknown)[] = []
  key: KeyUse | undefined
  /** Whether it repeats an earlier purchase, and so reserves nothing. */
  isRetry = false
  /** Whether an observing guard let it go on although it would have refused, so that it may not be counted. */
  wasExcused = false
  /** Whether a check saw a request with no payment on its way to payment middleware. */
  expectsPayment = false

  readonly #declarations: Declaration[] = []
  readonly #spends = new Map<string, Spend>()
  #payment: (Payment & Money) | undefined
  #word: HandlerWord | undefined
  #ending: Ending | undefined

  constructor(locals: Locals) {
    this.locals = locals
  }

  get hasAmount(): boolean {
    return this.#declarations.length > 0
  }

  get hasPayment(): boolean {
    return this.#payment !== undefined
  }

  /** Whether there is anything to settle when the request ends. */
  get holdsAnything(): boolean {
    return this.hasAmount || this.uses.length > 0
  }

  /** Whether the handler has called `commit` or `cancel`. */
  get isDecided(): boolean {
    return this.#word !== undefined
  }

  get holdsApproval(): boolean {
    return this.approvals.some(({ state }) => state === 'held')
  }

  get hasEnded(): boolean {
    return this.#ending !== undefined
  }

  /** Adds an amount. Where an amount and a payment meet, the later one must fit within the earlier. */
  declare(declaration: Declaration): void {
    const { micros, currency, enforced, mayHaveSettled } = declaration
    const exceeds = (earlier: Money): boolean => currency !== earlier.currency || micros > earlier.micros
    if (mayHaveSettled && this.amounts(enforced).some(exceeds))
      throw refuse('payment_refused', "The payment is above this request's amount, or in another currency.")
    if (this.#payment && exceeds(this.#payment))
      throw refuse('payment_refused', "The payment is below this request's amount, or in another currency.")
    if (mayHaveSettled) {
      const cameFirst = this.amounts(enforced).length === 0
      this.#payment ??= { micros, currency, cameFirst, passedOn: false, mayHaveSettled }
    }
    this.#declarations.push(declaration)
    const shown = this.amounts(false)[0] as Money
    this.locals.amount = { value: formatMicros(shown.micros), currency: shown.currency }
  }

  /** The largest amount in each currency. */
  amounts(enforcedOnly: boolean): Money[] {
    const largest = new Map<string, number>()
    for (const { currency, micros, enforced } of this.#declarations) {
      if (enforced || !enforcedOnly) largest.set(currency, Math.max(micros, largest.get(currency) ?? 0))
    }
    return [...largest].map(([currency, micros]) => ({ currency, micros }))
  }

  /** Whether every amount comes with the promise that the handler acts once per key. A payment never does. */
  isIdempotent(enforcedOnly: boolean): boolean {
    return this.#declarations.every(({ idempotent, enforced }) => idempotent || (enforcedOnly && !enforced))
  }

  spendIn(currency: string): Spend {
    const spend = this.#spends.get(currency) ?? new Spend(currency)
    this.#spends.set(currency, spend)
    return spend
  }

  /** Makes it a retry of the spend with this id, or without one a purchase of its own again. */
  repeat(spendId: string | undefined): void {
    this.isRetry = spendId !== undefined
    if (spendId === undefined) delete this.locals.spendId
    else this.locals.spendId = spendId
  }

  /** Notes that a guard has let the request go on. */
  passOn(): void {
    if (this.#payment) this.#payment.passedOn = true
  }

  /** What stays counted, and what an observing guard would have refused. */
  spends(): SpendRecord[] {
    return this.amounts(false).flatMap((amount, position) => {
      const spend = this.spendIn(amount.currency)
      const uncounted = this.wasExcused && !this.isRetry ? this.#amountToKeep(amount, position) : 0
      const micros = Math.max(spend.counted, uncounted)
      const id = (spend.counted > 0 && spend.id) || `uncounted.${randomId()}`
      return micros > 0 ? [{ id, value: formatMicros(micros), currency: amount.currency }] : []
    })
  }

  async commit(options: { spent?: string | number } = {}): Promise<boolean> {
    if (this.#word) return false
    // The money has moved, so a mistake in the options must leave the whole amount counted.
    this.#word = { call: 'commit' }
    try {
      checkKeys(options, ['spent'], 'the options of commit')
      if (options.spent !== undefined) this.#word.spent = this.#readSpent(options.spent)
    } finally {
      await this.#settle()
    }
    // A spend that had been returned and is counted again has another id.
    const spendId = this.#plan().find(({ spend }) => spend.id !== undefined)?.spend.id
    if (spendId !== undefined) this.locals.spendId = spendId
    return true
  }

  async cancel(): Promise<boolean> {
    if (this.#word) return false
    this.#word = { call: 'cancel' }
    await this.#settle()
    return true
  }

  /** Returns what should not stay counted. It never rejects. */
  async end(ending: Ending): Promise<void> {
    this.#ending = ending
    const told = this.paymentListeners
      .splice(0)
      .map(async (listener) => listener(isPaid(this.#payment, ending)))
    await Promise.all([this.#settle(), Promise.allSettled(told)])
  }

  #readSpent(spent: unknown): number {
    const micros = readDecimal(spent)
    const whole = this.amounts(false)[0]?.micros ?? 0
    if (micros !== undefined && micros <= whole) return micros
    throw new SetupError(
      `"spent" must be a decimal from 0 to the spend of ${formatMicros(whole)}. The whole spend stays counted`,
    )
  }

  /** `spent` is a part of the amount in `locals`, which is the first. */
  #amountToKeep({ micros, currency }: Money, position: number): number {
    const word = this.#word?.call === 'commit' && position > 0 ? { call: this.#word.call } : this.#word
    const payment = this.#payment?.currency === currency ? this.#payment : undefined
    return amountToKeep(micros, payment, word, this.#ending)
  }

  /** Brings the store in line with what is known now. It is safe to call again when more is known. */
  async #settle(): Promise<void> {
    // A retry is free because the spend in the Idempotency-Key's record is still counted. So that spend is settled
    // first, and nothing else is returned until the store confirms that no retry has relied on it, however long that
    // takes.
    const named = this.key && this.#plan().find(({ spend }) => spend.id !== undefined)
    const settleOthers = async (mayReturn: boolean): Promise<void> => {
      const plan = this.#plan()
      const others = mayReturn ? plan.filter(({ spend }) => spend !== named?.spend) : []
      await Promise.all([
        ...others.map(({ spend, micros }) => spend.settle(micros)),
        ...this.#settleUsesAndApprovals(mayReturn),
      ])
      const isGone = named?.spend.wasCountedAgain || plan.every(({ micros }) => micros === 0)
      if (mayReturn && isGone) await this.key?.end(this.#ending?.refused ? 'refused' : 'returned')
      else if (this.#ending) await this.key?.end('kept')
    }
    await (named ? named.spend.settle(named.micros, this.key?.notRetried, settleOthers) : settleOthers(true))
  }

  /** How much of each spend should stay counted. */
  #plan(): { spend: Spend; micros: number }[] {
    return this.amounts(false).map((amount, position) => ({
      spend: this.spendIn(amount.currency),
      micros: this.#amountToKeep(amount, position),
    }))
  }

  #settleUsesAndApprovals(mayReturn: boolean): Promise<void>[] {
    const [word, ending] = [this.#word?.call, this.#ending]
    const isReturned = (byEnding: (ending: Ending) => boolean): boolean =>
      mayReturn && (word ? word === 'cancel' : ending !== undefined && byEnding(ending))
    const returnsUses = isReturned((ending) => !mayHaveActed(ending) && !ending.boughtMore)
    const returnsApprovals =
      !isPaid(this.#payment, ending) &&
      isReturned((ending) => ending.refused || asksForPayment(ending, this.expectsPayment))
    const work = returnsApprovals ? this.approvals.map(giveBack) : []
    if (returnsUses) work.push(...this.uses.map(giveBack))
    else if (ending?.response) work.push(...this.uses.map(confirm))
    return work
  }
}
