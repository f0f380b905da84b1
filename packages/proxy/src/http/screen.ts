// Refuses, from every caller, what could make the upstream run another handler than the one whose rule was applied.
import { type Refusal, refuse } from '@trustlatch/core/extend'
import { decodeFully } from '../rules/spellings.js'
import { bareName } from './header-names.js'
import { METHOD_OVERRIDE, queryHasOverride } from './method-override.js'
import type { ProxyRequest } from './request.js'

const MAX_PATH_LENGTH = 8192

const malformed = (detail: string): Refusal => refuse('malformed_request', detail)

const ODD_TARGET = malformed(
  'The request target must be a plain path, with no "#", "\\", dot segment, doubled slash, control character or broken escape.',
)
const REWRITE = malformed(
  'This API accepts neither X-Original-URL nor X-Rewrite-URL. Request the path itself.',
)

const REFUSED_HEADERS = new Map([
  ['xhttpmethodoverride', METHOD_OVERRIDE],
  ['xhttpmethod', METHOD_OVERRIDE],
  ['xmethodoverride', METHOD_OVERRIDE],
  ['xoriginalurl', REWRITE],
  ['xrewriteurl', REWRITE],
])

/** Tomcat takes `..;x` for `..`, and Windows takes `.. ` for it. */
const DOT_SEGMENT = /[/\\]\.\.? *(?:[/\\;?#]|$)/

function screenTarget({ target, path, query }: ProxyRequest): void {
  if (path.length > MAX_PATH_LENGTH)
    throw refuse('too_large', `The path is longer than ${MAX_PATH_LENGTH} bytes.`)
  if (/^[^/]|[^!-~]|#/.test(target) || /\\|\/\/|%(?![\da-f]{2})/i.test(path)) throw ODD_TARGET
  const decoded = decodeFully(path)
  if (DOT_SEGMENT.test(decoded) || /\p{Cc}/u.test(decoded)) throw ODD_TARGET
  if (queryHasOverride(query)) throw METHOD_OVERRIDE
}

/** Throws a refusal for a target or a header that the proxy does not pass on. */
export function screenHead(request: ProxyRequest): void {
  screenTarget(request)
  const { headers } = request.incoming
  for (const name in headers) {
    const refusal = REFUSED_HEADERS.get(bareName(name))
    if (refusal) throw refusal
  }
  if (/websocket/i.test(headers.upgrade ?? '')) throw malformed('This API accepts no WebSocket connections.')
  if ((headers['transfer-encoding']?.toLowerCase() ?? 'chunked') !== 'chunked')
    throw malformed('The only Transfer-Encoding that this API accepts is chunked.')
}
