// Whether a payment settled, as far as the response tells. In doubt it did, so that no cap is passed.
import type { ResponseSummary } from '@trustlatch/core'
import { parseJsonObject } from '@trustlatch/core/internal'
import type { Reading } from './payment.js'
import { decodeJson, type Fields } from './read/fields.js'
import { isFinalCode, isFinalMessage } from './reasons.js'

/** A gateway in front of the facilitator, or a time limit in the app, answered before the outcome was known. */
const LOST_ANSWER_STATUSES = [408, 502, 504]

/** The errors that Circle's middleware gives before it asks for settlement. */
const CIRCLE_REFUSALS: unknown[] = [
  'Payment verification failed',
  'Payment verification aborted',
  'Payment settlement aborted',
]

function isClearFailure({ success, errorReason, transaction }: Record<string, unknown>): boolean {
  if (success !== false || transaction) return false
  // Only the facilitator itself leaves the reason out.
  return errorReason === undefined || isFinalCode(errorReason)
}

/** What the response's receipt says, if it has one. Here and below, true means that the money may have moved. */
function receiptSays({ headers }: ResponseSummary): boolean | undefined {
  if (headers.get('payment-receipt')) return true
  const header = headers.get('payment-response') ?? headers.get('x-payment-response')
  return header ? !isClearFailure(decodeJson(header) ?? {}) : undefined
}

function bodyOf({ bodyText }: ResponseSummary): Fields {
  return parseJsonObject(bodyText) ?? {}
}

/**
 * What the body of a 402 from Circle's middleware says. Its status and headers are the same whether or not money moved.
 */
function circleSays(response: ResponseSummary): boolean | undefined {
  const { error, reason } = bodyOf(response)
  if (error === 'Payment settlement failed') return !isFinalCode(reason)
  return CIRCLE_REFUSALS.includes(error) ? false : undefined
}

/** mppx has no receipt of failure. It gives its reason in the body, and for an EVM charge in its x402 offer too. */
function mppxSays(response: ResponseSummary, offered: unknown): boolean {
  const { detail } = bodyOf(response)
  // An offer that only asks for payment gives no reason, and so cannot vouch for a body that was not read.
  const reasons = [detail, offered].filter(
    (reason): reason is string => typeof reason === 'string' && !/required\.?$/i.test(reason),
  )
  if (reasons.length > 0) return !reasons.every(isFinalMessage)
  const mayHideReason = /problem\+json|html/.test(response.headers.get('content-type') ?? '')
  return response.status === 402 && mayHideReason && detail === undefined
}

/** What the payment middleware says, if it answered in the handler's stead and gave no receipt. */
function refusalSays({ header, settlesFirst }: Reading, response: ResponseSummary): boolean | undefined {
  const { status, headers } = response
  // mppx sends a new challenge with its 500 too, which it gives for any error on the way to the chain.
  if (status >= 500) return undefined
  const offer = headers.get('payment-required')
  const offered = decodeJson(offer)?.error
  if (/(^|,)\s*payment\s/i.test(headers.get('www-authenticate') ?? '')) return mppxSays(response, offered)
  if (status === 402) {
    if (offer !== null)
      return settlesFirst === true && typeof offered === 'string' && !isFinalMessage(offered)
    // A 402 without an offer may come from a handler that was already paid. In x402 version 1, the middleware also
    // sends the same 402 when the facilitator's answer was lost.
    return circleSays(response) ?? (settlesFirst === true || header === 'x-payment')
  }
  // mppx's refusal of a replay. Express adds a charset to the text that a handler sends.
  const isReplay =
    status === 403 &&
    headers.get('content-type') === 'application/problem+json' &&
    headers.get('cache-control') === 'no-store'
  return isReplay ? false : undefined
}

/** Whether the money moved, or may have. There is no `response` if the caller went away. */
export function mayHaveSettled(
  reading: Reading,
  response: ResponseSummary | undefined,
  refusedByGuard: boolean,
): boolean {
  // A guard's refusal can look like the middleware's, but it may come after the middleware has settled.
  if (refusedByGuard) return reading.settlesFirst === true
  if (!response) return true
  const said = receiptSays(response) ?? refusalSays(reading, response)
  if (said !== undefined) return said
  // On Express, mppx adds its receipt only to what `res.json` sends, although it has settled by then.
  if (reading.settlesFirst) return true
  // Otherwise x402 settles nothing for a handler that failed.
  const { status } = response
  return status < 400 || LOST_ANSWER_STATUSES.includes(status)
}
