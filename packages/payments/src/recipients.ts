import type { CheckContext } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  groupOf,
  isCount,
  isStringList,
  MAX_MICROS,
  type Money,
  toMicros,
} from '@trustlatch/core/internal'
import { checkCooled } from './cooling.js'
import type { Reading } from './payment.js'
import { countPayment, dailyTotal, type OnEnd, repeatMark } from './recipient-counts.js'

/** Whom an agent may pay, how soon and how much. All but `allow` count per root agent, and so not for anonymous callers. */
export interface RecipientRules {
  /** The only recipients that may be paid: CAIP-10 accounts, or addresses, which hold on any network. */
  allow?: readonly string[]
  /** For this long after a payment, the same amount to the same recipient is refused. */
  noRepeatSeconds?: number
  /** The first payment to a recipient is refused, and so is every other until this long after it. */
  coolingSeconds?: number
  /** The most that one recipient may be paid in a UTC day, as a decimal in the payment's currency. */
  dailyAmount?: string
}

const RECIPIENT = /^((eip155:[1-9]\d*:)?0x[\da-fA-F]{40}|(solana:\w{1,32}:)?[1-9A-HJ-NP-Za-km-z]{32,44})$/

const fold = (recipient: string): string => (/(^|:)0x/.test(recipient) ? recipient.toLowerCase() : recipient)

export class Recipients {
  readonly #allowed: ReadonlySet<string> | undefined
  readonly #noRepeatSeconds: number | undefined
  readonly #coolingSeconds: number | undefined
  readonly #dailyMicros: number | undefined

  constructor(rules: RecipientRules = {}) {
    checkKeys(rules, ['allow', 'noRepeatSeconds', 'coolingSeconds', 'dailyAmount'], 'recipients')
    const { allow, noRepeatSeconds, coolingSeconds, dailyAmount } = rules
    assertOption(
      allow === undefined || (isStringList(allow) && allow.every((recipient) => RECIPIENT.test(recipient))),
      "recipients.allow must be a list of addresses or CAIP-10 accounts, such as ['eip155:8453:0x…']",
    )
    for (const [name, seconds] of Object.entries({ noRepeatSeconds, coolingSeconds })) {
      assertOption(
        seconds === undefined || isCount(seconds, 1),
        `recipients.${name} must be a whole number of seconds above 0`,
      )
    }
    const dailyMicros = toMicros(dailyAmount, 'down')
    assertOption(
      dailyAmount === undefined || (dailyMicros !== undefined && dailyMicros <= MAX_MICROS),
      "recipients.dailyAmount must be a decimal string of at most 9,000,000,000, such as '25.00'",
    )
    this.#allowed = allow && new Set(allow.map(fold))
    this.#noRepeatSeconds = noRepeatSeconds
    this.#coolingSeconds = coolingSeconds
    this.#dailyMicros = dailyMicros
  }

  checkAllowed({ network, payTo, alsoTo = [] }: Reading): void {
    const allowed = this.#allowed
    if (!allowed) return
    const isAllowed = (to: string | null): boolean =>
      to !== null && (allowed.has(fold(to)) || allowed.has(fold(`${network}:${to}`)))
    if (![payTo, ...alsoTo].every(isAllowed))
      throw refuse('payment_refused', 'The payment is not to a recipient that this API allows.')
  }

  /** Applies the rules that need the store. Those who must hear how the payment ended are added to `listeners`. */
  async checkHistory(
    context: CheckContext,
    reading: Reading,
    money: Money,
    listeners: OnEnd[],
  ): Promise<void> {
    const [cooling, noRepeat, daily] = [this.#coolingSeconds, this.#noRepeatSeconds, this.#dailyMicros]
    if (!context.agent || money.micros === 0 || (cooling ?? noRepeat ?? daily) === undefined) return
    const group = await groupOf(context.agent)
    // An address is one recipient on every network. Stripe names none, so all of its payments have the same.
    const payTo = reading.payTo ?? ''
    const recipients = [...new Set([payTo, ...(reading.alsoTo ?? [])].map(fold))]
    if (cooling !== undefined) {
      const remember = await checkCooled(context, group, recipients, cooling)
      listeners.push(async (isPaid) => isPaid && remember())
    }
    const now = context.now()
    const counters = await Promise.all([
      ...(noRepeat === undefined ? [] : [repeatMark(payTo, money, noRepeat, now)]),
      ...(daily === undefined ? [] : recipients.map((recipient) => dailyTotal(recipient, money, daily, now))),
    ])
    await countPayment(context, group, counters, listeners)
  }
}
