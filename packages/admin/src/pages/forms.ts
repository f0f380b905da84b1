import { parseUrl, readCapped } from '@trustlatch/core/internal'

const MAX_FORM_BYTES = 32 * 1024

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

/** The fields of a posted form, without the spaces that a phone's keyboard adds, or `undefined` if it is too large. */
export async function readForm({ body }: Request): Promise<[string, string][] | undefined> {
  const bytes = body ? await readCapped(body, MAX_FORM_BYTES) : new Uint8Array()
  if (!bytes) return undefined
  return Array.from(new URLSearchParams(new TextDecoder().decode(bytes)), ([name, value]) => [
    name,
    value.trim(),
  ])
}
