// Whether a payment settled, as far as the head of the response tells. In doubt it did, so that no cap is passed.
import type { ResponseSummary } from '@trustlatch/core'
import type { Reading } from './payment.js'
import { decodeJson } from './read/fields.js'

/** A facilitator gives a code. When its answer is lost, the middleware makes up a receipt with an error's message. */
const CODE = /^[a-z\d]+(?:_[a-z\d]+)+$/
/** Codes for a payment that cannot be carried out. */
const TURNED_DOWN =
  /invalid|insufficient|expired|mismatch|unsupported|not_(?:supported|allowed|yet_valid)|allowance|simulation|verification/
/** Reasons that are also given once a transaction was sent, which may have been mined or may yet be. */
const IN_DOUBT =
  /pending|unexpected|unknown|timeout|timed.out|confirm|broadcast|duplicate|already.used|transfer.event|transaction.(?:failed|state)/i

/** A gateway in front of the facilitator, or a time limit in the app, answered before the outcome was known. */
const LOST_ANSWER_STATUSES = [502, 504]

function isClearFailure({ success, errorReason, transaction }: Record<string, unknown>): boolean {
  if (success !== false || transaction) return false
  // Only the facilitator itself leaves the reason out.
  if (errorReason === undefined) return true
  const reason = typeof errorReason === 'string' ? errorReason : ''
  return CODE.test(reason) && TURNED_DOWN.test(reason) && !IN_DOUBT.test(reason)
}

/** What the response's receipt says, if it has one. */
function receiptSays({ headers }: ResponseSummary): boolean | undefined {
  if (headers.get('payment-receipt')) return true
  const header = headers.get('payment-response') ?? headers.get('x-payment-response')
  return header ? !isClearFailure(decodeJson(header) ?? {}) : undefined
}

/** Whether the payment middleware answered in the handler's stead, because it would not take the payment. */
function wasTurnedAway({ header, settlesFirst }: Reading, { status, headers }: ResponseSummary): boolean {
  // mppx sends a new challenge with its 500 too, which it gives for any error on the way to the chain.
  if (status >= 500) return false
  const offer = headers.get('payment-required')
  // mppx has no receipt of failure. It passes the facilitator's reason on in its next offer.
  const reason = offer && settlesFirst ? decodeJson(offer)?.error : undefined
  if (typeof reason === 'string' && IN_DOUBT.test(reason)) return false
  if (/(^|,)\s*payment\s/i.test(headers.get('www-authenticate') ?? '')) return true
  // The 402 of version 1 has the same head for a payment that was refused and for one whose answer was lost.
  if (status === 402) return header !== 'x-payment' || offer !== null
  // mppx's refusal of a replay. Express adds a charset to the text that a handler sends.
  return (
    status === 403 &&
    headers.get('content-type') === 'application/problem+json' &&
    headers.get('cache-control') === 'no-store'
  )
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
  const said = receiptSays(response)
  if (said !== undefined) return said
  if (wasTurnedAway(reading, response)) return false
  // On Express, mppx adds its receipt only to what `res.json` sends, although it has settled by then.
  if (reading.settlesFirst) return true
  // Otherwise x402 settles nothing for a handler that failed.
  const { status } = response
  return status < 400 || status === 402 || LOST_ANSWER_STATUSES.includes(status)
}
