import { type Expression, type SqlBool, sql } from 'kysely'
import type { Change } from '../db/change.js'

/** Ends the live tokens of the agents that meet `condition`, which is about a row of `agents`. */
export async function retireTokens({ db, seq }: Change, condition: Expression<SqlBool>): Promise<void> {
  const hasIndexAndMatches = sql<SqlBool>`status_index is not null and (${condition})`
  const held = db
    .selectFrom('agents')
    .select(['status_index', sql<number>`cast(${seq} as bigint)`.as('seq')])
    .where(hasIndexAndMatches)
  await db.insertInto('retired_indexes').columns(['idx', 'seq']).expression(held).execute()
  await db.updateTable('agents').set({ status_index: null }).where(hasIndexAndMatches).execute()
}
