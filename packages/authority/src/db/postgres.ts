import { describeError, type Log } from '@trustlatch/core/internal'
import { type Dialect, PostgresDialect } from 'kysely'
import pg from 'pg'

export function postgresDialect(connectionString: string, size: number, log: Log): Dialect {
  const types = new pg.TypeOverrides()
  // Times and counts, which are all far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number)
  const pool = new pg.Pool({
    connectionString,
    types,
    max: size,
    keepAlive: true,
    // After a failover, connections to the old server may never be closed from its side.
    keepAliveInitialDelayMillis: 10_000,
    maxLifetimeSeconds: 600,
    // Longer than a hung replica can keep the write lock, so that the changes which wait for it then succeed.
    connectionTimeoutMillis: 20_000,
    statement_timeout: 30_000,
    query_timeout: 35_000,
    // A replica that vanishes must not keep the write lock from the others.
    idle_in_transaction_session_timeout: 15_000,
  })
  // An error event that nobody hears ends the process. The query that was under way fails by itself.
  pool.on('connect', (client) => client.on('error', () => {}))
  pool.on('error', (error) => log('warn', 'lost a database connection', { error: describeError(error) }))
  return new PostgresDialect({ pool })
}
