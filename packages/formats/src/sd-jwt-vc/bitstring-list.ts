// W3C Bitstring Status List, and StatusList2021 before it.
import {
  type Async,
  andThen,
  fetchDocument,
  fromBase64url,
  inflate,
  invalidCredential,
  isCount,
  isFiniteNumber,
  isObject,
  isSecureUrl,
  type Jws,
  MAX_STATUS_BYTES,
  type PublicKey,
  RemoteDocument,
  readJws,
  refuse,
  type StatusNetwork,
  toList,
} from '@trustlatch/core/internal'
import { LRUCache } from 'lru-cache'
import { readW3cCredential } from './w3c-credential.js'

const ENTRY_TYPES: unknown[] = ['BitstringStatusListEntry', 'StatusList2021Entry']
const LIST_TYPES = ['BitstringStatusListCredential', 'StatusList2021Credential']
const MAX_ENTRIES = 4
const MAX_LISTS_PER_ISSUER = 32
/** 131,072 entries: a shorter list would tell the issuer who is being checked. */
const MIN_BYTES = 16 * 1024

export interface BitstringEntry {
  uri: string
  index: number
  purpose: 'revocation' | 'suspension'
}

/** Reads a `credentialStatus`. Any other mechanism or purpose cannot be evaluated, and refuses. */
export function readBitstringEntries(status: unknown): BitstringEntry[] {
  const entries = toList(status)
  if (entries.length > MAX_ENTRIES) {
    throw invalidCredential(`The credential has more than ${MAX_ENTRIES} entries in "credentialStatus".`)
  }
  return entries.map((entry) => {
    const fields = isObject(entry) ? entry : {}
    const {
      statusListCredential: uri,
      statusListIndex: place,
      statusPurpose: purpose,
      statusSize = 1,
    } = fields
    const index = typeof place === 'string' && /^\d+$/.test(place) ? Number(place) : place
    const isKnown =
      ENTRY_TYPES.includes(fields.type) && (purpose === 'revocation' || purpose === 'suspension')
    if (!isKnown || typeof uri !== 'string' || !isCount(index) || statusSize !== 1) {
      throw invalidCredential(
        'Each "credentialStatus" must be a one-bit BitstringStatusListEntry or StatusList2021Entry, for revocation or suspension.',
      )
    }
    return { uri, index, purpose }
  })
}

/** Decodes an `encodedList`: gzip data, after a `u` in the newer form, inflated to at most 4 MiB. */
export async function decodeBitstring(encodedList: unknown): Promise<Uint8Array> {
  // StatusList2021 issuers differ on padding and alphabet.
  const packed =
    typeof encodedList === 'string' &&
    fromBase64url(
      encodedList
        .replace(/^u|={1,2}$/g, '')
        .replaceAll('+', '-')
        .replaceAll('/', '_'),
    )
  if (!packed) throw new Error('the list is malformed')
  const bytes = await inflate(packed, 'gzip', MAX_STATUS_BYTES)
  if (!bytes) throw new Error(`the list inflates to more than ${MAX_STATUS_BYTES} bytes`)
  if (bytes.length < MIN_BYTES) throw new Error(`the list has fewer than ${MIN_BYTES * 8} entries`)
  return bytes
}

/** Entries fill each byte from its highest bit, unlike those of an IETF list. `undefined` past the end. */
export function bitAt(bytes: Uint8Array, index: number): number | undefined {
  const byte = bytes[Math.floor(index / 8)]
  return byte === undefined ? undefined : (byte >> (7 - (index % 8))) & 1
}

interface SignedList {
  bytes: Uint8Array
  purposes: readonly unknown[]
  signer: PublicKey
  /** Unix seconds. */
  issuedAt: number
  /** In milliseconds. */
  ttl: number
  expiresAt: number
}

interface ListIssuer {
  readonly id: string
  currentKeys(): Async<readonly PublicKey[]>
  findSigner(jws: Jws): Promise<PublicKey>
}

/** One issuer's lists, each a credential in a JWT under that issuer's key. They are cached like IETF lists. */
export class BitstringLists {
  readonly #network: StatusNetwork
  readonly #issuer: ListIssuer
  readonly #lists = new LRUCache<string, RemoteDocument<SignedList>>({ max: MAX_LISTS_PER_ISSUER })

  constructor(network: StatusNetwork, issuer: ListIssuer) {
    this.#network = network
    this.#issuer = issuer
  }

  /** Refuses unless the entry's bit is clear. The entry must come from a verified credential. */
  async check({ uri, index, purpose }: BitstringEntry): Promise<void> {
    const document = this.#lists.get(uri) ?? this.#open(uri)
    const read = (list: SignedList): Async<number | undefined> =>
      andThen(this.#issuer.currentKeys(), (keys) =>
        keys.includes(list.signer) && list.purposes.includes(purpose) ? bitAt(list.bytes, index) : undefined,
      )
    // The list may have grown since it was fetched, or have been signed anew after its key was withdrawn.
    const bit = (await read(await document.get())) ?? (await read(await document.reload()))
    if (bit === undefined) {
      throw refuse('status_unavailable', "The issuer's status list has no usable entry for this credential.")
    }
    if (bit === 1) {
      throw refuse(
        'revoked',
        `The issuer has ${purpose === 'revocation' ? 'revoked' : 'suspended'} this credential.`,
      )
    }
  }

  #open(uri: string): RemoteDocument<SignedList> {
    const { statusMaxAge, statusStale } = this.#network
    const document = new RemoteDocument<SignedList>(this.#network, {
      subject: "the issuer's Bitstring status list",
      url: uri,
      code: 'status_unavailable',
      stale: statusStale,
      maxAge: ({ ttl }) => Math.min(ttl, statusMaxAge),
      expiresAt: ({ expiresAt }) => expiresAt,
      load: (signal, previous) => this.#load(uri, signal, previous),
    })
    this.#lists.set(uri, document)
    return document
  }

  async #load(uri: string, signal: AbortSignal, previous: SignedList | undefined): Promise<SignedList> {
    const { now, tolerance } = this.#network
    const options = { accept: 'application/vc+jwt, application/jwt, */*', limit: MAX_STATUS_BYTES, signal }
    const jws = readJws(new TextDecoder().decode(await fetchDocument(this.#network, uri, options)).trim())
    const { issuer, id, types, subject, notBefore, expiresAt } = readW3cCredential(jws)
    // Another list of the same issuer must not stand in for this one.
    const isAnother = isSecureUrl(id) && id.split('#')[0] !== uri.split('#')[0]
    if (issuer !== this.#issuer.id || isAnother || !LIST_TYPES.some((type) => types.includes(type))) {
      throw new Error(`the list's "issuer", "id" or "type" is wrong`)
    }
    const { ttl = Number.MAX_SAFE_INTEGER, statusSize = 1 } = subject
    if (!isFiniteNumber(ttl) || statusSize !== 1) throw new Error(`the list's "ttl" or "statusSize" is wrong`)
    if (now() < notBefore * 1000 - tolerance) throw new Error('the list is not valid yet')
    const signer = await this.#issuer.findSigner(jws)
    // A lagging mirror must not undo a revocation.
    if (previous?.signer === signer && notBefore < previous.issuedAt) {
      throw new Error('the list is older than the last one')
    }
    return {
      bytes: await decodeBitstring(subject.encodedList),
      purposes: toList(subject.statusPurpose),
      signer,
      issuedAt: notBefore,
      ttl: Math.max(ttl, 1000),
      expiresAt: expiresAt * 1000 + tolerance,
    }
  }
}
