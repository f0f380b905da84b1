// Credat's list has the envelope of the IETF Token Status List, but gzip for zlib, and its bits the other way round.
import type { FormatContext } from '@trustlatch/core/extend'
import {
  inflateStatusList,
  isFiniteNumber,
  isObject,
  type Jws,
  type KeySource,
  STATUS_LIST_TYPE,
  type StatusList,
  StatusListCache,
  type StatusPointer,
  typeOf,
} from '@trustlatch/core/internal'
import { revoked } from '../common/delegation-claims.js'
import { findDidSigner } from '../common/did.js'

interface Owner {
  id: string
  /** As the latest request found them. */
  keys: KeySource
  lists: StatusListCache
}

/** The status lists of one verifier's roots. */
export class StatusLists {
  readonly #context: FormatContext
  readonly #owners = new Map<string, Owner>()

  constructor(context: FormatContext) {
    this.#context = context
  }

  /** Refuses unless the entry is clear. The pointer must come from a delegation that the root `id` has signed. */
  async check(pointer: StatusPointer, id: string, keys: KeySource): Promise<void> {
    const owner = this.#owners.get(id) ?? this.#open(id, keys)
    owner.keys = keys
    if (await owner.lists.isSet(pointer)) revoked()
  }

  #open(id: string, keys: KeySource): Owner {
    const latestKeys: KeySource = { get: () => owner.keys.get() }
    const lists = new StatusListCache(this.#context, latestKeys, {
      subject: "the owner's status list",
      accept: `application/${STATUS_LIST_TYPE}, */*`,
      read: (jws, uri) => this.#read(jws, uri, owner),
    })
    const owner: Owner = { id, keys, lists }
    this.#owners.set(id, owner)
    return owner
  }

  async #read(jws: Jws, uri: string, { id, keys }: Owner): Promise<StatusList> {
    const { now, tolerance } = this.#context
    const { iss, sub, iat, exp = Number.MAX_SAFE_INTEGER, status_list: claim } = jws.payload
    if (typeOf(jws) !== STATUS_LIST_TYPE || iss !== id || sub !== uri) {
      throw new Error("the list is of another type, or not the owner's list for this address")
    }
    if (!isFiniteNumber(iat) || !isFiniteNumber(exp) || iat * 1000 > now() + tolerance) {
      throw new Error("the list's times are malformed, or it is dated in the future")
    }
    const signer = await findDidSigner(id, keys, jws)
    const bytes = await inflateStatusList(isObject(claim) && claim.bits === 1 && claim.lst, 'gzip')
    return {
      bits: 1,
      bytes,
      highBitFirst: true,
      signer,
      issuedAt: iat * 1000,
      expiresAt: exp * 1000 + tolerance,
    }
  }
}
