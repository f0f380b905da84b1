import { parseUrl, readCapped, withTimeout } from '@trustlatch/core/internal'
import { messageView } from './layout.js'
import type { View } from './operator-request.js'

const MAX_FORM_BYTES = 32 * 1024
const FORM_TIMEOUT_MS = 30_000

const TOO_LARGE = messageView(413, 'Nothing changed', 'The form is too large.')
const INCOMPLETE = messageView(
  400,
  'Nothing changed',
  'The form did not arrive in full. If that happens every time, the API must serve these pages before its body parser.',
)

/**
 * Whether a browser sent this from one of our own pages. Where it has `Sec-Fetch-Site`, that decides, since a proxy may
 * have changed the host. Otherwise `Origin` must be ours, where a proxy may have ended TLS.
 */
export function isSameOrigin({ headers }: Request, url: URL): boolean {
  const site = headers.get('sec-fetch-site')
  if (site !== null) return site === 'same-origin'
  const origin = parseUrl(headers.get('origin') ?? '')
  return origin?.host === url.host && [url.protocol, 'https:'].includes(origin.protocol)
}

/** The fields of a posted form, without the spaces that a phone's keyboard adds, or a page that says why it has none. */
export async function readForm({ body }: Request): Promise<[string, string][] | View> {
  let bytes: Uint8Array | undefined
  try {
    bytes = body ? await withTimeout(readCapped(body, MAX_FORM_BYTES), FORM_TIMEOUT_MS) : new Uint8Array()
  } catch {
    return INCOMPLETE
  }
  if (!bytes) return TOO_LARGE
  // Every form has a field, so a body parser has used up an empty one.
  if (bytes.length === 0) return INCOMPLETE
  const fields = new URLSearchParams(new TextDecoder().decode(bytes))
  return Array.from(fields, ([name, value]) => [name, value.trim()])
}
