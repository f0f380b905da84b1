import type { CheckContext, Finish, Locals } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  digestKey,
  groupOf,
  isCount,
  isStringList,
  type Money,
} from '@trustlatch/core/internal'
import type { Reading } from './payment.js'
import { looksRefused, mayHaveSettled } from './settlement.js'

/** Whom an agent may pay, and how often. */
export interface RecipientRules {
  /** The only recipients that may be paid: CAIP-10 accounts, or addresses, which hold on any network. */
  allow?: readonly string[]
  /** For this long after a payment, the same amount to the same recipient is refused. It counts per root agent. */
  noRepeatSeconds?: number
}

const RECIPIENT = /^((eip155:[1-9]\d*:)?0x[\da-fA-F]{40}|(solana:\w{1,32}:)?[1-9A-HJ-NP-Za-km-z]{32,44})$/

const fold = (recipient: string): string => (/(^|:)0x/.test(recipient) ? recipient.toLowerCase() : recipient)

/** The marks that each request holds, so that under stacked guards it is not its own repeat. */
const held = new WeakMap<Locals, Set<string>>()

export class Recipients {
  readonly #allowed: ReadonlySet<string> | undefined
  readonly #seconds: number | undefined

  constructor(rules: RecipientRules = {}) {
    checkKeys(rules, ['allow', 'noRepeatSeconds'], 'recipients')
    const { allow, noRepeatSeconds } = rules
    assertOption(
      allow === undefined || (isStringList(allow) && allow.every((recipient) => RECIPIENT.test(recipient))),
      "recipients.allow must be a list of addresses or CAIP-10 accounts, such as ['eip155:8453:0x…']",
    )
    assertOption(
      noRepeatSeconds === undefined || isCount(noRepeatSeconds, 1),
      'recipients.noRepeatSeconds must be a whole number of seconds above 0',
    )
    this.#allowed = allow && new Set(allow.map(fold))
    this.#seconds = noRepeatSeconds
  }

  checkAllowed({ network, payTo, alsoTo = [] }: Reading): void {
    const allowed = this.#allowed
    if (!allowed) return
    const isAllowed = (to: string | null): boolean =>
      to !== null && (allowed.has(fold(to)) || allowed.has(fold(`${network}:${to}`)))
    if (![payTo, ...alsoTo].every(isAllowed))
      throw refuse('payment_refused', 'The payment is not to a recipient that this API allows.')
  }

  /** Marks the payment as made, or refuses a repeat. What this gives takes the mark back if nothing settles. */
  async markOnce(
    context: CheckContext,
    reading: Reading,
    { micros, currency }: Money,
  ): Promise<Finish | undefined> {
    const seconds = this.#seconds
    const group = context.agent && (await groupOf(context.agent))
    if (seconds === undefined || group === undefined || micros === 0) return undefined
    const { store, locals } = context
    // This name outlives a release in a shared store, so another meaning needs another version.
    const key = `pay1:${await digestKey(reading.payTo ?? '', micros, currency, seconds)}`
    const marks = held.get(locals) ?? new Set()
    if (marks.has(group + key)) return undefined

    const mark = { key, max: 1, ttlMs: seconds * 1000 }
    const heldUntil = context.now() + mark.ttlMs
    if ((await store.add(group, [{ ...mark, by: 1 }])) >= 0) {
      throw refuse(
        'payment_refused',
        `The agent paid this amount to this recipient within the last ${seconds} seconds.`,
      )
    }
    held.set(locals, marks.add(group + key))
    return async (response) => {
      // Once our mark has lapsed, the one in the store is a later payment's.
      if (context.now() >= heldUntil) return
      if (looksRefused(response) || !mayHaveSettled(reading, response))
        await store.add(group, [{ ...mark, by: -1 }])
    }
  }
}
