import type { PublicKey } from '@trustlatch/core/extend'
import { assertOption, isCount, isObject, type Log } from '@trustlatch/core/internal'
import { revoked } from '../common/delegation-claims.js'
import { identityOf, isIdentityId, isSigned, readKey } from './identity.js'

/** A revocation, as agentic-identity writes it. */
export interface Revocation {
  trust_id: string
  revoker: string
  revoker_key: string
  /** Microseconds since the epoch. */
  revoked_at: number
  reason: string | { Custom: string }
  signature: string
  witnesses?: readonly unknown[]
}

/** Bare, or as it is in a file under `~/.agentic/trust/revocations`. */
export type RevocationRecord = Revocation | { version: number; revocation: Revocation }

const TAGS = new Map<unknown, string>([
  ['Expired', 'expired'],
  ['Compromised', 'compromised'],
  ['PolicyViolation', 'policy_violation'],
  ['ManualRevocation', 'manual_revocation'],
  ['GranteeRequest', 'grantee_request'],
])

const unwrap = (record: RevocationRecord): Revocation =>
  isObject(record) && 'revocation' in record ? record.revocation : record

/** Throws for a record of another shape, which would otherwise revoke nothing and say nothing. */
function readRevocation(revocation: Revocation): { key: PublicKey; text: string } {
  const { trust_id: id, revoker, revoker_key, revoked_at: time, reason, signature } = { ...revocation }
  const key = readKey(revoker_key)
  const tag = isObject(reason) ? reason.Custom : TAGS.get(reason)
  assertOption(
    key &&
      isIdentityId(revoker) &&
      isCount(time) &&
      [id, tag, signature].every((part) => typeof part === 'string'),
    'each of revocations must be { trust_id, revoker, revoker_key, revoked_at, reason, signature }, as agentic-identity writes it',
  )
  return { key, text: `revoke:${id}:${revoker}:${time}:${tag}` }
}

export function checkRevocations(records: readonly RevocationRecord[]): void {
  assertOption(Array.isArray(records), 'revocations must be a list')
  for (const record of records) readRevocation(unwrap(record))
}

/** The option `revocations`. The list is not copied, so a record that is added to it counts from then on. */
export class Revocations {
  readonly #records: readonly RevocationRecord[]
  readonly #log: Log
  readonly #genuine = new WeakMap<Revocation, Promise<boolean>>()

  constructor(records: readonly RevocationRecord[], log: Log) {
    this.#records = records
    this.#log = log
  }

  /** Refuses if one of `revokers` has signed a revocation of the grant. Anyone else's carries no authority. */
  async check(grantId: string, revokers: readonly string[]): Promise<void> {
    for (const record of this.#records) {
      const revocation = unwrap(record)
      if (revocation?.trust_id !== grantId) continue
      const genuine = this.#genuine.get(revocation) ?? this.#verify(revocation)
      this.#genuine.set(revocation, genuine)
      if ((await genuine) && revokers.includes(revocation.revoker)) revoked()
    }
  }

  async #verify(revocation: Revocation): Promise<boolean> {
    const { key, text } = readRevocation(revocation)
    const { trust_id: grant, revoker, signature } = revocation
    const genuine = (await identityOf(key)) === revoker && (await isSigned(text, signature, key))
    if (!genuine) this.#log('warn', 'ignored a revocation that its revoker did not sign', { grant })
    return genuine
  }
}
