import { generateKey, PrivateKey } from '@trustlatch/core/internal'
import { createIssuer, type Issuer } from '@trustlatch/issuer'
import { LRUCache } from 'lru-cache'
import { type Actor, type Storage, SYSTEM } from '../context.js'
import { type Change, change } from '../db/change.js'
import type { Db, SigningKeyRow } from '../db/tables.js'
import { DAY, HOUR } from '../settings.js'
import { isSealed, seal, unseal } from './sealing.js'

/** A key is published this long before it signs: longer than an API keeps a key set, even a stale one. */
const LEAD = 2 * HOUR
/** And this long after: longer than any token lasts, whatever lifetime a replica was started with. */
const TAIL = DAY + HOUR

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
  readonly #storage: Storage
  readonly #issuers = new LRUCache<string, Issuer>({ max: 8 })

  constructor(storage: Storage) {
    this.#storage = storage
  }

  /** Stores every key under the current secret, or throws if that cannot open them. */
  async open(): Promise<void> {
    await change(this.#storage, SYSTEM, async ({ db, settings, now, record }) => {
      const { keySecret, oldKeySecret } = settings
      for (const { kid, private_jwk: stored } of await readSchedule(db, now)) {
        const jwk = await unseal(stored, [keySecret, oldKeySecret])
        if (oldKeySecret === undefined && isSealed(stored) === (keySecret !== undefined)) continue
        const resealed = await seal(jwk, keySecret)
        await db.updateTable('signing_keys').set({ private_jwk: resealed }).where('kid', '=', kid).execute()
        await record(keySecret ? 'signing_key.encrypted' : 'signing_key.decrypted', {}, { kid })
      }
    })
    await this.schedule()
  }

  /** The published keys, oldest first, once whatever was due has been done. */
  async schedule(): Promise<ScheduledKey[]> {
    const { db, settings } = this.#storage
    const isDue = (keys: ScheduledKey[], now: number): boolean =>
      now >= (keys.at(-1)?.signs_from ?? Number.NEGATIVE_INFINITY) + settings.rotationDays * DAY - LEAD
    const seen = await readSchedule(db, settings.now())
    if (!isDue(seen, settings.now()) && seen[0]?.state !== 'withdrawn') return seen
    return change(this.#storage, SYSTEM, async (tx) => {
      const keys = await readSchedule(tx.db, tx.now)
      if (isDue(keys, tx.now)) await addKey(tx, keys.length === 0 ? tx.now : tx.now + LEAD)
      await withdraw(
        tx,
        keys.filter(({ state }) => state === 'withdrawn'),
      )
      return readSchedule(tx.db, tx.now)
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
