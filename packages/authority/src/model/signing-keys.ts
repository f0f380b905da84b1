import { setTimeout as sleep } from 'node:timers/promises'
import { describeError, generateKey, type Log, PrivateKey } from '@trustlatch/core/internal'
import { createIssuer, type Issuer } from '@trustlatch/issuer'
import { LRUCache } from 'lru-cache'
import { type Change, change } from '../db/change.js'
import { type Actor, SYSTEM, type WritableStorage } from '../db/storage.js'
import type { Db, SigningKeyRow } from '../db/tables.js'
import { DAY, HOUR } from '../lib/settings.js'
import { isSealed, seal, unseal } from './sealing.js'

/** A key is published this long before it signs: longer than an API keeps a key set, even a stale one. */
const LEAD = 2 * HOUR
/** And this long after: longer than any token lasts, whatever lifetime a replica was started with. */
const TAIL = DAY + HOUR
/** How long a read waits for a rotation that is due, before it carries on with the keys that there are. */
const ROTATION_PATIENCE_MS = 1000

export interface ScheduledKey extends SigningKeyRow {
  state: 'next' | 'signing' | 'retiring' | 'withdrawn'
}

async function readSchedule(db: Db, now: number): Promise<ScheduledKey[]> {
  const rows = await db.selectFrom('signing_keys').selectAll().orderBy('signs_from').execute()
  return rows.map((row, index) => {
    const replacedAt = rows[index + 1]?.signs_from ?? Number.POSITIVE_INFINITY
    // The oldest key signs even for a replica whose clock is behind.
    if (index > 0 && now < row.signs_from) return { ...row, state: 'next' }
    if (now < replacedAt) return { ...row, state: 'signing' }
    return { ...row, state: now < replacedAt + TAIL ? 'retiring' : 'withdrawn' }
  })
}

async function addKey({ db, settings, record }: Change, signsFrom: number): Promise<void> {
  const { privateJwk, publicJwk } = await generateKey()
  const kid = await new PrivateKey(privateJwk).publicKey.thumbprint()
  const stored = {
    public_jwk: JSON.stringify(publicJwk),
    private_jwk: await seal(privateJwk, settings.keySecret),
  }
  await db
    .insertInto('signing_keys')
    .values({ ...stored, kid, signs_from: signsFrom })
    .execute()
  await record('signing_key.added', {}, { kid, signsFrom: new Date(signsFrom).toISOString() })
}

async function withdraw({ db, record }: Change, keys: readonly ScheduledKey[]): Promise<void> {
  for (const { kid } of keys) {
    await db.deleteFrom('signing_keys').where('kid', '=', kid).execute()
    await record('signing_key.withdrawn', {}, { kid })
  }
}

/** The schedule is in the database and is read at each use, so replicas agree without talking to each other. */
export class SigningKeys {
  readonly #storage: WritableStorage
  readonly #log: Log
  readonly #issuers = new LRUCache<string, Issuer>({ max: 8 })
  #rotation: { done: Promise<void>; doneOrLate: Promise<void> } | undefined

  constructor(storage: WritableStorage, log: Log) {
    this.#storage = storage
    this.#log = log
  }

  /** Makes the first key, and stores every key under the current secret. Throws if that cannot open them. */
  async open(): Promise<void> {
    const { db, settings } = this.#storage
    const { keySecret, oldKeySecret } = settings
    const needsResealing = ({ private_jwk: stored }: SigningKeyRow): boolean =>
      oldKeySecret !== undefined || isSealed(stored) !== (keySecret !== undefined)
    const seen = await readSchedule(db, settings.now())
    // This fails at start-up if the configured secrets cannot decrypt a key.
    for (const key of seen) await unseal(key.private_jwk, [keySecret, oldKeySecret])
    if (seen.length === 0) await this.#doWhatIsDue()
    // The write lock is taken only if a key must be resealed, so a replica can start while another one hangs holding
    // the lock.
    if (!seen.some(needsResealing)) return
    await change(this.#storage, SYSTEM, async (tx) => {
      for (const { kid, private_jwk: stored } of (await readSchedule(tx.db, tx.now)).filter(needsResealing)) {
        const resealed = await seal(await unseal(stored, [keySecret, oldKeySecret]), keySecret)
        await tx.db
          .updateTable('signing_keys')
          .set({ private_jwk: resealed })
          .where('kid', '=', kid)
          .execute()
        await tx.record(keySecret ? 'signing_key.encrypted' : 'signing_key.decrypted', {}, { kid })
      }
    })
  }

  /** The published keys, oldest first. It starts a rotation that is due, but does not depend on the write lock. */
  async schedule(): Promise<ScheduledKey[]> {
    const { db, settings } = this.#storage
    const seen = await readSchedule(db, settings.now())
    if (!this.#isDue(seen, settings.now()) && seen[0]?.state !== 'withdrawn') return seen
    if (!this.#rotation) {
      const done = this.#doWhatIsDue()
        .catch((error) =>
          this.#log('error', 'could not rotate the signing key', { error: describeError(error) }),
        )
        .finally(() => {
          this.#rotation = undefined
        })
      this.#rotation = {
        done,
        doneOrLate: Promise.race([done, sleep(ROTATION_PATIENCE_MS, undefined, { ref: false })]),
      }
    }
    await this.#rotation.doneOrLate
    return (await readSchedule(db, settings.now())).filter(({ state }) => state !== 'withdrawn')
  }

  /** Settles once no rotation is under way. */
  async idle(): Promise<void> {
    await this.#rotation?.done
  }

  #isDue(keys: readonly ScheduledKey[], now: number): boolean {
    const newest = keys.at(-1)
    return !newest || now >= newest.signs_from + this.#storage.settings.rotationDays * DAY - LEAD
  }

  #doWhatIsDue(): Promise<void> {
    return change(this.#storage, SYSTEM, async (tx) => {
      const keys = await readSchedule(tx.db, tx.now)
      if (this.#isDue(keys, tx.now)) await addKey(tx, keys.length === 0 ? tx.now : tx.now + LEAD)
      await withdraw(
        tx,
        keys.filter(({ state }) => state === 'withdrawn'),
      )
    })
  }

  /** Brings the next rotation forward. `immediately` withdraws every key, and so ends every token. */
  async rotate(actor: Actor, immediately: boolean): Promise<void> {
    await change(this.#storage, actor, async (tx) => {
      const keys = await readSchedule(tx.db, tx.now)
      if (immediately) await withdraw(tx, keys)
      if (immediately || keys.at(-1)?.state !== 'next') await addKey(tx, immediately ? tx.now : tx.now + LEAD)
    })
  }

  /** An issuer that signs with the current key and publishes all of them. */
  async issuer(statusSize: number): Promise<Issuer> {
    const { issuer, now, keySecret } = this.#storage.settings
    const keys = await this.schedule()
    const name = `${statusSize} ${keys.map(({ kid, state }) => kid + state)}`
    const known = this.#issuers.get(name)
    if (known) return known
    const signer = keys.find(({ state }) => state === 'signing') as ScheduledKey
    const others = keys.filter((key) => key !== signer).map((key) => JSON.parse(key.public_jwk))
    const jwk = await unseal(signer.private_jwk, [keySecret])
    const made = await createIssuer({ issuer, now, statusSize, keys: [jwk, ...others] })
    this.#issuers.set(name, made)
    return made
  }
}
