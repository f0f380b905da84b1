import type { Jwk } from '@trustlatch/core'
import { PublicKey } from '@trustlatch/core/extend'
import { isCount, isObject, isSecureUrl, parseJsonObject } from '@trustlatch/core/internal'
import { Failure } from '../io/failure.js'

export const STATE_VERSION = 1

/** All times are Unix seconds. */
export interface KeyRecord {
  kid: string
  publicJwk: Jwk
  createdAt: number
  /** When the last token that it signed expires. 0 if it signed none. */
  signedUntil: number
  compromisedAt?: number
}

/** An issued token and its renewals. Its place in `grants` is their status index, so none is ever removed. */
export interface GrantRecord {
  subject: string
  /** Of the claims that a renewal keeps. */
  digest: string
  /** The key that signed the newest token. */
  kid: string
  /** When the last of its tokens expires. */
  expiresAt: number
  /** Of the longest-lived of its tokens, in seconds. */
  lifetime: number
  revokedAt?: number
}

export interface State {
  version: typeof STATE_VERSION
  issuer: string
  /** The private half of the first of `keys`: a JWK, or a JWE under a passphrase. No older one is kept. */
  signingKey: Jwk | string
  /** Newest first. */
  keys: [KeyRecord, ...KeyRecord[]]
  grants: GrantRecord[]
  published?: { at: number; digest: string }
}

const isTime = (value: unknown): boolean => value === undefined || isCount(value)

function isKeyRecord(key: unknown): boolean {
  if (!isObject(key) || typeof key.kid !== 'string' || !PublicKey.from(key.publicJwk)) return false
  return isCount(key.createdAt) && isCount(key.signedUntil) && isTime(key.compromisedAt)
}

function isGrantRecord(grant: unknown): boolean {
  if (!isObject(grant) || !isTime(grant.revokedAt)) return false
  if (!isCount(grant.expiresAt) || !isCount(grant.lifetime)) return false
  return [grant.subject, grant.digest, grant.kid].every((field) => typeof field === 'string')
}

function faultOf({ version, issuer, signingKey, keys, grants, published }: Record<string, unknown>): unknown {
  return Object.entries({
    version: version === STATE_VERSION,
    issuer: isSecureUrl(issuer),
    signingKey: typeof signingKey === 'string' || isObject(signingKey),
    keys: Array.isArray(keys) && keys.length > 0 && keys.every(isKeyRecord),
    grants: Array.isArray(grants) && grants.every(isGrantRecord),
    published: published === undefined || (isObject(published) && isCount(published.at)),
  }).find(([, sound]) => !sound)?.[0]
}

export function damagedState(path: string, cause: string): Failure {
  return new Failure('state_damaged', `${path} is damaged: ${cause}. It was left as it is. Restore a backup.`)
}

export function parseState(text: string, path: string): State {
  const json = parseJsonObject(text)
  if (!json) throw damagedState(path, text.trim() ? 'its JSON is cut short or malformed' : 'it is empty')
  if (isCount(json.version, STATE_VERSION + 1)) {
    throw new Failure('state_version', `${path} has format ${json.version}. Upgrade trustlatch to use it.`)
  }
  const fault = faultOf(json)
  if (fault) throw damagedState(path, `"${fault}" is missing or malformed`)
  return json as unknown as State
}
