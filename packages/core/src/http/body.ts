import { type Refusal, refuse } from '../refusal.js'

export const DEFAULT_MAX_BODY_BYTES = 1024 * 1024
/** The longest wait for a body: as long as its signature can stay fresh. */
export const BODY_TIMEOUT_MS = 70_000

export function bodyTooLarge(limit: number): Refusal {
  return refuse('too_large', `The body is larger than ${limit} bytes.`)
}

export function bodyCutShort(): Refusal {
  return refuse('malformed_request', 'The body did not arrive whole, or not in time.')
}

export function bodyInflated(): Refusal {
  return refuse(
    'malformed_request',
    "This API's host inflates a compressed body before it can be verified. Send it without Content-Encoding.",
  )
}
