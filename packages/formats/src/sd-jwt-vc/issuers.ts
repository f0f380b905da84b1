import type { IssuerOptions } from '@trustlatch/core'
import { type FormatContext, type PublicKey, refuse } from '@trustlatch/core/extend'
import {
  type Algorithm,
  assertOption,
  assertSecureUrl,
  type Download,
  type Grant,
  Issuer,
  invalidCredential,
  isSecureUrl,
  type Jws,
  type KeySource,
  mayPointAt,
  readStatus,
  remoteKeys,
  toAlgorithm,
  wellKnownUrl,
} from '@trustlatch/core/internal'
import { DidResolver, findDidSigner } from '../common/did.js'
import { didWebUrl } from '../common/did-web.js'
import { type BitstringEntry, createBitstringCheck, readBitstringEntries } from './bitstring-list.js'
import type { Claims } from './sd-jwt.js'

/** The keys in SD-JWT VC's issuer metadata. */
function metadataKeys(context: FormatContext, issuer: string): KeySource {
  const url = wellKnownUrl(assertSecureUrl(issuer, 'an issuer without "keys" or "keysUrl"'), 'jwt-vc-issuer')
  async function load(download: Download): Promise<unknown> {
    const { issuer: named, jwks, jwks_uri: jwksUri } = await download.object(url)
    if (named !== issuer) throw new Error('the metadata names another issuer')
    if ((jwks === undefined) === (jwksUri === undefined)) {
      throw new Error('the metadata must have one of jwks and jwks_uri')
    }
    if (jwks !== undefined) return jwks
    if (!mayPointAt(issuer, jwksUri)) throw new Error('the metadata has no https jwks_uri')
    return download.json(jwksUri)
  }
  return remoteKeys(context, url, { load })
}

/** Where a credential's status is kept. */
export interface StatusPointers {
  ietf: Grant['status']
  w3c: readonly BitstringEntry[]
}

/** A configured issuer of credentials, named by URL or by DID, with its cached keys and status lists. */
export class VcIssuer {
  readonly id: string
  /** Reads the options, and judges what this issuer has in common with an issuer of native tokens. */
  readonly base: Issuer
  readonly #didKeys: KeySource | undefined
  readonly #home: string | undefined
  readonly #checkBitstring: (entry: BitstringEntry) => Promise<void>

  constructor(options: IssuerOptions, context: FormatContext) {
    const id = options?.issuer
    const isDid = typeof id === 'string' && id.startsWith('did:')
    if (isDid && options.keys === undefined && options.keysUrl === undefined && !options.discovery) {
      const keys = new DidResolver(context).keys(id, 'assertionMethod')
      assertOption(
        keys,
        'an issuer that is a DID needs "keys", unless it is a did:key, did:jwk or public did:web',
      )
      this.#didKeys = keys
      this.base = new Issuer(options, context, () => keys)
    } else this.base = new Issuer(options, context, (issuer) => metadataKeys(context, issuer))

    const home = didWebUrl(id) ?? id
    this.id = id
    this.#home = isSecureUrl(home) ? new URL(home).origin : undefined
    this.#checkBitstring = createBitstringCheck(context, {
      id,
      keys: this.base.keys,
      findSigner: (jws) => this.findSigner(jws),
    })
  }

  /** The key that signed `jws`. */
  findSigner(jws: Jws): Promise<PublicKey> {
    // The base refuses an algorithm that is not allowed.
    const isAllowed = this.base.algorithms.includes(toAlgorithm(jws.header.alg) as Algorithm)
    return this.#didKeys && isAllowed ? findDidSigner(this.id, this.#didKeys, jws) : this.base.findSigner(jws)
  }

  /** Refuses an unknown mechanism, and a list away from the issuer's origin. A `did:key` has none to keep to. */
  readStatus({ status, credentialStatus }: Claims): StatusPointers | undefined {
    const ietf = readStatus(status)
    const w3c = readBitstringEntries(credentialStatus)
    const uris = [...(ietf ? [ietf] : []), ...w3c].map(({ uri }) => uri)
    for (const uri of uris) {
      if (!mayPointAt(this.id, uri) || (this.#home && new URL(uri).origin !== this.#home)) {
        throw invalidCredential("The credential's status list must be an https URL on its issuer's origin.")
      }
    }
    return uris.length > 0 ? { ietf, w3c } : undefined
  }

  /** Refuses unless every list says valid. The pointers must come from a credential that has verified. */
  async checkStatus({ ietf, w3c }: StatusPointers): Promise<void> {
    if (ietf) await this.base.checkStatus(ietf)
    for (const entry of w3c) await this.#checkBitstring(entry)
  }
}

/** Gives the function that finds a configured issuer by its exact name, or refuses. */
export function openVcIssuers(
  list: readonly IssuerOptions[],
  context: FormatContext,
): (name: unknown) => VcIssuer {
  const issuers = new Map<unknown, VcIssuer>(
    list.map((options) => [options?.issuer, new VcIssuer(options, context)]),
  )
  assertOption(issuers.size === list.length, 'an issuer is listed twice. Merge the two entries')
  return (name) => {
    const issuer = issuers.get(name)
    if (!issuer) throw refuse('issuer_unknown', "The credential's issuer is not among the trusted ones.")
    return issuer
  }
}
