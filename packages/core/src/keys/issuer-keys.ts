import type { Download } from '../lib/download.js'
import { assertOption } from '../lib/setup.js'
import { assertSecureUrl } from '../lib/url.js'
import { ALL_ALGORITHMS, type Algorithm } from './algorithms.js'
import { readConfiguredKeys } from './configured-keys.js'
import { discoverUrl } from './discovery.js'
import { type KeyNetwork, type KeySource, remoteKeys, staticKeys, whyUnusable } from './key-source.js'
import { PublicKey } from './public-key.js'

export interface IssuerKeyOptions {
  issuer: string
  keys?: unknown
  keysUrl?: string | undefined
  /** What the caller accepts, so that keys for none of them give an error or a log line. Default: all. */
  algorithms?: readonly Algorithm[]
}

/**
 * An issuer's keys: `keys`, the set at `keysUrl`, or else the set that its OpenID or RFC 8414 metadata names. It
 * checks the options at once. The keys are good for any RS, PS or ES algorithm or Ed25519, as each key allows, so a
 * caller that accepts fewer must check a token's `alg` before `findSigner`.
 */
export function openIssuerKeys(network: KeyNetwork, options: IssuerKeyOptions): KeySource {
  const { issuer, keys, keysUrl, algorithms = ALL_ALGORITHMS } = options
  assertOption(keys === undefined || keysUrl === undefined, 'give an issuer only one of keys and keysUrl')
  if (keysUrl !== undefined) return remoteKeys(network, assertSecureUrl(keysUrl, 'keysUrl'), { algorithms })
  if (keys !== undefined) {
    const known = readConfiguredKeys(keys, '"keys"', PublicKey.fromIssuer)
    const cause = Array.isArray(known) && whyUnusable(known, algorithms)
    assertOption(
      !cause,
      `no key in "keys" fits the issuer's algorithms: ${cause}. For an RSA key, add algorithms: ['RS256']`,
    )
    return staticKeys(known)
  }
  assertSecureUrl(issuer, 'an issuer without "keys" or "keysUrl"')
  const load = async (download: Download): Promise<unknown> =>
    download.json(await discoverUrl(download, issuer, 'jwks_uri'))
  return remoteKeys(network, issuer, { algorithms, load })
}
