import type { Log } from '@trustlatch/core/internal'
import { Kysely } from 'kysely'
import type { Settings } from '../settings.js'
import { migrate } from './migrations.js'
import type { Db, Tables } from './tables.js'

/** Only the driver in use is loaded, so PostgreSQL also works where SQLite has no binary. */
export async function openDatabase({ data, databaseUrl }: Settings, log: Log): Promise<Db> {
  const dialect = databaseUrl
    ? (await import('./postgres.js')).postgresDialect(databaseUrl, log)
    : (await import('./sqlite.js')).sqliteDialect(data)
  const db = new Kysely<Tables>({ dialect })
  try {
    await migrate(db, databaseUrl ? 'postgres' : 'sqlite')
    return db
  } catch (error) {
    await db.destroy()
    throw error
  }
}
