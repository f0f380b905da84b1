import { type Storage, SYSTEM } from '../context.js'
import { type Change, change } from '../db/change.js'
import { hashSecret, newId, newSecret } from '../secrets.js'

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

/** Stores the configured admin key in place of any other. With neither, makes one and gives it. */
export function ensureAdminKey(storage: Storage): Promise<string | undefined> {
  const { adminKey } = storage.settings
  return change(storage, SYSTEM, async (tx) => {
    const stored = await tx.db
      .selectFrom('api_keys')
      .select('hash')
      .where('owner_id', 'is', null)
      .executeTakeFirst()
    if (stored && (adminKey === undefined || stored.hash === hashSecret(adminKey))) return undefined
    await tx.db.deleteFrom('api_keys').where('owner_id', 'is', null).execute()
    const { apiKey } = await addApiKey(tx, undefined, adminKey)
    return adminKey === undefined ? apiKey : undefined
  })
}
