// A trustlatch `Store` on Durable Objects, so that every isolate sees the same nonces, counters and freezes.
import { DurableObject } from 'cloudflare:workers'

const SWEEP_EVERY_MS = 60_000
const NEVER = Number.MAX_SAFE_INTEGER

/**
 * The state of one root agent. An object runs one piece of code at a time, and each method does all of its reading
 * and writing before it first waits, which makes it atomic.
 */
export class AgentState extends DurableObject {
  #sql = this.ctx.storage.sql

  constructor(ctx, env) {
    super(ctx, env)
    // A change to the rows' meaning needs a new table.
    this.#sql.exec(`
      CREATE TABLE IF NOT EXISTS entries_v1 (key TEXT PRIMARY KEY, value TEXT NOT NULL, expires REAL NOT NULL) WITHOUT ROWID;
      CREATE INDEX IF NOT EXISTS entries_v1_expires ON entries_v1 (expires)`)
  }

  async claim(key, owner, ttlMs) {
    const held = this.#read(`c:${key}`)
    if (held) return held.value === owner
    await this.#write([[`c:${key}`, { value: owner, expires: Date.now() + ttlMs }]])
    return true
  }

  async add(items) {
    const changed = new Map()
    for (const [index, { key, by, max, ttlMs }] of items.entries()) {
      const entry = changed.get(`v:${key}`) ?? this.#read(`v:${key}`)
      const count = Number(entry?.value ?? 0)
      if (by >= 0 && !(by <= max - count)) return index
      if (by === 0 || (by < 0 && !entry)) continue
      const expires = Math.max(entry?.expires ?? 0, by > 0 ? Date.now() + ttlMs : 0)
      changed.set(`v:${key}`, { value: String(Math.max(0, count + by)), expires })
    }
    await this.#write([...changed])
    return -1
  }

  get(keys) {
    return keys.map((key) => this.#read(`v:${key}`)?.value)
  }

  async set(key, value, ttlMs) {
    if (value === undefined) this.#sql.exec('DELETE FROM entries_v1 WHERE key = ?', `v:${key}`)
    else
      await this.#write([[`v:${key}`, { value, expires: ttlMs === undefined ? NEVER : Date.now() + ttlMs }]])
  }

  /** Reads never see an expired row. This only frees its space. */
  async alarm() {
    this.#sql.exec('DELETE FROM entries_v1 WHERE expires <= ?', Date.now())
    await this.#sweepAfter(this.#sql.exec('SELECT min(expires) AS next FROM entries_v1').one().next ?? NEVER)
  }

  #read(key) {
    const query = 'SELECT value, expires FROM entries_v1 WHERE key = ? AND expires > ?'
    return this.#sql.exec(query, key, Date.now()).toArray()[0]
  }

  #write(entries) {
    this.ctx.storage.transactionSync(() => {
      for (const [key, { value, expires }] of entries) {
        this.#sql.exec('INSERT OR REPLACE INTO entries_v1 VALUES (?, ?, ?)', key, value, expires)
      }
    })
    return this.#sweepAfter(Math.min(NEVER, ...entries.map(([, { expires }]) => expires)))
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
    set: (group, key, value, ttlMs) => state(group).set(key, value, ttlMs),
  }
}
