import { type Change, change } from '../db/change.js'
import { type Storage, SYSTEM, type WritableStorage } from '../db/storage.js'
import { hashSecret, newId, newSecret } from '../lib/secrets.js'

export async function addApiKey(
  { db, now, record }: Change,
  ownerId: string | undefined,
  apiKey = newSecret(ownerId ? 'tlo' : 'tla'),
): Promise<{ id: string; apiKey: string }> {
  const id = newId('key', now)
  await db
    .insertInto('api_keys')
    .values({ id, hash: hashSecret(apiKey), owner_id: ownerId ?? null, created_at: now })
    .execute()
  await record(ownerId ? 'api_key.created' : 'admin_key.set', { ownerId }, { keyId: id })
  return { id, apiKey }
}

async function hasAdminKey({ db, settings: { adminKey } }: Storage): Promise<boolean> {
  const stored = await db
    .selectFrom('api_keys')
    .select('hash')
    .where('owner_id', 'is', null)
    .executeTakeFirst()
  return stored !== undefined && (adminKey === undefined || stored.hash === hashSecret(adminKey))
}

/** Stores the configured admin key in place of any other. With neither, makes one and gives it. */
export async function ensureAdminKey(storage: WritableStorage): Promise<string | undefined> {
  const { adminKey } = storage.settings
  // Looking first lets a replica start while another hangs with the write lock.
  if (await hasAdminKey(storage)) return undefined
  return change(storage, SYSTEM, async (tx) => {
    if (await hasAdminKey(tx)) return undefined
    await tx.db.deleteFrom('api_keys').where('owner_id', 'is', null).execute()
    const { apiKey } = await addApiKey(tx, undefined, adminKey)
    return adminKey === undefined ? apiKey : undefined
  })
}
