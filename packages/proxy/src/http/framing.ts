// Tells the upstream where a body ends. A server that leaves a body unread, as Python's `http.server` may, takes it for
// the next request on that connection, and no guard has seen that request.
import type { ProxyRequest } from './request.js'

/** The methods with which every server expects a body. */
const BODY_METHODS = ['POST', 'PUT', 'PATCH']

/** A first word of letters alone, or too little to tell. JSON, forms, XML and most files start otherwise. */
const LIKE_A_REQUEST = /^[\0- \x85\xa0]*[a-z_-]*(?:[\0- \x85\xa0]|$)/i
const PEEK_BYTES = 32

/** Looks at the start of the body, and leaves it in the stream. It refuses a body that does not come. */
async function startsLikeRequest(request: ProxyRequest): Promise<boolean> {
  const { incoming } = request
  // With a limit of 0, this only waits for the first bytes or the end.
  if (incoming.readableLength === 0) await request.readBodyIfSmall(0)
  if (incoming.readableLength === 0) return false
  const start: Buffer = incoming.read(Math.min(incoming.readableLength, PEEK_BYTES))
  incoming.unshift(start)
  const text = start.toString('latin1')
  // The boundary of a multipart body is no method.
  return !text.startsWith('--') && LIKE_A_REQUEST.test(text)
}

/** The framing headers of a request that has no body. */
export const frameNoBody = ({ method }: ProxyRequest): string[] =>
  method === 'GET' || method === 'HEAD' ? [] : ['Content-Length', '0']

/** The framing headers of a body. They close the connection after one that could be taken for a request. */
export async function frameBody(request: ProxyRequest): Promise<string[]> {
  const { method, incoming } = request
  const isRisky = !BODY_METHODS.includes(method) || (await startsLikeRequest(request))
  // WSGI servers need a length, and that of a chunked body is known once all of it waits in the stream.
  const length =
    incoming.headers['content-length'] ?? (incoming.complete ? incoming.readableLength : undefined)
  const framing =
    length === undefined ? ['Transfer-Encoding', 'chunked'] : ['Content-Length', String(Number(length))]
  return isRisky ? [...framing, 'Connection', 'close'] : framing
}
