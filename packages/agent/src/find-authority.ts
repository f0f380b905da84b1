import {
  assertSecureUrl,
  isLoopback,
  isObject,
  isSecureUrl,
  parseJsonObject,
  readCapped,
} from '@trustlatch/core/internal'

const METADATA_PATH = '/.well-known/oauth-protected-resource'
const MAX_METADATA_BYTES = 64 * 1024
const TIMEOUT_MS = 10_000

/** An API was reached, but it names no authority to which an application can be sent. */
export class DiscoveryError extends Error {
  override readonly name = 'DiscoveryError'
}

/** A GET with no credential. It follows no redirect, so only the hosts that were checked are asked. */
function get(fetch: typeof globalThis.fetch, url: URL): Promise<Response> {
  const init = {
    headers: { accept: 'application/json' },
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }
  return fetch(url.href, init as RequestInit).catch((cause: unknown) => {
    throw new TypeError(`trustlatch: could not reach the authority or API at ${url.origin}`, { cause })
  })
}

/** The member `agent_trust` of the RFC 9728 document at `url`, if there is one. */
async function readMetadata(
  fetch: typeof globalThis.fetch,
  url: URL,
): Promise<Record<string, unknown> | undefined> {
  const { ok, body } = await get(fetch, url)
  const metadata = parseJsonObject(body ? await readCapped(body, MAX_METADATA_BYTES) : undefined)
  return ok && isObject(metadata?.agent_trust) ? metadata.agent_trust : undefined
}

/** Spellings of this machine that `isLoopback` leaves out, as a parsed URL gives them. */
const ALSO_THIS_MACHINE =
  /^(?:(?:.*\.)?localhost\.?|0\.0\.0\.0|\[::(?:ffff:(?:0:0|7f[\da-f]{2}:[\da-f]+))?\])$/

const isThisMachine = ({ hostname }: URL): boolean => isLoopback(hostname) || ALSO_THIS_MACHINE.test(hostname)

/** An API elsewhere may not name this machine. What another name resolves to is not checked. */
function checkNamedUrl(named: unknown, api: URL): URL {
  const url = isSecureUrl(named) ? new URL(named) : undefined
  if (url && (isLoopback(api.hostname) || !isThisMachine(url))) return url
  throw new DiscoveryError(`The API at ${api.origin} names an address that is not a public https URL.`)
}

/** The document that the API's 401 links to. Without a 401, `url` is taken to be no API. */
async function followChallenge(
  fetch: typeof globalThis.fetch,
  url: URL,
): Promise<Record<string, unknown> | undefined> {
  const { status, headers, body } = await get(fetch, url)
  await body?.cancel()
  if (status !== 401) return undefined
  const link = /\bresource_metadata="([^"]*)"/.exec(headers.get('www-authenticate') ?? '')?.[1]
  return (link !== undefined && (await readMetadata(fetch, checkNamedUrl(link, url)))) || {}
}

/**
 * The authority that the API at `given` advertises: the origin of its `enrol` URL, or else of its only issuer. If
 * `given` advertises nothing and demands no credential, it is taken to be the authority itself.
 */
export async function findAuthority(given: string, fetch: typeof globalThis.fetch): Promise<string> {
  const url = new URL(assertSecureUrl(given, 'authority'))
  const advertised =
    (await readMetadata(fetch, new URL(METADATA_PATH, url))) ?? (await followChallenge(fetch, url))
  // An authority's URL has no path, so its page /apply will do as well.
  if (!advertised) return url.origin
  const { enrol, issuers } = advertised
  const named = enrol ?? (Array.isArray(issuers) && issuers.length === 1 ? issuers[0] : undefined)
  if (named !== undefined) return checkNamedUrl(named, url).origin
  throw new DiscoveryError(
    `The API at ${url.origin} does not say where to apply. Ask its operator for the authority's URL.`,
  )
}
