import { randomId } from '@trustlatch/core/internal'
import { findHolder } from './key-holder.js'
import type { Actor, Storage, WritableStorage } from './storage.js'
import type { Db, Tables } from './tables.js'

/** One transaction, which is the only one that writes while it lasts. */
export interface Change extends Storage {
  actor: Actor
  /** Rises in the order of commits. */
  seq: number
  now: number
  /** Adds to the trail, in the same transaction. `detail` must hold no secret. */
  record(
    action: string,
    about: { ownerId?: string; agentId?: string; by?: Actor },
    detail?: object,
  ): Promise<void>
}

export async function readCounter(db: Db, name: Tables['counters']['name']): Promise<number> {
  return (await db.selectFrom('counters').select('value').where('name', '=', name).executeTakeFirstOrThrow())
    .value
}

/** Gives the counter's new value. */
export async function count(db: Db, name: Tables['counters']['name']): Promise<number> {
  const { value } = await db
    .updateTable('counters')
    .set((eb) => ({ value: eb('value', '+', 1) }))
    .where('name', '=', name)
    .returning('value')
    .executeTakeFirstOrThrow()
  return value
}

/**
 * Runs `work` alone among all replicas: the first statement locks one row until the commit, so whatever `work`
 * reads stays true. Changes are rare beside renewals, which take no lock.
 */
export function change<T>(
  { writer, settings }: WritableStorage,
  actor: Actor,
  work: (change: Change) => Promise<T>,
): Promise<T> {
  return writer.transaction().execute(async (trx) => {
    const seq = await count(trx, 'change')
    // The key was checked when the request began. One that is held open must not outlive its key.
    if (actor.keyId) await findHolder({ db: trx, settings }, 'id', actor.keyId)
    await actor.precondition?.({ db: trx, settings })
    const now = Math.floor(settings.now())
    let entries = 0
    const record: Change['record'] = async (
      action,
      { ownerId = null, agentId = null, by = actor },
      detail = {},
    ) => {
      const entry = { at: now, actor: by.id, action, owner_id: ownerId, agent_id: agentId }
      const entrySeq = entries++ === 0 ? seq : await count(trx, 'change')
      await trx
        .insertInto('trail')
        .values({
          ...entry,
          seq: entrySeq,
          key_id: by.keyId ?? null,
          mark: randomId(),
          detail: JSON.stringify(detail),
        })
        .execute()
    }
    return work({ db: trx, settings, actor, seq, now, record })
  })
}
