import { LRUCache } from 'lru-cache'
import { type Algorithm, toAlgorithm } from '../keys/algorithms.js'
import { findSigner, type KeySource } from '../keys/key-source.js'
import type { PublicKey } from '../keys/public-key.js'
import { andThen } from '../lib/async.js'
import { fromBase64url } from '../lib/encoding.js'
import { fetchDocument, type Network, RemoteDocument } from '../lib/remote-document.js'
import { inflate } from '../lib/streams.js'
import { isFiniteNumber, isObject } from '../lib/values.js'
import { refuse } from '../refusal.js'
import type { Async } from '../types.js'
import { readJws, typeOf } from './jws.js'

export const STATUS_LIST_TYPE = 'statuslist+jwt'
export const MAX_STATUS_BYTES = 4 * 1024 * 1024
const MAX_LISTS_PER_ISSUER = 32

/** The entries of an IETF Token Status List. */
export interface StatusBits {
  bits: number
  bytes: Uint8Array
}

/** Decodes a `status_list` claim: zlib data, inflated to at most 4 MiB. */
export async function decodeStatusList(claim: unknown): Promise<StatusBits> {
  const { bits, lst } = isObject(claim) ? claim : ({} as Record<string, unknown>)
  const packed = typeof lst === 'string' && fromBase64url(lst)
  if (!packed || (bits !== 1 && bits !== 2 && bits !== 4 && bits !== 8))
    throw new Error('the list is malformed')
  const bytes = await inflate(packed, 'deflate', MAX_STATUS_BYTES)
  if (!bytes) throw new Error(`the list inflates to more than ${MAX_STATUS_BYTES} bytes`)
  return { bits, bytes }
}

/** 0 is valid. Entries fill each byte from its lowest bit. `undefined` past the end. */
export function statusAt({ bits, bytes }: StatusBits, index: number): number | undefined {
  const byte = bytes[Math.floor((index * bits) / 8)]
  return byte === undefined ? undefined : (byte >> ((index * bits) % 8)) & (2 ** bits - 1)
}

interface SignedList extends StatusBits {
  signer: PublicKey
  issuedAt: number
  /** In milliseconds. */
  ttl: number
  expiresAt: number
}

export interface StatusNetwork extends Network {
  statusMaxAge: number
  statusStale: number
  tolerance: number
}

export interface ListSigner {
  issuer: string
  keys: KeySource
  algorithms: readonly Algorithm[]
}

/** One issuer's status lists, cached like its keys. */
export class StatusLists {
  readonly #network: StatusNetwork
  readonly #signer: ListSigner
  readonly #lists = new LRUCache<string, RemoteDocument<SignedList>>({ max: MAX_LISTS_PER_ISSUER })

  constructor(network: StatusNetwork, signer: ListSigner) {
    this.#network = network
    this.#signer = signer
  }

  /** Refuses unless the entry says valid. `uri` must come from a verified token, and `keys` be the current ones. */
  check({ index, uri }: { index: number; uri: string }, keys: readonly PublicKey[]): Async<void> {
    const document = this.#lists.get(uri) ?? this.#open(uri)
    const isSound = (list: SignedList): boolean =>
      keys.includes(list.signer) && statusAt(list, index) !== undefined
    return andThen(document.get(), (cached) => {
      if (isSound(cached)) return judge(statusAt(cached, index))
      // The list may have grown since it was fetched, or have been signed anew after its key was withdrawn.
      return document.reload().then(async (list) => {
        const current = await this.#signer.keys.get()
        judge(current.includes(list.signer) ? statusAt(list, index) : undefined)
      })
    })
  }

  #open(uri: string): RemoteDocument<SignedList> {
    const network = this.#network
    const document = new RemoteDocument<SignedList>(network, {
      subject: "the issuer's status list",
      url: uri,
      code: 'status_unavailable',
      load: (signal, previous) => this.#load(uri, signal, previous),
      maxAge: (list) => Math.min(list.ttl, network.statusMaxAge),
      stale: network.statusStale,
      expiresAt: (list) => list.expiresAt,
    })
    this.#lists.set(uri, document)
    return document
  }

  async #load(uri: string, signal: AbortSignal, previous: SignedList | undefined): Promise<SignedList> {
    const { issuer, keys, algorithms } = this.#signer
    const { now, tolerance } = this.#network
    const options = { accept: `application/${STATUS_LIST_TYPE}, */*`, limit: MAX_STATUS_BYTES, signal }
    const jws = readJws(new TextDecoder().decode(await fetchDocument(this.#network, uri, options)).trim())
    const {
      iss = issuer,
      sub,
      iat = 0,
      exp = Number.MAX_SAFE_INTEGER,
      ttl = Number.MAX_SAFE_INTEGER,
    } = jws.payload
    if (typeOf(jws) !== STATUS_LIST_TYPE || sub !== uri || iss !== issuer) {
      throw new Error(`the list's "typ", "sub" or "iss" is wrong`)
    }
    if (!isFiniteNumber(iat) || !isFiniteNumber(exp) || !isFiniteNumber(ttl) || ttl <= 0) {
      throw new Error(`the list's "iat", "exp" or "ttl" is malformed`)
    }
    if (!algorithms.includes(toAlgorithm(jws.header.alg) as Algorithm))
      throw new Error(`the list's "alg" is not allowed`)
    const signer = await findSigner(keys, jws)
    // A lagging mirror must not undo a revocation. A date in the future counts as now, so it cannot pin a list.
    const seconds = Math.floor(now() / 1000)
    if (previous?.signer === signer && iat < Math.min(previous.issuedAt, seconds))
      throw new Error('the list is older than the last one')
    return {
      ...(await decodeStatusList(jws.payload.status_list)),
      signer,
      issuedAt: Math.min(iat, seconds),
      ttl: Math.max(ttl, 1) * 1000,
      expiresAt: exp * 1000 + tolerance,
    }
  }
}

function judge(status: number | undefined): void {
  if (status === undefined) {
    throw refuse('status_unavailable', "The issuer's status list has no usable entry for this token.")
  }
  if (status !== 0) throw refuse('revoked', 'The issuer has revoked or suspended this token.')
}
