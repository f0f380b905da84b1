import type { PublicKey } from '@trustlatch/core/extend'
import {
  andThen,
  findSigner,
  invalidCredential,
  type Jws,
  type KeyNetwork,
  type KeySource,
  RemoteDocument,
  staticKeys,
  weigh,
} from '@trustlatch/core/internal'
import { LRUCache } from 'lru-cache'
import { keyInDid } from './did-key.js'
import { type DidKeys, didWebUrl, type KeyPurpose, readDidDocument } from './did-web.js'

const MAX_DOCUMENT_BYTES = 64 * 1024
/** Room for some 3,000 ordinary DIDs, and for fewer with large documents. */
const CACHE_BYTES = 32 * 1024 * 1024
/** Roughly what an entry weighs besides its document: its DID, and the state of its fetches. */
const ENTRY_BYTES = 4 * 1024

type Sources = Record<KeyPurpose, KeySource>

/** Whether `did` is a `did:key` or `did:jwk` that can sign, or a `did:web` that may be fetched. */
export function isResolvable(did: string): boolean {
  return didWebUrl(did) !== undefined || keyInDid(did) !== undefined
}

/**
 * Finds the keys of `did:key`, `did:jwk` and `did:web`. That a DID resolves earns it no trust.
 *
 * A `did:web` is fetched, so ask only for one that is configured, or named in a credential that has verified.
 */
export class DidResolver {
  readonly #network: KeyNetwork
  readonly #known = new LRUCache<string, Sources>({ maxSize: CACHE_BYTES })

  constructor(network: KeyNetwork) {
    this.#network = network
  }

  /**
   * `undefined` unless the DID {@link isResolvable}. Nothing is fetched before the source's `get`, which refuses
   * with `keys_unavailable`. Keep the source of a configured DID, so that other DIDs cannot evict its document.
   */
  keys(did: string, purpose: KeyPurpose): KeySource | undefined {
    return (this.#known.get(did) ?? this.#open(did))?.[purpose]
  }

  #keep(did: string, sources: Sources, bytes = 0): Sources {
    // The cache takes a new size only with a new entry.
    this.#known.delete(did)
    this.#known.set(did, sources, { size: ENTRY_BYTES + did.length + bytes })
    return sources
  }

  #open(did: string): Sources | undefined {
    const key = keyInDid(did)
    if (key) return this.#keep(did, { assertionMethod: staticKeys([key]), authentication: staticKeys([key]) })
    const url = didWebUrl(did)
    if (!url) return undefined

    const network = this.#network
    const document = new RemoteDocument<DidKeys>(network, {
      subject: 'a DID document',
      url,
      code: 'keys_unavailable',
      maxAge: () => network.keysMaxAge,
      stale: network.keysStale,
      async load(download, previous) {
        const accept = 'application/did+json, application/json, */*'
        return readDidDocument(
          await download.object(url, { accept, limit: MAX_DOCUMENT_BYTES }),
          did,
          previous,
        )
      },
      loaded: (keys, downloaded) => {
        this.#keep(did, sources, downloaded + weigh(keys))
      },
    })
    const source = (purpose: KeyPurpose): KeySource => ({
      get: () => andThen(document.get(), (keys) => keys[purpose]),
      reload: async (justAsked) => (await document.reload(justAsked))[purpose],
    })
    const sources = { assertionMethod: source('assertionMethod'), authentication: source('authentication') }
    return this.#keep(did, sources)
  }
}

/**
 * Finds the key among `keys`, which are those of `did`, that signed `jws`, or refuses. A `kid` must be a fragment
 * or a DID URL of `did`. Where the DID is its own key the fragment is not compared, since issuers disagree on it.
 */
export async function findDidSigner(did: string, keys: KeySource, jws: Jws): Promise<PublicKey> {
  const { kid: given } = jws.header
  const kid = typeof given === 'string' && given.startsWith('#') ? did + given : given
  if (kid === undefined || kid === did) return findSigner(keys, { ...jws, header: { alg: jws.header.alg } })
  if (typeof kid !== 'string' || !kid.startsWith(`${did}#`)) {
    throw invalidCredential(`The token's "kid" must name a key of its issuer.`)
  }
  return findSigner(keys, { ...jws, header: { alg: jws.header.alg, kid } })
}
