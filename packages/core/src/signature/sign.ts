import type { PrivateKey } from '../keys/private-key.js'
import { toBase64, utf8 } from '../lib/encoding.js'
import { nextNonce } from '../lib/nonce.js'
import { toOrigin } from '../origin.js'
import type { Async } from '../types.js'
import { type Message, signatureBase } from './base.js'
import { contentDigest } from './digest.js'
import { SIGNATURE_TAG } from './parse.js'
import { needsQueryHeader, QUERY_HEADER } from './query.js'
import { BODY_HEADERS, DERIVED_COMPONENTS } from './verify.js'

/** A request about to be sent. A signer adds to its `headers`. */
export interface OutgoingRequest {
  method: string
  url: URL
  headers: Headers
  body: Uint8Array | undefined
  /** Milliseconds. */
  now: number
}

/** Puts a credential, and the proof that goes with it, on a request. */
export interface Presenter {
  present(request: OutgoingRequest, key: PrivateKey | undefined): Async<void>
}

export const PAYMENT_HEADERS = ['payment-signature', 'x-payment', 'payment-authorization'] as const

export function toMessage({ method, url, headers }: OutgoingRequest): Message {
  return { method, target: url.pathname + url.search, headers, origin: toOrigin(url) }
}

/** Headers that a signature covers whenever they are sent, since they decide what is paid, and how often. */
const MONEY_HEADERS = [...PAYMENT_HEADERS, 'idempotency-key']

/**
 * Sets the headers that go with any signature: `Content-Digest` for a body, and `Agent-Signature-Query` for a query
 * that a host might rebuild. Names the headers of body and payment that must be covered.
 */
export async function coverContent({ url, headers, body }: OutgoingRequest): Promise<string[]> {
  if (body) headers.set('content-digest', await contentDigest(body))
  if (needsQueryHeader(url.search)) headers.set(QUERY_HEADER, url.search)
  else headers.delete(QUERY_HEADER)
  const names = [...(body ? BODY_HEADERS : []), ...MONEY_HEADERS].filter((name) => headers.has(name))
  if (/(^|,)\s*payment\s/i.test(headers.get('authorization') ?? '')) names.push('authorization')
  return names
}

/** Adds `Agent-Signature`, covering `credentialHeaders`, which must be on the request already. */
export async function signRequest(
  request: OutgoingRequest,
  key: PrivateKey,
  credentialHeaders: readonly string[],
): Promise<void> {
  const components = [
    ...new Set([...DERIVED_COMPONENTS, ...credentialHeaders, ...(await coverContent(request))]),
  ]
  const created = Math.floor(request.now / 1000)
  const keyid = await key.publicKey.thumbprint()
  const input = `("${components.join('" "')}");created=${created};nonce="${nextNonce()}";keyid="${keyid}";tag="${SIGNATURE_TAG}"`
  const signature = await key.sign(utf8(signatureBase(toMessage(request), components, input)))
  request.headers.set('agent-signature', `input=${input}, sig=:${toBase64(signature)}:`)
}
