import { BODY_HEADERS, type OutgoingRequest, PAYMENT_HEADERS, QUERY_HEADER } from '@trustlatch/core/internal'
import { abortable, discard, keepAbortable, readBody } from './abort.js'
import { repeatWhilePending } from './approval.js'
import { refusesRepeat, refusesToken } from './retry.js'

const MAX_REDIRECTS = 20
const REDIRECTS = [301, 302, 303, 307, 308]

/** Headers that are meant for one origin only, and that a redirect must not carry to another. */
const SECRET_HEADERS = [
  'x-agent-trust',
  'agent-signature',
  QUERY_HEADER,
  'signature',
  'signature-input',
  'authorization',
  'proxy-authorization',
  'cookie',
  ...PAYMENT_HEADERS,
]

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

interface Signer {
  /** Adds the credential and its proof to the request's headers. */
  present(request: Draft): Promise<void>
  /** Gives the headers of a refused request with another token, if there is one. */
  renew: ((sent: Draft) => Promise<Headers | undefined>) | undefined
  /** Seconds for which a request whose approval is pending is repeated. */
  waitForApproval: number
}

/**
 * Wraps `transport` so that `present` sees each request exactly as it will be sent. Redirects are followed here,
 * since each needs a signature of its own. Once one has left the origin, nothing is presented again.
 * If a token is refused and `renew` gives headers with another, those are tried, once per signature.
 */
export function signedFetch(
  transport: typeof fetch,
  { present, renew, waitForApproval }: Signer,
): typeof fetch {
  return async (input, init) => {
    const request = new Request(input, init)
    const { signal, redirect } = request
    // A form gets its boundary only once, so the bytes are fixed before they are signed.
    const body = await readBody(request)
    let draft: Draft = {
      method: request.method.toUpperCase(),
      url: new URL(request.url),
      headers: request.headers,
      body,
    }
    let atHome = true
    const approvalDeadline = performance.now() + waitForApproval * 1000

    function send({ method, url, body }: Draft, headers: Headers): Promise<Response> {
      return transport(url.href, {
        ...init,
        method,
        headers,
        body,
        signal,
        redirect: 'manual',
      } as RequestInit)
    }

    async function sendSigned(unsigned: Draft): Promise<Response> {
      const signed = { ...unsigned, headers: new Headers(unsigned.headers) }
      signal.throwIfAborted()
      await abortable(present(signed), signal)
      const first = await send(signed, signed.headers)
      if (!renew || !refusesToken(first)) return first
      let second: Response | undefined
      try {
        const headers = await abortable(renew(signed), signal)
        second = headers && (await send(signed, headers))
      } catch (error) {
        discard(first)
        throw error
      }
      if (!second) return first
      const [kept, dropped] = refusesRepeat(second) ? [first, second] : [second, first]
      discard(dropped)
      return kept
    }

    function sendHop(hop: Draft): Promise<Response> {
      if (!atHome) return send(hop, hop.headers)
      if (waitForApproval === 0) return sendSigned(hop)
      return repeatWhilePending(() => sendSigned(hop), approvalDeadline, signal)
    }

    for (let hops = 0; ; ) {
      const response = await sendHop(draft)
      const location = REDIRECTS.includes(response.status) ? response.headers.get('location') : null
      if (location === null || redirect === 'manual') {
        keepAbortable(response, input, request)
        return hops === 0 ? response : Object.defineProperty(response, 'redirected', { value: true })
      }
      discard(response)
      if (redirect === 'error') throw new TypeError("The server redirected, and redirect is 'error'")
      if (hops++ === MAX_REDIRECTS)
        throw new TypeError(`The server redirected more than ${MAX_REDIRECTS} times`)
      const next = follow(draft, response.status, location)
      atHome &&= next.url.origin === draft.url.origin
      draft = next
    }
  }
}
