import { isThenable } from '../lib/async.js'
import { parseJsonObject } from '../lib/encoding.js'
import { fetchDocument, type Network, RemoteDocument } from '../lib/remote-document.js'
import { isSecureUrl, trimSlash } from '../lib/url.js'
import { invalidCredential } from '../refusal.js'
import { type Jws, verifyJws } from '../token/jws.js'
import type { Async } from '../types.js'
import { type ConfiguredKeys, MAX_KEYS } from './configured-keys.js'
import { PublicKey } from './public-key.js'

const MAX_DOCUMENT_BYTES = 256 * 1024

/** Someone's current keys. A key that stays published stays the same object, so `includes` tells if it is. */
export interface KeySource {
  get(): Async<readonly PublicKey[]>
  /** Asks again, at most once per cooldown. Absent where the keys are configured. */
  reload?(justAsked?: boolean): Promise<readonly PublicKey[]>
}

export interface KeyNetwork extends Network {
  keysMaxAge: number
  keysStale: number
}

export function staticKeys(configured: ConfiguredKeys): KeySource {
  if (Array.isArray(configured)) return { get: () => configured }
  let keys: PublicKey[] | undefined
  return { get: () => keys ?? configured().then((imported) => (keys ??= imported)) }
}

/** GETs a JSON object of at most 256 KiB. */
export async function fetchJson(
  network: Network,
  url: string,
  signal: AbortSignal,
): Promise<Record<string, unknown>> {
  const options = { accept: 'application/json, */*', limit: MAX_DOCUMENT_BYTES, signal }
  const json = parseJsonObject(await fetchDocument(network, url, options))
  if (!json) throw new Error('the document is not a JSON object')
  return json
}

/** OpenID Connect Discovery 1.0, section 4. */
export async function discoverKeys(network: Network, issuer: string, signal: AbortSignal): Promise<unknown> {
  const metadata = await fetchJson(network, `${trimSlash(issuer)}/.well-known/openid-configuration`, signal)
  if (metadata.issuer !== issuer) throw new Error('the discovery document names another issuer')
  if (!isSecureUrl(metadata.jwks_uri)) throw new Error('the discovery document has no https jwks_uri')
  return fetchJson(network, metadata.jwks_uri, signal)
}

const identify = (key: PublicKey): string => JSON.stringify([key.jwk, key.kid, key.algorithms])

/** The cached JWK Set at `url`, or the one that `load` finds. Each fetch replaces the whole set. */
export function remoteKeys(
  network: KeyNetwork,
  url: string,
  load: (signal: AbortSignal) => Promise<unknown> = (signal) => fetchJson(network, url, signal),
): Required<KeySource> {
  return new RemoteDocument<readonly PublicKey[]>(network, {
    subject: "the issuer's keys",
    url,
    code: 'keys_unavailable',
    maxAge: () => network.keysMaxAge,
    stale: network.keysStale,
    async load(signal, previous = []) {
      const entries = ((await load(signal)) as { keys?: unknown } | undefined)?.keys
      if (!Array.isArray(entries)) throw new Error('the document is not a JWK Set')
      if (entries.length > MAX_KEYS) throw new Error(`the set has more than ${MAX_KEYS} keys`)
      const known = new Map(previous.map((key) => [identify(key), key]))
      return entries.flatMap((entry) => {
        const key = PublicKey.from(entry)
        return key ? (known.get(identify(key)) ?? key) : []
      })
    },
  })
}

/**
 * Finds the key of `source` that signed `jws`, or refuses. A key with no `kid` matches any, and a token with
 * none is tried against each. Unless the token named a known key, a miss asks the source again.
 */
export async function findSigner(source: KeySource, jws: Jws): Promise<PublicKey> {
  const { kid } = jws.header
  const search = async (keys: readonly PublicKey[]): Promise<PublicKey | undefined> => {
    for (const key of keys) {
      if ((kid === undefined || key.kid === undefined || key.kid === kid) && (await verifyJws(jws, key)))
        return key
    }
    return undefined
  }
  const isNamed = (keys: readonly PublicKey[]): boolean =>
    kid !== undefined && keys.some((key) => key.kid === kid)

  const current = source.get()
  let keys = await current
  let signer = await search(keys)
  if (!signer && source.reload && !isNamed(keys)) {
    // Keys that had to be waited for were asked for just now.
    const latest = await source.reload(isThenable(current))
    if (latest !== keys) signer = await search(latest)
    keys = latest
  }
  if (signer) return signer
  throw invalidCredential(
    isNamed(keys)
      ? "The token's signature does not verify."
      : "The token is not signed by any of its issuer's current keys.",
  )
}
