import type { Check, CheckContext } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import {
  assertOption,
  checkKeys,
  checkTypes,
  formatMicros,
  hasWallet,
  MAX_MICROS,
  type Money,
} from '@trustlatch/core/internal'
import { type Asset, AssetTable, toMoney } from './assets.js'
import { provenAccount, type Reading } from './payment.js'
import { readPayment, refuseMcpPayments } from './read/request.js'
import type { OnEnd } from './recipient-counts.js'
import { type RecipientRules, Recipients } from './recipients.js'
import { mayHaveSettled } from './settlement.js'

/** The options of {@link payments}. */
export interface PaymentsOptions {
  /** Adds to the built-in dollar stablecoins. Keys are `'<CAIP-2 network>/<address>'`, or `'stripe/<currency>'`. */
  assets?: Readonly<Record<string, Asset>>
  /** Refuses every payment of an agent whose token names no `wallets`. Wallets that it names bind it anyway. */
  requireOwnWallet?: boolean
  recipients?: RecipientRules
}

/** Records the payment first, so that an observer sees what a refused request tried to pay. */
function notePayment({ locals }: CheckContext, reading: Reading): void {
  const { protocol, network, asset, amount, payer, payTo, proof } = reading
  locals.payment = Object.freeze({ protocol, network, asset, amount, payer, payTo, proof })
}

function checkCovered(context: CheckContext, { header }: Reading): void {
  if (context.agent?.proof === 'signature' && !context.isSigned(header))
    throw refuse(
      'signature_invalid',
      `The signature must cover the ${header} header. Add the payment first, then sign.`,
    )
}

function checkWallet({ agent }: CheckContext, reading: Reading, required: boolean): void {
  const wallets = agent?.wallets ?? []
  if (wallets.length === 0) {
    if (required)
      throw refuse(
        'payment_refused',
        'This API takes payments only from a wallet that the token names, and it names none.',
      )
    return
  }
  const account = provenAccount(reading)
  if (!account)
    throw refuse(
      'payment_refused',
      "The agent must pay from its own wallet, and the payer's signature cannot be checked offline.",
    )
  if (!hasWallet(wallets, account))
    throw refuse('payment_refused', 'The payment is from a wallet that the token does not name.')
}

/** Records the payment, and refuses it unless it is the caller's own. */
export function acceptPayment(context: CheckContext, reading: Reading, requireOwnWallet = false): void {
  notePayment(context, reading)
  checkCovered(context, reading)
  checkWallet(context, reading, requireOwnWallet)
}

/** Has the signed amount held against the limits, and returned unless it settles. `listeners` are told which. */
export function spendPayment(
  context: CheckContext,
  reading: Reading,
  listeners: readonly OnEnd[] = [],
): Money {
  const money = toMoney(reading.amount, reading.unit)
  if (!(money.micros <= MAX_MICROS))
    throw refuse('limit_exceeded', 'The amount is above the most that is counted.')
  context.reserve(
    { value: formatMicros(money.micros), currency: money.currency },
    {
      mayHaveSettled: (response, refused) => mayHaveSettled(reading, response, refused),
      async onEnd(isPaid) {
        await Promise.allSettled(listeners.map((listener) => listener(isPaid)))
      },
    },
  )
  return money
}

/**
 * A check for the guard in front of x402 or MPP middleware. It spends the signed amount under the limits of token,
 * ancestors and rule, and sets `locals.payment`. A request with no payment goes on, to get its 402.
 *
 * ```ts
 * app.get('/report', verifyAgentTrust({ minTrust: 'L3', checks: [payments()] }), paymentMiddleware, handler)
 * ```
 */
export function payments(options: PaymentsOptions = {}): Check {
  assertOption(
    typeof (options as Partial<CheckContext>)?.reserve !== 'function',
    'payments makes the check, so call it: checks: [payments()]',
  )
  checkKeys(options, ['assets', 'requireOwnWallet', 'recipients'], 'the options of payments')
  checkTypes(options, 'boolean', ['requireOwnWallet'])
  const { requireOwnWallet = false } = options
  const assets = new AssetTable(options.assets)
  const recipients = new Recipients(options.recipients)

  return async function payments(context) {
    refuseMcpPayments(context)
    const reading = readPayment(context.request, assets)
    if (!reading) return context.expectPayment()
    acceptPayment(context, reading, requireOwnWallet)
    recipients.checkAllowed(reading)
    const listeners: OnEnd[] = []
    const money = spendPayment(context, reading, listeners)
    await recipients.checkHistory(context, reading, money, listeners)
  }
}
