// The IETF Token Status List.
import { type Algorithm, toAlgorithm } from '../keys/algorithms.js'
import { findSigner, type KeySource } from '../keys/key-source.js'
import { andThen } from '../lib/async.js'
import { fromBase64url } from '../lib/encoding.js'
import { inflate } from '../lib/streams.js'
import { isFiniteNumber, isObject } from '../lib/values.js'
import { refuse } from '../refusal.js'
import type { Async } from '../types.js'
import { type Jws, typeOf } from './jws.js'
import {
  MAX_STATUS_BYTES,
  type StatusBits,
  type StatusList,
  StatusListCache,
  type StatusNetwork,
  type StatusPointer,
} from './status-list-cache.js'

export const STATUS_LIST_TYPE = 'statuslist+jwt'

/** Inflates a list's entries to at most 4 MiB, or throws an error for the log. */
export async function inflateStatusList(encoded: unknown, format: 'deflate' | 'gzip'): Promise<Uint8Array> {
  const packed = typeof encoded === 'string' && fromBase64url(encoded)
  if (!packed) throw new Error('the list is malformed')
  const bytes = await inflate(packed, format, MAX_STATUS_BYTES)
  if (!bytes) throw new Error(`the list inflates to more than ${MAX_STATUS_BYTES} bytes`)
  return bytes
}

/** Decodes a `status_list` claim. */
export async function decodeStatusList(claim: unknown): Promise<StatusBits> {
  const { bits, lst } = isObject(claim) ? claim : ({} as Record<string, unknown>)
  if (bits !== 1 && bits !== 2 && bits !== 4 && bits !== 8) throw new Error('the list is malformed')
  return { bits, bytes: await inflateStatusList(lst, 'deflate') }
}

export interface ListSigner {
  issuer: string
  keys: KeySource
  algorithms: readonly Algorithm[]
}

async function readList(
  jws: Jws,
  uri: string,
  { issuer, keys, algorithms }: ListSigner,
  tolerance: number,
): Promise<StatusList> {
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
  if (!algorithms.includes(toAlgorithm(jws.header.alg) as Algorithm)) {
    throw new Error(`the list's "alg" is not allowed`)
  }
  const signer = await findSigner(keys, jws)
  return {
    ...(await decodeStatusList(jws.payload.status_list)),
    signer,
    issuedAt: iat * 1000,
    ttl: ttl * 1000,
    expiresAt: exp * 1000 + tolerance,
  }
}

/** Gives the check of one issuer's IETF lists. It refuses unless the entry of a verified token says valid. */
export function createStatusCheck(
  network: StatusNetwork,
  signer: ListSigner,
): (pointer: StatusPointer) => Async<void> {
  const lists = new StatusListCache(network, signer.keys, {
    subject: "the issuer's status list",
    accept: `application/${STATUS_LIST_TYPE}, */*`,
    read: (jws, uri) => readList(jws, uri, signer, network.tolerance),
  })
  return (pointer) => andThen(lists.isSet(pointer), refuseIfSet)
}

function refuseIfSet(isSet: boolean): void {
  if (isSet) throw refuse('revoked', 'The issuer has revoked or suspended this token.')
}
