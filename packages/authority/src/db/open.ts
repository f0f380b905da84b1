import type { Log } from '@trustlatch/core/internal'
import { Kysely } from 'kysely'
import type { Settings } from '../lib/settings.js'
import { migrate } from './migrations.js'
import type { Db, Tables } from './tables.js'

/**
 * The ways into one database. On PostgreSQL each has a pool of its own, so that statements which wait for a hung
 * replica's locks cannot take the connections of those which need no lock. On SQLite they are one connection.
 */
export interface Database {
  /** For reads, and for writes that need no write lock, such as a nonce. */
  general: Db
  /** For changes. */
  writer: Db
  /** Only for reading the signing keys and the status list. */
  documents: Db
  close(): Promise<void>
}

/** Only the driver in use is loaded, so PostgreSQL also works where SQLite has no binary. */
async function connect({ data, databaseUrl }: Settings, log: Log): Promise<Omit<Database, 'close'>> {
  if (!databaseUrl) {
    const db = new Kysely<Tables>({ dialect: (await import('./sqlite.js')).sqliteDialect(data) })
    return { general: db, writer: db, documents: db }
  }
  const { postgresDialect } = await import('./postgres.js')
  const pool = (size: number): Db => new Kysely<Tables>({ dialect: postgresDialect(databaseUrl, size, log) })
  return { general: pool(6), writer: pool(2), documents: pool(2) }
}

export async function openDatabase(settings: Settings, log: Log): Promise<Database> {
  const pools = await connect(settings, log)
  async function close(): Promise<void> {
    for (const db of new Set(Object.values(pools))) await db.destroy()
  }
  try {
    await migrate(pools.writer, settings.databaseUrl ? 'postgres' : 'sqlite')
    return { ...pools, close }
  } catch (error) {
    await close()
    throw error
  }
}
