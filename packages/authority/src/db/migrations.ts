import { assertOption } from '@trustlatch/core/internal'
import { sql } from 'kysely'
import type { Db } from './tables.js'

const PROFILE = `name text not null, scopes text not null, capabilities text not null, listed integer not null,
  daily_cap text, max_depth integer not null`

/** Version n is entry n - 1, in SQL that both databases read. A released entry is never edited: add another. */
const MIGRATIONS: readonly (readonly string[])[] = [
  [
    'create table counters (name text primary key, value bigint not null)',
    "insert into counters values ('change', 0), ('status_index', 0)",
    `create table owners (id text primary key, name text not null, scopes text not null,
      max_agents integer not null, vouched integer not null, suspended integer not null, domain text unique,
      index_count integer not null, index_day integer not null, created_at bigint not null)`,
    `create table api_keys (id text primary key, hash text not null unique, owner_id text references owners,
      created_at bigint not null)`,
    'create index api_keys_by_owner on api_keys (owner_id, id)',
    `create table sessions (hash text primary key, key_id text not null references api_keys on delete cascade,
      expires_at bigint not null)`,
    `create table agents (id text primary key, owner_id text not null references owners, ${PROFILE},
      public_jwk text not null, key_proved integer not null, wallets text not null, certified integer not null,
      status text not null, held integer not null, status_index integer unique, created_at bigint not null)`,
    'create index agents_by_owner on agents (owner_id, id)',
    `create table codes (id text primary key, hash text not null unique, owner_id text not null references owners,
      ${PROFILE}, expires_at bigint not null)`,
    'create index codes_by_owner on codes (owner_id, id)',
    `create table listings (capability text not null, owner_id text not null,
      agent_id text not null references agents, primary key (agent_id, capability))`,
    'create index listings_by_capability on listings (capability, agent_id)',
    'create index listings_by_owner on listings (owner_id, capability, agent_id)',
    'create table retired_indexes (idx integer primary key, seq bigint not null)',
    'create index retired_indexes_by_seq on retired_indexes (seq)',
    `create table challenges (agent_id text primary key references agents, account text not null,
      message text not null, expires_at bigint not null)`,
    `create table endorsements (agent_id text not null references agents, owner_id text not null references owners,
      primary key (agent_id, owner_id))`,
    `create table reports (id text primary key, agent_id text not null references agents,
      owner_id text not null references owners, reporter text not null, summary text not null,
      status text not null, created_at bigint not null)`,
    'create index reports_by_owner on reports (owner_id, status, created_at)',
    'create index reports_by_reporter on reports (reporter, status)',
    `create table signing_keys (kid text primary key, public_jwk text not null, private_jwk text not null,
      signs_from bigint not null)`,
    'create table nonces (hash text primary key, expires_at bigint not null)',
    'create index nonces_by_expiry on nonces (expires_at)',
    `create table trail (seq bigint primary key, at bigint not null, actor text not null, action text not null,
      owner_id text, agent_id text, detail text not null)`,
    'create index trail_by_owner on trail (owner_id, seq)',
    'create index trail_by_agent on trail (agent_id, seq)',
  ],
  [
    'alter table agents add column assigned_level text',
    'alter table agents add column assigned_reason text',
    'alter table owners add column contact text',
    'alter table trail add column key_id text',
    'alter table trail add column mark text',
    'create table settings (name text primary key, value text not null)',
    'create table last_seen (agent_id text primary key, at bigint not null)',
    `create table applications (id text primary key, name text not null, contact text not null,
      public_jwk text not null, key_proved integer not null, address text not null, state text not null,
      owner_id text references owners, created_at bigint not null, expires_at bigint not null)`,
    'create index applications_by_state on applications (state, id)',
    'create index applications_by_key on applications (public_jwk)',
    'create table submissions (hash text primary key, receipt text, expires_at bigint not null)',
    'create index endorsements_by_owner on endorsements (owner_id, agent_id)',
  ],
]

const MIGRATION_LOCK = 0x746c6175

/**
 * Brings the schema up to date, wholly or not at all. Kysely's migrator uses no transaction on SQLite, where a
 * kill would then leave half a schema.
 */
export async function migrate(db: Db, dialect: 'sqlite' | 'postgres'): Promise<void> {
  await db.transaction().execute(async (trx) => {
    if (dialect === 'postgres') await sql`select pg_advisory_xact_lock(${MIGRATION_LOCK})`.execute(trx)
    await sql`create table if not exists migrations (version integer primary key)`.execute(trx)
    const applied = (await trx.selectFrom('migrations').select('version').execute()).length
    assertOption(
      applied <= MIGRATIONS.length,
      `the database has schema ${applied} and this release knows ${MIGRATIONS.length}. Upgrade it, or restore a backup`,
    )
    for (const [index, statements] of [...MIGRATIONS.entries()].slice(applied)) {
      for (const statement of statements) await sql.raw(statement).execute(trx)
      await trx
        .insertInto('migrations')
        .values({ version: index + 1 })
        .execute()
    }
  })
}
