import type { ResponseSummary } from '@trustlatch/core'
import type { Reading } from './payment.js'
import { decodeJson } from './read/fields.js'

/** What the response's receipt says, if it has one. */
function receiptSays({ headers }: ResponseSummary): boolean | undefined {
  if (headers.get('payment-receipt')) return true
  const header = headers.get('payment-response') ?? headers.get('x-payment-response')
  if (!header) return undefined
  const receipt = decodeJson(header)
  // A pending transaction was broadcast, and may yet be mined.
  return receipt?.success !== false || receipt.errorReason === 'settlement_pending'
}

/** Whether the payment middleware answered in the handler's stead. */
function wasTurnedAway({ status, headers }: ResponseSummary): boolean {
  if (status === 402 || /(^|,)\s*payment\s/i.test(headers.get('www-authenticate') ?? '')) return true
  // mppx's refusal of a replay. Express adds a charset to the text that a handler sends.
  return (
    status === 403 &&
    headers.get('content-type') === 'application/problem+json' &&
    headers.get('cache-control') === 'no-store'
  )
}

/** A check's `Finish` is not told that a guard refused. This is only a likeness, so it never decides about money. */
export function looksRefused(response: ResponseSummary | undefined): boolean {
  if (!response || receiptSays(response) !== undefined) return false
  const { status, headers } = response
  const isJson = /^application\/(problem\+)?json$/.test(headers.get('content-type') ?? '')
  return status >= 400 && isJson && headers.get('cache-control') === 'no-store'
}

/** Whether the money moved, or may have. In doubt it did, which errs towards refusing the next payment. */
export function mayHaveSettled({ settlesFirst }: Reading, response: ResponseSummary | undefined): boolean {
  if (!response) return true
  const said = receiptSays(response)
  if (said !== undefined) return said
  if (wasTurnedAway(response)) return false
  // On Express, mppx adds its receipt only to what `res.json` sends, although it has settled by then.
  if (settlesFirst) return true
  // x402 settles nothing for a handler that failed. Its own 502 means that the facilitator's answer was lost.
  return response.status < 400 || response.status === 502
}
