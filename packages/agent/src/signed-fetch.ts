import { BODY_HEADERS, type OutgoingRequest, PAYMENT_HEADERS, TOKEN_HEADER } from '@trustlatch/core/internal'

const MAX_REDIRECTS = 20
const REDIRECTS = [301, 302, 303, 307, 308]

/** What the caller may have set that belongs to one origin only. */
const SECRET_HEADERS = [
  'x-agent-trust',
  'agent-signature',
  'signature',
  'signature-input',
  'authorization',
  'proxy-authorization',
  'cookie',
  ...PAYMENT_HEADERS,
]

/** The refusals that a new token may cure. */
const CURABLE = /^AgentTrust error="(revoked|credential_invalid|credential_expired)"/

type Draft = Omit<OutgoingRequest, 'now'>

/** The request that a redirect asks for, by the rules of the Fetch standard. */
function follow({ method, url, headers, body }: Draft, status: number, location: string): Draft {
  const next = { method, url: new URL(location, url), headers: new Headers(headers), body }
  if (!/^https?:$/.test(next.url.protocol)) throw new TypeError('The redirect does not lead to an HTTP URL')
  if (status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST') {
    next.method = 'GET'
    next.body = undefined
    for (const name of [...BODY_HEADERS, 'content-length', 'content-language']) next.headers.delete(name)
  }
  if (next.url.origin !== url.origin) for (const name of SECRET_HEADERS) next.headers.delete(name)
  return next
}

/** A guard's 401, which means that no handler ran and so that the request can be sent again. */
function refusesCredential({ status, headers }: Response): boolean {
  return status === 401 && CURABLE.test(headers.get('www-authenticate') ?? '')
}

/**
 * Wraps `transport` so that `present` sees each request exactly as it will be sent. Redirects are followed here,
 * since each needs a signature of its own. Once one has left the origin, nothing is presented again.
 * If a token is refused and `replaceToken` finds another, that one is tried, once.
 */
export function signedFetch(
  transport: typeof fetch,
  present: (request: Draft) => Promise<void>,
  replaceToken?: (refused: string | null) => Promise<boolean>,
): typeof fetch {
  return async (input, init) => {
    const request = new Request(input, init)
    const { signal, redirect } = request
    // A form gets its boundary only once, so the bytes are fixed before they are signed.
    const body = request.body ? new Uint8Array(await request.arrayBuffer()) : undefined
    let draft: Draft = {
      method: request.method.toUpperCase(),
      url: new URL(request.url),
      headers: request.headers,
      body,
    }
    let atHome = true
    let retried = false

    for (let hops = 0; ; ) {
      const headers = new Headers(draft.headers)
      if (atHome) await present({ ...draft, headers })
      const sent = { ...init, method: draft.method, headers, body: draft.body, signal, redirect: 'manual' }
      const response = await transport(draft.url.href, sent as RequestInit)
      if (
        atHome &&
        !retried &&
        refusesCredential(response) &&
        (await replaceToken?.(headers.get(TOKEN_HEADER)))
      ) {
        retried = true
        response.body?.cancel().catch(() => {})
        continue
      }
      const location = REDIRECTS.includes(response.status) ? response.headers.get('location') : null
      if (location === null || redirect === 'manual') {
        return hops === 0 ? response : Object.defineProperty(response, 'redirected', { value: true })
      }
      response.body?.cancel().catch(() => {})
      if (redirect === 'error') throw new TypeError("The server redirected, and redirect is 'error'")
      if (hops++ === MAX_REDIRECTS)
        throw new TypeError(`The server redirected more than ${MAX_REDIRECTS} times`)
      const next = follow(draft, response.status, location)
      atHome &&= next.url.origin === draft.url.origin
      draft = next
    }
  }
}
