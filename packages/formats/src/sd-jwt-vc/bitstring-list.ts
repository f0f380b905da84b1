// W3C Bitstring Status List, and StatusList2021 before it.

import { type PublicKey, refuse } from '@trustlatch/core/extend'
import {
  inflateStatusList,
  invalidCredential,
  isCount,
  isFiniteNumber,
  isObject,
  isSecureUrl,
  type Jws,
  type KeySource,
  type StatusList,
  StatusListCache,
  type StatusNetwork,
  toList,
} from '@trustlatch/core/internal'
import { readW3cCredential } from './w3c-credential.js'

const ENTRY_TYPES: unknown[] = ['BitstringStatusListEntry', 'StatusList2021Entry']
const LIST_TYPES = ['BitstringStatusListCredential', 'StatusList2021Credential']
const MAX_ENTRIES = 4
const PURPOSES = ['revocation', 'suspension']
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
  const respelled =
    typeof encodedList === 'string' &&
    encodedList
      .replace(/^u|={1,2}$/g, '')
      .replaceAll('+', '-')
      .replaceAll('/', '_')
  const bytes = await inflateStatusList(respelled, 'gzip')
  if (bytes.length < MIN_BYTES) throw new Error(`the list has fewer than ${MIN_BYTES * 8} entries`)
  return bytes
}

interface ListIssuer {
  id: string
  keys: KeySource
  findSigner(jws: Jws): Promise<PublicKey>
}

/** Each list is a credential in a JWT, under its issuer's key. */
async function readList(
  jws: Jws,
  uri: string,
  expected: ListIssuer,
  { now, tolerance }: StatusNetwork,
): Promise<StatusList> {
  const signer = await expected.findSigner(jws)
  const { issuer, id, types, subject, notBefore, expiresAt } = readW3cCredential(jws)
  // Another list of the same issuer must not stand in for this one.
  const isAnother = isSecureUrl(id) && id.split('#')[0] !== uri.split('#')[0]
  if (issuer !== expected.id || isAnother || !LIST_TYPES.some((type) => types.includes(type))) {
    throw new Error(`the list's "issuer", "id" or "type" is wrong`)
  }
  const { ttl = Number.MAX_SAFE_INTEGER, statusSize = 1 } = subject
  if (!isFiniteNumber(ttl) || statusSize !== 1) throw new Error(`the list's "ttl" or "statusSize" is wrong`)
  if (now() < notBefore * 1000 - tolerance) throw new Error('the list is not valid yet')
  return {
    bits: 1,
    bytes: await decodeBitstring(subject.encodedList),
    highBitFirst: true,
    purposes: PURPOSES.filter((purpose) => toList(subject.statusPurpose).includes(purpose)),
    signer,
    issuedAt: notBefore * 1000,
    ttl,
    expiresAt: expiresAt * 1000 + tolerance,
  }
}

/** Gives the check of one issuer's lists. It refuses unless the bit of a verified credential's entry is clear. */
export function createBitstringCheck(
  network: StatusNetwork,
  issuer: ListIssuer,
): (entry: BitstringEntry) => Promise<void> {
  const lists = new StatusListCache(network, issuer.keys, {
    subject: "the issuer's Bitstring status list",
    accept: 'application/vc+jwt, application/jwt, */*',
    read: (jws, uri) => readList(jws, uri, issuer, network),
  })
  return async (entry) => {
    if (!(await lists.isSet(entry))) return
    const action = entry.purpose === 'revocation' ? 'revoked' : 'suspended'
    throw refuse('revoked', `The issuer has ${action} this credential.`)
  }
}
