// The one cache for IETF Token Status Lists, W3C Bitstring Status Lists and Credat's lists.
import { LRUCache } from 'lru-cache'
import type { KeySource } from '../keys/key-source.js'
import type { PublicKey } from '../keys/public-key.js'
import { andThen } from '../lib/async.js'
import type { Download } from '../lib/download.js'
import { type Network, RemoteDocument } from '../lib/remote-document.js'
import { refuse } from '../refusal.js'
import type { Async } from '../types.js'
import { type Jws, readJws } from './jws.js'

export const MAX_STATUS_BYTES = 4 * 1024 * 1024
/** Room for 32 lists of the largest size, or for some 7,000 of the usual 16 KiB. */
const CACHE_BYTES = 144 * 1024 * 1024
const DATES_BYTES = 16 * 1024 * 1024
/** Roughly what an entry weighs besides its list and its address. */
const LIST_OVERHEAD = 2048
const DATE_OVERHEAD = 128

export interface StatusNetwork extends Network {
  statusMaxAge: number
  statusStale: number
  tolerance: number
}

/** The entries of a status list. */
export interface StatusBits {
  /** The width of an entry. */
  bits: number
  bytes: Uint8Array
  /** Set where entries fill each byte from its highest bit. Those of an IETF list start at the lowest. */
  highBitFirst?: boolean
}

/** A list whose signature was good. Times are in milliseconds. */
export interface StatusList extends StatusBits {
  signer: PublicKey
  issuedAt: number
  expiresAt: number
  /** For how long the list itself asks to be kept. */
  ttl?: number
  /** What a set entry means, in a kind of list that has more than one meaning. */
  purposes?: readonly string[]
}

/** A credential's place in a list. */
export interface StatusPointer {
  uri: string
  index: number
  purpose?: string
}

/** What differs between the kinds of list. */
export interface StatusListKind {
  /** For the log and refusals, such as "the issuer's status list". */
  subject: string
  /** The value of `Accept`. */
  accept: string
  /** Checks the list that was served at `uri`, signature included. It throws an error for the log. */
  read(jws: Jws, uri: string): Promise<StatusList>
}

/** 0 is valid. `undefined` past the end. */
export function statusAt({ bits, bytes, highBitFirst }: StatusBits, index: number): number | undefined {
  const byte = bytes[Math.floor((index * bits) / 8)]
  const offset = (index * bits) % 8
  return byte === undefined
    ? undefined
    : (byte >> (highBitFirst ? 8 - bits - offset : offset)) & (2 ** bits - 1)
}

/** One issuer's status lists of one kind. It is bounded by their size, so that many small lists all fit. */
export class StatusListCache {
  readonly #network: StatusNetwork
  readonly #keys: KeySource
  readonly #kind: StatusListKind
  readonly #lists = new LRUCache<string, RemoteDocument<StatusList>>({ maxSize: CACHE_BYTES })
  /** The date of the newest list from each address, and its signer's thumbprint. It outlasts the list itself. */
  readonly #newest = new LRUCache<string, { issuedAt: number; signer: string }>({
    maxSize: DATES_BYTES,
    sizeCalculation: (_, uri) => DATE_OVERHEAD + uri.length,
  })

  constructor(network: StatusNetwork, keys: KeySource, kind: StatusListKind) {
    this.#network = network
    this.#keys = keys
    this.#kind = kind
  }

  /**
   * Whether the entry is set. It refuses with `status_unavailable` if no list by a current key has the entry.
   * The pointer must come from a credential that has verified, since it says what to fetch.
   */
  isSet(pointer: StatusPointer): Async<boolean> {
    const document = this.#lists.get(pointer.uri) ?? this.#open(pointer.uri)
    const cached = andThen(document.get(), (list) => this.#entryIn(list, pointer))
    return andThen(cached, (entry) => (entry === undefined ? this.#askAgain(document, pointer) : entry !== 0))
  }

  #entryIn(list: StatusList, { index, purpose }: StatusPointer): Async<number | undefined> {
    if (purpose !== undefined && !list.purposes?.includes(purpose)) return undefined
    return andThen(this.#keys.get(), (keys) =>
      keys.includes(list.signer) ? statusAt(list, index) : undefined,
    )
  }

  /** The list may have grown since it was fetched, or have been signed anew after its key was withdrawn. */
  async #askAgain(document: RemoteDocument<StatusList>, pointer: StatusPointer): Promise<boolean> {
    const entry = await this.#entryIn(await document.reload(), pointer)
    if (entry !== undefined) return entry !== 0
    throw refuse(
      'status_unavailable',
      `There is no usable entry for this credential in ${this.#kind.subject}.`,
    )
  }

  #open(uri: string): RemoteDocument<StatusList> {
    const { statusMaxAge, statusStale } = this.#network
    const keep = (bytes: number): void => {
      // The cache takes a new size only with a new entry.
      this.#lists.delete(uri)
      this.#lists.set(uri, document, { size: LIST_OVERHEAD + uri.length + bytes })
    }
    const document = new RemoteDocument<StatusList>(this.#network, {
      subject: this.#kind.subject,
      url: uri,
      code: 'status_unavailable',
      stale: statusStale,
      maxAge: ({ ttl = statusMaxAge }) => Math.min(Math.max(ttl, 1000), statusMaxAge),
      // An issuer sends a brief `max-age` for shared caches, and signs in `ttl` what it asks of verifiers.
      hasOwnLifetime: ({ ttl = Number.POSITIVE_INFINITY }) => ttl < Number.MAX_SAFE_INTEGER,
      expiresAt: ({ expiresAt }) => expiresAt,
      load: (download) => this.#load(download, uri),
      loaded: ({ bytes }, downloaded) => keep(bytes.buffer.byteLength + downloaded),
    })
    keep(0)
    return document
  }

  async #load(download: Download, uri: string): Promise<StatusList> {
    const bytes = await download.bytes(uri, { accept: this.#kind.accept, limit: MAX_STATUS_BYTES })
    const list = await this.#kind.read(readJws(new TextDecoder().decode(bytes).trim()), uri)
    await this.#refuseOlder(list, uri)
    return list
  }

  /** A mirror that lags must not undo a revocation. The date of a list whose key was withdrawn counts for nothing. */
  async #refuseOlder(list: StatusList, uri: string): Promise<void> {
    const signer = await list.signer.thumbprint()
    const current = await Promise.all((await this.#keys.get()).map((key) => key.thumbprint()))
    const { now, tolerance } = this.#network
    // A date in the future counts as now, so that it cannot pin a list.
    const bounded = (date: number): number =>
      date > now() + tolerance ? Math.floor(now() / 1000) * 1000 : date
    const newest = this.#newest.get(uri)
    if (newest && current.includes(newest.signer) && list.issuedAt < bounded(newest.issuedAt)) {
      throw new Error('the list is older than the last one')
    }
    this.#newest.set(uri, { issuedAt: bounded(list.issuedAt), signer })
  }
}
