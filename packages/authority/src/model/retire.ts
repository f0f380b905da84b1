import { sql } from 'kysely'
import type { Change } from '../db/change.js'

/** Ends the live tokens of one agent, or of all of an owner's. */
export async function retireTokens(
  { db, seq }: Change,
  column: 'id' | 'owner_id',
  id: string,
): Promise<void> {
  const held = db
    .selectFrom('agents')
    .select(['status_index', sql<number>`cast(${seq} as bigint)`.as('seq')])
    .where(column, '=', id)
    .where('status_index', 'is not', null)
  await db.insertInto('retired_indexes').columns(['idx', 'seq']).expression(held).execute()
  await db.updateTable('agents').set({ status_index: null }).where(column, '=', id).execute()
}
