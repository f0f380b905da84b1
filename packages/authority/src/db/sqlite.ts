import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { assertOption } from '@trustlatch/core/internal'
import { type Dialect, SqliteDialect, type SqliteStatement } from 'kysely'
import Database from 'libsql'
import { LRUCache } from 'lru-cache'

const fileIn = (folder = 'trustlatch-data'): string => join(resolve(folder), 'authority.db')

/** SQLite would make the file readable by all, and it holds the signing keys. Its journal gets the same mode. */
function createPrivately(file: string): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
  // Closing a descriptor drops this process's locks on the file, so one that exists is left alone.
  if (!existsSync(file)) closeSync(openSync(file, 'a', 0o600))
}

function connect(file: string): Database.Database {
  const database = new Database(file)
  database.exec('pragma busy_timeout = 5000')
  return database
}

export function sqliteDialect(folder: string | undefined): Dialect {
  const file = fileIn(folder)
  createPrivately(file)
  const database = connect(file)
  // `synchronous = full` flushes each commit before it is acknowledged; `secure_delete` wipes a replaced key.
  for (const pragma of [
    'journal_mode = wal',
    'synchronous = full',
    'foreign_keys = on',
    'secure_delete = on',
  ]) {
    database.exec(`pragma ${pragma}`)
  }
  const statements = new LRUCache<string, SqliteStatement>({
    max: 500,
    // Every transaction here writes, and one that takes the lock late fails at once if another process has it.
    memoMethod: (text) =>
      database.prepare(text === 'begin' ? 'begin immediate' : text) as unknown as SqliteStatement,
  })
  return new SqliteDialect({
    database: {
      prepare: (text) => statements.memo(text),
      get inTransaction() {
        return database.inTransaction
      },
      close() {
        database.exec('pragma wal_checkpoint(truncate)')
        statements.clear()
        database.close()
      },
    },
  })
}

/** Writes a consistent copy of the database in `folder`, which may be in use. */
export function backUp(folder: string | undefined, target: string): void {
  const file = fileIn(folder)
  assertOption(existsSync(file), `there is no database at ${file}. Name its folder with --data`)
  assertOption(!existsSync(target), `${target} exists already. Choose another name`)
  createPrivately(target)
  const database = connect(file)
  try {
    database.prepare('vacuum into ?').run([resolve(target)])
  } finally {
    database.close()
  }
}
