import { PublicKey } from '@trustlatch/core/extend'
import { isObject, isPrivateName, parseUrl, respellKey } from '@trustlatch/core/internal'
import { fromBase58, keyFromBytes, keyFromMultibase } from './did-key.js'

const MAX_DID_LENGTH = 512
const MAX_METHODS = 32

/** A dotted name whose last label starts with a letter, which no spelling of an IP address does. */
const HOST = /^((?:[a-z\d-]{1,63}\.)+[a-z][a-z\d-]{1,62})(?:%3a(\d{1,5}))?$/i
/** No escape may stand for a dot, a slash, a backslash or another escape. */
const SEGMENT = /^(?!\.+$)(?:[\w.-]|%(?!2[5ef]|5c|[01])[\da-f]{2})+$/i

/** What a key may be used for: `assertionMethod` issues credentials, and `authentication` presents them. */
export type KeyPurpose = 'assertionMethod' | 'authentication'

/** Each key's `kid` is its full DID URL. */
export type DidKeys = Record<KeyPurpose, readonly PublicKey[]>

/** Where the document of a `did:web` is. `undefined` for an IP address, a local name or a path that climbs. */
export function didWebUrl(did: string): string | undefined {
  if (!did.startsWith('did:web:') || did.length > MAX_DID_LENGTH) return undefined
  const [authority = '', ...segments] = did.slice('did:web:'.length).split(':')
  const [, host, port] = HOST.exec(authority) ?? []
  if (!host || isPrivateName(host) || !segments.every((segment) => SEGMENT.test(segment))) return undefined
  return parseUrl(`https://${host}:${port ?? 443}/${segments.join('/') || '.well-known'}/did.json`)?.href
}

function readKey(method: Record<string, unknown>): Record<string, unknown> | undefined {
  const { type, publicKeyJwk, publicKeyMultibase, publicKeyBase58 } = method
  if (publicKeyJwk !== undefined)
    return isObject(publicKeyJwk) ? (respellKey(publicKeyJwk) as typeof publicKeyJwk) : undefined
  // Bare bytes do not name their curve, so the method's type has to.
  const bare = type === 'Ed25519VerificationKey2018' ? fromBase58(publicKeyBase58) : undefined
  const key = bare?.length === 32 ? keyFromBytes(bare) : keyFromMultibase(publicKeyMultibase)
  return key && { ...key.jwk }
}

/**
 * The usable keys in the document of `did` (DID Core, section 5.3). Methods of other DIDs are never followed.
 * A key that is also in `previous` stays the same object, as a `KeySource` must.
 */
export function readDidDocument(document: Record<string, unknown>, did: string, previous?: DidKeys): DidKeys {
  if (document.id !== did) throw new Error("the document is another DID's")
  const list = (name: string): unknown[] => {
    const entries = document[name] ?? []
    if (Array.isArray(entries) && entries.length <= MAX_METHODS) return entries
    throw new Error(`"${name}" is not a list of at most ${MAX_METHODS} entries`)
  }
  const absolute = (id: unknown): unknown => (typeof id === 'string' && id.startsWith('#') ? did + id : id)
  const identify = (key: PublicKey): string => JSON.stringify([key.jwk, key.kid, key.algorithms])
  const methods = list('verificationMethod').filter(isObject)

  const keysFor = (purpose: KeyPurpose): PublicKey[] =>
    list(purpose).flatMap((entry) => {
      const method = isObject(entry) ? entry : methods.find(({ id }) => absolute(id) === absolute(entry))
      const kid = absolute(method?.id)
      if (!method || typeof kid !== 'string' || !kid.startsWith(`${did}#`)) return []
      const key = PublicKey.from({ ...readKey(method), kid })
      return key ? (previous?.[purpose].find((known) => identify(known) === identify(key)) ?? key) : []
    })
  return { assertionMethod: keysFor('assertionMethod'), authentication: keysFor('authentication') }
}
