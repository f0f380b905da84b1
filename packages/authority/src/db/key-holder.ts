import { refuse } from '@trustlatch/core/extend'
import { fail } from '../lib/problem.js'
import type { Actor, Storage } from './storage.js'

export interface KeyHolder {
  actor: Actor & { keyId: string }
  name: string
}

export async function findHolder({ db }: Storage, by: 'id' | 'hash', value: string): Promise<KeyHolder> {
  const key = await db
    .selectFrom('api_keys')
    .leftJoin('owners', 'owners.id', 'api_keys.owner_id')
    .select(['api_keys.id', 'owner_id', 'name', 'suspended'])
    .where(`api_keys.${by}`, '=', value)
    .executeTakeFirst()
  if (!key) throw refuse('credential_invalid', 'The API key is unknown or was deleted.')
  if (key.suspended) throw fail('suspended', 'The admin has suspended this owner.')
  return {
    actor: { role: key.owner_id ? 'owner' : 'admin', id: key.owner_id ?? 'admin', keyId: key.id },
    name: key.name ?? 'Admin',
  }
}
