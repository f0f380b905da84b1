import { STATUS_CODES } from 'node:http'
import { Refusal } from '@trustlatch/core/extend'

/** The authority's codes. Those of a bad signature are the core's. */
const STATUS = {
  malformed_request: 400,
  code_invalid: 401,
  forbidden: 403,
  suspended: 403,
  application_pending: 403,
  application_rejected: 403,
  not_found: 404,
  method_not_allowed: 405,
  conflict: 409,
  gone: 410,
  proof_failed: 422,
  unavailable: 503,
} as const

class AuthorityRefusal extends Refusal {
  override readonly status: number

  constructor(code: keyof typeof STATUS, detail: string) {
    super(code, detail)
    this.status = STATUS[code]
  }
}

/** `detail` must not repeat anything that the caller sent. */
export function fail(code: keyof typeof STATUS, detail: string): Refusal {
  return new AuthorityRefusal(code, detail)
}

/** A refusal for which fields of the request are to blame. A form shows each message at its field. */
export class FieldRefusal extends Refusal {
  override readonly status: number

  constructor(
    { status, code, detail }: Refusal,
    readonly fields: Readonly<Record<string, string>>,
  ) {
    super(code, detail)
    this.status = status
  }
}

/** As {@link fail}, where one field is to blame. */
export function failAt(field: string, code: keyof typeof STATUS, detail: string): Refusal {
  return new FieldRefusal(fail(code, detail), { [field]: detail })
}

/** The same answer for what does not exist and for what is another owner's. */
export function notFound(what: string): Refusal {
  return fail('not_found', `There is no such ${what}.`)
}

/** RFC 9457. */
export function problemResponse({ status, code, detail, extras }: Refusal, scheme = 'Bearer'): Response {
  const headers = new Headers({ 'content-type': 'application/problem+json' })
  if (status === 401) headers.set('www-authenticate', scheme)
  if (status === 429 || status === 503) headers.set('retry-after', String(Math.ceil(extras?.retryAfter ?? 1)))
  return new Response(JSON.stringify({ status, title: STATUS_CODES[status], code, detail }), {
    status,
    headers,
  })
}
