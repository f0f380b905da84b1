// What stays counted when a purchase ends. These are rules only: nothing here touches the store.
import type { ResponseSummary } from '../types.js'

/** How a request ended. */
export interface Ending {
  /** Absent if the caller went away first. */
  response?: ResponseSummary | undefined
  /** Whether a guard refused it, so that the handler did not run. */
  refused: boolean
  /** Whether the handler made a further purchase that stays, which shows that it acted whatever the status. */
  boughtMore?: boolean
}

/** What the handler said, if anything. `spent` is in millionths. */
export type HandlerWord = { call: 'cancel' } | { call: 'commit'; spent?: number | undefined }

/** A payment that the caller signed, which payment middleware settles whatever the handler says. */
export interface Payment {
  micros: number
  /** Whether it was known before any rule's `amount`, which then only had to fit within it. */
  cameFirst: boolean
  /** Whether the guard that read it let the request go on, so that it could reach the payment middleware. */
  passedOn: boolean
  mayHaveSettled(response: ResponseSummary | undefined, refused: boolean): boolean
}

/** A caller can force these with a request header, after the handler has paid. */
const FORCEABLE_STATUSES = [406, 412, 416]

/** Whether the handler acted, as far as the response shows. After a 5xx or a disconnect, it may have. */
export function mayHaveActed({ response, refused }: Ending): boolean {
  if (refused) return false
  const status = response?.status ?? 200
  return status < 400 || status >= 500 || FORCEABLE_STATUSES.includes(status)
}

/** Whether the payment counts. It does while the request is under way, and whenever there is doubt. */
export function isPaid(payment: Payment | undefined, ending: Ending | undefined): boolean {
  if (!payment) return false
  if (!ending) return true
  try {
    return payment.passedOn && payment.mayHaveSettled(ending.response, ending.refused) !== false
  } catch {
    return true
  }
}

/** How much of `micros` stays counted. */
export function amountToKeep(
  micros: number,
  payment: Payment | undefined,
  word: HandlerWord | undefined,
  ending: Ending | undefined,
): number {
  if (word?.call === 'commit') return Math.max(word.spent ?? micros, payment?.micros ?? 0)
  const paid = isPaid(payment, ending)
  if (word?.call === 'cancel') return payment && paid ? payment.micros : 0
  if (!ending || paid) return micros
  return !payment?.cameFirst && mayHaveActed(ending) ? micros : 0
}

/**
 * Whether payment middleware asked for payment in the handler's stead. A 402 with a receipt comes after the handler,
 * and one with no challenge may be the handler's own. Version 1 of x402 puts its challenge in the body, so there only
 * the payment check's word, `expectsPayment`, tells.
 */
export function asksForPayment({ response }: Ending, expectsPayment: boolean): boolean {
  if (response?.status !== 402) return false
  const { headers } = response
  if (['payment-response', 'x-payment-response', 'payment-receipt'].some((name) => headers.get(name)))
    return false
  const hasChallenge =
    headers.get('payment-required') !== null ||
    /(^|,)\s*payment\s/i.test(headers.get('www-authenticate') ?? '')
  return hasChallenge || expectsPayment
}
