import type { Limits, Owner, TrustLevel } from '@trustlatch/core'
import type { Credential } from '@trustlatch/core/extend'
import {
  asSetup,
  assertOption,
  checkKeys,
  isFiniteNumber,
  parseLimits,
  readOwner,
} from '@trustlatch/core/internal'
import { assertId, readRights } from '../common/format-options.js'

export const NAME = 'api-keys'

/** What the API keeps about one key. It never holds the key itself. `null` is as good as leaving a member out. */
export interface ApiKeyRecord {
  /** The SHA-256 of the whole key, with any prefix, in hex. */
  hash: string
  /** The agent. Keys with the same id share their limits and freezes, so a key can be replaced without a gap. */
  id: string
  trustLevel: TrustLevel
  /** Default: none. A granted `a:*` covers `a:b`. */
  scopes?: readonly string[] | null | undefined
  limits?: Limits | null | undefined
  /** The organisation that runs the agent. */
  owner?: Owner | null | undefined
  /** Unix seconds. Default: never. */
  expiresAt?: number | null | undefined
}

const MEMBERS = [
  'hash',
  'id',
  'trustLevel',
  'scopes',
  'limits',
  'owner',
  'expiresAt',
] as const satisfies (keyof ApiKeyRecord)[]

/** The year 5138. A later time is surely in milliseconds, and would keep the key alive for ever. */
const MAX_SECONDS = 1e11

/** Checks a record, and throws for any mistake in it. An unknown member may be a misspelt expiry or limit. */
export function readRecord(record: ApiKeyRecord, what: string): { hash: string; credential: Credential } {
  checkKeys(record, MEMBERS, what)
  assertOption(
    typeof record.hash === 'string' && /^[\da-f]{64}$/i.test(record.hash),
    `${what}.hash must be the key's SHA-256 in hex. "trustlatch keygen --api-key" prints a key and its hash`,
  )
  const hash = record.hash.toLowerCase()
  const expiresAt = record.expiresAt ?? undefined
  assertOption(
    expiresAt === undefined || (isFiniteNumber(expiresAt) && expiresAt < MAX_SECONDS),
    `${what}.expiresAt must be a number of seconds since 1970, not milliseconds or a Date`,
  )
  const limits = asSetup(`${what}.limits`, () => parseLimits(record.limits ?? undefined)).source
  const credential: Credential = {
    issuer: NAME,
    links: [
      {
        id: assertId(record.id, `${what}.id`),
        limits,
        tokenId: hash,
        ...(expiresAt !== undefined && { expiresAt }),
      },
    ],
    ...readRights({ trustLevel: record.trustLevel, scopes: record.scopes ?? [] }, what),
    owner: asSetup(what, () => readOwner(record.owner, 'owner')),
    expiresAt,
    claims: {},
  }
  return { hash, credential }
}
