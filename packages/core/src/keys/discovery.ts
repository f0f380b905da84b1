import { type Download, MissingDocument } from '../lib/download.js'
import { isSecureUrl, trimSlash } from '../lib/url.js'

/** A well-known document's URL, with the name inserted before the issuer's path (RFC 8414 section 3.1). */
export function wellKnownUrl(issuer: string, name: string): string {
  const { origin, pathname } = new URL(issuer)
  return `${origin}/.well-known/${name}${trimSlash(pathname)}`
}

/** Whether a document of `source` may send us to `target`: over https, unless both are on loopback. */
export function mayPointAt(source: string, target: unknown): target is string {
  return isSecureUrl(target) && (new URL(target).protocol === 'https:' || source.startsWith('http:'))
}

/** OpenID Connect Discovery 1.0 section 4, then RFC 8414 sections 3 and 5, then the place that many servers use. */
function metadataUrls(issuer: string): Set<string> {
  return new Set([
    `${trimSlash(issuer)}/.well-known/openid-configuration`,
    wellKnownUrl(issuer, 'oauth-authorization-server'),
    wellKnownUrl(issuer, 'openid-configuration'),
    `${trimSlash(issuer)}/.well-known/oauth-authorization-server`,
  ])
}

/**
 * The URL that the issuer's OpenID or RFC 8414 metadata gives as `member`, such as `jwks_uri`. The metadata must name
 * exactly this issuer. It throws an error for the log.
 */
export async function discoverUrl(download: Download, issuer: string, member: string): Promise<string> {
  const faults: string[] = []
  for (const url of metadataUrls(issuer)) {
    const metadata = await download.object(url).catch((error) => {
      if (!(error instanceof MissingDocument)) throw error
      faults.push(error.message)
    })
    if (!metadata) continue
    const { issuer: named, [member]: found } = metadata
    // A server may answer every path with some JSON, and an issuer's two documents need not list the same members.
    if (typeof named !== 'string') faults.push('the document names no issuer')
    else if (named !== issuer) {
      throw new Error(`the discovery document names another issuer, ${JSON.stringify(named.slice(0, 200))}`)
    } else if (found === undefined) faults.push(`the document has no ${member}`)
    else if (mayPointAt(issuer, found)) return found
    else throw new Error(`the discovery document has no https ${member}`)
  }
  throw new Error(`found no OpenID or RFC 8414 metadata: ${[...new Set(faults)].join('; ')}`)
}
