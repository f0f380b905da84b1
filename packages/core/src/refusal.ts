import type { TrustLevel } from './types.js'

const STATUS = {
  malformed_request: 400,
  credential_missing: 401,
  credential_invalid: 401,
  credential_expired: 401,
  issuer_unknown: 401,
  wrong_audience: 401,
  signature_missing: 401,
  signature_invalid: 401,
  signature_expired: 401,
  replayed: 401,
  revoked: 401,
  trust_too_low: 403,
  scope_missing: 403,
  score_too_low: 403,
  limit_exceeded: 403,
  approval_required: 403,
  agent_frozen: 403,
  payment_refused: 403,
  check_failed: 403,
  no_rule: 403,
  person_missing: 403,
  session_unknown: 404,
  request_in_progress: 409,
  too_large: 413,
  idempotency_conflict: 422,
  rate_limited: 429,
  upstream_unavailable: 502,
  keys_unavailable: 503,
  status_unavailable: 503,
  store_unavailable: 503,
  check_unavailable: 503,
} as const

/** Why a request was refused. Codes are stable, and more may be added. */
export type RefusalCode = keyof typeof STATUS

export const REFUSAL_CODES = Object.keys(STATUS) as readonly RefusalCode[]

/** The body of a refusal (RFC 9457). */
export interface Problem {
  status: number
  title: string
  /** A check may name a code of its own. */
  code: RefusalCode | (string & {})
  detail: string
  /** With `trust_too_low`, `scope_missing` and `score_too_low`. Under `advertise`, also with `credential_missing`. */
  required?: string | number | readonly string[] | { minTrust: TrustLevel; scopes: readonly string[] }
  actual?: string | number | readonly string[] | null
  /** With `approval_required`. */
  approvalId?: string
  /** With `approval_required`. While it is `'pending'`, `Retry-After` says when to ask again. */
  approvalState?: 'pending' | 'denied'
  /** With `limit_exceeded` and `rate_limited`: the name of the limit, such as `dailyAmount`. */
  limit?: string
  /** How much of that limit is left, as a decimal. It is given only if the store can read counters. */
  remaining?: string
  /** When that limit starts again, in Unix seconds. It is given only if the store can read counters. */
  resetsAt?: number
  /** With `signature_invalid`, under the option `debug`: the text that the verifier expected to be signed. */
  signatureBase?: string
  helpUrl?: string
}

/** Further members of the problem, and what else goes with a refusal. */
export interface RefusalExtras extends Omit<Problem, 'status' | 'title' | 'code' | 'detail' | 'helpUrl'> {
  /** Sets `Retry-After`, in seconds. A 429 or 503 has 1 by default. */
  retryAfter?: number | undefined
  /** Further headers of the response, in lower case. */
  headers?: Record<string, string>
  /** What a callback threw. It becomes `decision.error`, and never reaches the caller. */
  error?: unknown
  /** Whom a credential names that was really signed by its issuer. It becomes `decision.claimed`. */
  claimed?: { issuer: string; id: string }
}

/**
 * Thrown by any step that will not let a request pass, so that no caller can forget to look at a result.
 * It is not an `Error`: nobody reads its stack, and capturing one would dominate the cost of refusing junk.
 */
export class Refusal {
  readonly status: number

  constructor(
    readonly code: Problem['code'],
    readonly detail: string,
    readonly extras?: RefusalExtras,
  ) {
    this.status = Object.hasOwn(STATUS, code) ? STATUS[code as RefusalCode] : 403
  }

  /** The same refusal, with more to say. */
  with(extras: RefusalExtras): Refusal {
    return new Refusal(this.code, this.detail, { ...this.extras, ...extras })
  }
}

/**
 * Makes a refusal, for a format, a policy or a check to throw. `detail` tells an honest caller what to change. It must
 * not repeat anything that the caller sent.
 */
export function refuse(code: RefusalCode, detail: string, extras?: RefusalExtras): Refusal {
  return new Refusal(code, detail, extras)
}

export function invalidCredential(detail: string): Refusal {
  return new Refusal('credential_invalid', detail)
}
