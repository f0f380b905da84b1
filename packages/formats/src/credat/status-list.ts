// Credat's list has the envelope of the IETF Token Status List, but gzip for zlib, and its bits the other way round.
import {
  type FormatContext,
  fetchDocument,
  fromBase64url,
  inflate,
  isFiniteNumber,
  isObject,
  type KeySource,
  MAX_STATUS_BYTES,
  type PublicKey,
  RemoteDocument,
  readJws,
  refuse,
  STATUS_LIST_TYPE,
  typeOf,
} from '@trustlatch/core/internal'
import { LRUCache } from 'lru-cache'
import { revoked } from '../common/delegation-claims.js'
import { findDidSigner } from '../common/did.js'

const MAX_LISTS_PER_OWNER = 32

interface List {
  bytes: Uint8Array
  signer: PublicKey
  /** Milliseconds. */
  issuedAt: number
  expiresAt: number
}

interface Owner {
  id: string
  /** As the latest request found them. */
  keys: KeySource
  lists: LRUCache<string, RemoteDocument<List>>
}

/** Entries fill each byte from its highest bit. `undefined` past the end. */
function entryAt({ bytes }: List, index: number): number | undefined {
  const byte = bytes[Math.floor(index / 8)]
  return byte === undefined ? undefined : (byte >> (7 - (index % 8))) & 1
}

async function unpack(claim: unknown): Promise<Uint8Array> {
  const packed =
    isObject(claim) && claim.bits === 1 && typeof claim.lst === 'string' && fromBase64url(claim.lst)
  const bytes = packed && (await inflate(packed, 'gzip', MAX_STATUS_BYTES))
  if (!bytes) throw new Error(`the list is malformed, or inflates to more than ${MAX_STATUS_BYTES} bytes`)
  return bytes
}

/** The status lists of one verifier's roots. */
export class StatusLists {
  readonly #context: FormatContext
  readonly #owners = new Map<string, Owner>()

  constructor(context: FormatContext) {
    this.#context = context
  }

  /** Refuses unless the entry is clear. `uri` must come from a delegation that the root `id` has signed. */
  async check({ index, uri }: { index: number; uri: string }, id: string, keys: KeySource): Promise<void> {
    const owner = this.#owners.get(id) ?? { id, keys, lists: new LRUCache({ max: MAX_LISTS_PER_OWNER }) }
    owner.keys = keys
    this.#owners.set(id, owner)
    const document = owner.lists.get(uri) ?? this.#open(uri, owner)
    const read = async (list: List): Promise<number | undefined> =>
      (await keys.get()).includes(list.signer) ? entryAt(list, index) : undefined

    // The list may have grown since it was fetched, or have been signed anew after its key was withdrawn.
    const entry = (await read(await document.get())) ?? (await read(await document.reload()))
    if (entry === undefined) {
      throw refuse('status_unavailable', "The owner's status list has no usable entry for this delegation.")
    }
    if (entry === 1) revoked()
  }

  #open(url: string, owner: Owner): RemoteDocument<List> {
    const { statusMaxAge, statusStale } = this.#context
    const document = new RemoteDocument<List>(this.#context, {
      subject: "the owner's status list",
      url,
      code: 'status_unavailable',
      maxAge: () => statusMaxAge,
      stale: statusStale,
      expiresAt: ({ expiresAt }) => expiresAt,
      load: async (signal, previous) => {
        const accept = `application/${STATUS_LIST_TYPE}, */*`
        const bytes = await fetchDocument(this.#context, url, { accept, limit: MAX_STATUS_BYTES, signal })
        const list = await this.#read(new TextDecoder().decode(bytes).trim(), url, owner)
        // Credat's lists do not expire, so only this keeps an old copy from undoing a revocation.
        if (previous?.signer === list.signer && list.issuedAt < previous.issuedAt) {
          throw new Error('the list is older than the last one')
        }
        return list
      },
    })
    owner.lists.set(url, document)
    return document
  }

  async #read(text: string, url: string, { id, keys }: Owner): Promise<List> {
    const { now, tolerance } = this.#context
    const jws = readJws(text)
    const { iss, sub, iat, exp = Number.MAX_SAFE_INTEGER, status_list: claim } = jws.payload
    if (typeOf(jws) !== STATUS_LIST_TYPE || iss !== id || sub !== url) {
      throw new Error("the list is of another type, or not the owner's list for this address")
    }
    if (!isFiniteNumber(iat) || !isFiniteNumber(exp) || iat * 1000 > now() + tolerance) {
      throw new Error("the list's times are malformed, or it is dated in the future")
    }
    const signer = await findDidSigner(id, keys, jws)
    return { bytes: await unpack(claim), signer, issuedAt: iat * 1000, expiresAt: exp * 1000 + tolerance }
  }
}
