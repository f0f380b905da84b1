// A trustlatch `Store` on Durable Objects, so that every isolate sees the same nonces, counters and freezes.
import { DurableObject } from 'cloudflare:workers'

const SWEEP_EVERY_MS = 60_000
const NEVER = Number.MAX_SAFE_INTEGER

const expiryOf = (ttlMs) => (ttlMs === undefined ? NEVER : Date.now() + ttlMs)

/**
 * The state of one group, or one list. An object runs one piece of code at a time, and each method does all of its
 * reading and writing before it first waits, which makes it atomic.
 */
export class AgentState extends DurableObject {
  #sql = this.ctx.storage.sql

  constructor(ctx, env) {
    super(ctx, env)
    // A change to the rows' meaning needs a new table.
    this.#sql.exec(`
      CREATE TABLE IF NOT EXISTS entries_v1 (key TEXT PRIMARY KEY, value TEXT NOT NULL, expires REAL NOT NULL) WITHOUT ROWID;
      CREATE INDEX IF NOT EXISTS entries_v1_expires ON entries_v1 (expires);
      CREATE TABLE IF NOT EXISTS records_v1 (
        position INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, value TEXT NOT NULL, expires REAL NOT NULL);
      CREATE INDEX IF NOT EXISTS records_v1_expires ON records_v1 (expires)`)
  }

  async claim(key, owner, ttlMs) {
    const held = this.#read(`c:${key}`)
    if (held) return held.value === owner
    await this.#write([[`c:${key}`, { value: owner, expires: Date.now() + ttlMs }]])
    return true
  }

  async claimUnless(key, owner, ttlMs, blockers) {
    return this.get(blockers).some((value) => value !== undefined) ? undefined : this.claim(key, owner, ttlMs)
  }

  async add(items) {
    const { failed, changed } = this.#plan(items)
    if (failed < 0) await this.#write([...changed])
    return failed
  }

  async redeem(mark, items) {
    if (this.#read(`v:${mark}`)?.value !== '1') return undefined
    const { failed, changed } = this.#plan(items)
    if (failed >= 0) return failed
    const kept = [...changed].map(([key, entry]) => [key, entry.value === '0' ? undefined : entry])
    await this.#write([...kept, [`v:${mark}`, undefined]])
    return -1
  }

  get(keys) {
    return keys.map((key) => this.#read(`v:${key}`)?.value)
  }

  async set(key, value, ttlMs) {
    await this.#write([[`v:${key}`, value === undefined ? undefined : { value, expires: expiryOf(ttlMs) }]])
  }

  /** The id is kept as JSON, since SQLite would make all lone surrogates the same. */
  async record(id, value, ttlMs) {
    if (value === undefined) {
      this.#sql.exec('DELETE FROM records_v1 WHERE id = ?', JSON.stringify(id))
      return
    }
    const insert = 'INSERT OR REPLACE INTO records_v1 (id, value, expires) VALUES (?, ?, ?)'
    this.#sql.exec(insert, JSON.stringify(id), value, expiryOf(ttlMs))
    await this.#sweepAfter(expiryOf(ttlMs))
  }

  list({ limit, after }) {
    const below = after === undefined ? NEVER : Number(after) || 0
    const query = 'SELECT * FROM records_v1 WHERE position < ? AND expires > ? ORDER BY position DESC LIMIT ?'
    const rows = this.#sql.exec(query, below, Date.now(), limit).toArray()
    return rows.map(({ id, value, position }) => ({ id: JSON.parse(id), value, cursor: String(position) }))
  }

  /** Reads never see an expired row. This only frees its space. */
  async alarm() {
    for (const table of ['entries_v1', 'records_v1']) {
      this.#sql.exec(`DELETE FROM ${table} WHERE expires <= ?`, Date.now())
      await this.#sweepAfter(this.#sql.exec(`SELECT min(expires) AS next FROM ${table}`).one().next ?? NEVER)
    }
  }

  /** The counters as the items would leave them, or the index of the first item that does not fit. */
  #plan(items) {
    const changed = new Map()
    for (const [index, { key, by, max, ttlMs }] of items.entries()) {
      const entry = changed.get(`v:${key}`) ?? this.#read(`v:${key}`)
      const count = Number(entry?.value ?? 0)
      if (by >= 0 && !(by <= max - count)) return { failed: index }
      if (by === 0 || (by < 0 && !entry)) continue
      const expires = Math.max(entry?.expires ?? 0, by > 0 ? Date.now() + ttlMs : 0)
      changed.set(`v:${key}`, { value: String(Math.max(0, count + by)), expires })
    }
    return { failed: -1, changed }
  }

  #read(key) {
    const query = 'SELECT value, expires FROM entries_v1 WHERE key = ? AND expires > ?'
    return this.#sql.exec(query, key, Date.now()).toArray()[0]
  }

  /** An entry that is `undefined` is deleted. */
  #write(entries) {
    this.ctx.storage.transactionSync(() => {
      for (const [key, entry] of entries) {
        if (entry)
          this.#sql.exec(
            'INSERT OR REPLACE INTO entries_v1 VALUES (?, ?, ?)',
            key,
            entry.value,
            entry.expires,
          )
        else this.#sql.exec('DELETE FROM entries_v1 WHERE key = ?', key)
      }
    })
    return this.#sweepAfter(Math.min(NEVER, ...entries.map(([, entry]) => entry?.expires ?? NEVER)))
  }

  async #sweepAfter(expires) {
    if (expires >= NEVER) return
    // An alarm cannot be set centuries ahead.
    const due = Math.min(expires, Date.now() + 365 * 86_400_000) + SWEEP_EVERY_MS
    const planned = await this.ctx.storage.getAlarm()
    if (planned === null || due < planned) await this.ctx.storage.setAlarm(due)
  }
}

/** `namespace` is the binding of {@link AgentState}. */
export function durableStore(namespace) {
  // A stub belongs to the request that made it, so each call gets its own.
  const state = (group) => namespace.get(namespace.idFromName(group))
  return {
    claim: (group, key, owner, ttlMs) => state(group).claim(key, owner, ttlMs),
    add: (group, items) => state(group).add(items),
    get: (group, keys) => state(group).get(keys),
    // Every write is durable: an object holds back its answer until the write is stored.
    set: (group, key, value, ttlMs) => state(group).set(key, value, ttlMs),
    count: async (group, keys) => (await state(group).get(keys)).map((value) => Number(value ?? 0)),
    redeem: (group, mark, items) => state(group).redeem(mark, items),
    claimUnless: (group, key, owner, ttlMs, blockers) =>
      state(group).claimUnless(key, owner, ttlMs, blockers),
    record: (list, id, value, ttlMs) => state(`list:${list}`).record(id, value, ttlMs),
    list: (list, page) => state(`list:${list}`).list(page),
  }
}
