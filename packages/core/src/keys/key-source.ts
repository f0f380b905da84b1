import { isThenable } from '../lib/async.js'
import type { Download } from '../lib/download.js'
import { type Network, RemoteDocument } from '../lib/remote-document.js'
import { invalidCredential } from '../refusal.js'
import { type Jws, verifyJws } from '../token/jws.js'
import type { Async } from '../types.js'
import { ALL_ALGORITHMS, type Algorithm } from './algorithms.js'
import type { ConfiguredKeys } from './configured-keys.js'
import { PublicKey } from './public-key.js'
import { fetchedKeyEntries } from './published-keys.js'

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

const identify = (key: PublicKey): string => JSON.stringify([key.jwk, key.kid, key.algorithms])

/** Why no token can verify under these keys, or `undefined` if one can. */
export function whyUnusable(
  keys: readonly PublicKey[],
  algorithms: readonly Algorithm[],
): string | undefined {
  const offered = [...new Set(keys.flatMap((key) => key.algorithms))]
  if (offered.some((name) => algorithms.includes(name))) return undefined
  return offered.length > 0
    ? `the keys are for ${offered.join(', ')}, and the accepted algorithms are ${algorithms.join(', ')}`
    : 'none is a public key for signatures: RSA of 2048 to 8192 bits, P-256, P-384, P-521 or Ed25519'
}

export interface RemoteKeysOptions {
  /** What the caller accepts, so that a set with no key for any of them can be logged. Default: all. */
  algorithms?: readonly Algorithm[]
  /** Fetches the set, where it is not simply at the URL. */
  load?(download: Download): Promise<unknown>
}

/**
 * The cached JWK Set at `url`. Each fetch replaces the whole set. The keys are read by `PublicKey.fromIssuer`, so the
 * caller must check a token's `alg`.
 */
export function remoteKeys(
  network: KeyNetwork,
  url: string,
  options: RemoteKeysOptions = {},
): Required<KeySource> {
  const { algorithms = ALL_ALGORITHMS, load = (download) => download.json(url) } = options
  let logged: string | undefined
  return new RemoteDocument<readonly PublicKey[]>(network, {
    subject: "the issuer's keys",
    url,
    code: 'keys_unavailable',
    maxAge: () => network.keysMaxAge,
    stale: network.keysStale,
    async load(download, previous = []) {
      const known = new Map(previous.map((key) => [identify(key), key]))
      return fetchedKeyEntries(await load(download)).flatMap((entry) => {
        const key = PublicKey.fromIssuer(entry)
        return key ? (known.get(identify(key)) ?? key) : []
      })
    },
    // Such a set is no failed fetch, since the keys that it replaces have been withdrawn.
    loaded(keys) {
      const cause = whyUnusable(keys, algorithms)
      if (cause && cause !== logged)
        network.log('warn', "the issuer's key set has no usable key", { url, cause })
      logged = cause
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
