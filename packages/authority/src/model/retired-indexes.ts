import { describeError, type Log } from '@trustlatch/core/internal'
import { type Change, change, readCounter } from '../db/change.js'
import { SYSTEM, type WritableStorage } from '../db/storage.js'
import type { TrailRow } from '../db/tables.js'

const ROWS_PER_STATEMENT = 500

/** An entry of the trail. While the database still has it, it also has every change that came before it. */
type Checkpoint = Pick<TrailRow, 'seq' | 'at' | 'mark'>

export interface RetiredSnapshot {
  indexes: ReadonlySet<number>
  /** How many indexes have been given out. */
  taken: number
}

/**
 * This replica's copy of the retired status indexes, which it keeps up by reading only what is new.
 *
 * A failover to a standby that lacks the last commits sets the database back, and change numbers are then used a
 * second time. The copy notices that its checkpoint is gone, and reads everything again. It also writes back what
 * it knows and the database has lost: indexes that were retired, and indexes that are in tokens but no longer
 * belong to an agent, which no revocation could reach.
 */
export class RetiredIndexes {
  readonly #storage: WritableStorage
  readonly #log: Log
  /** It only grows. */
  readonly #indexes = new Set<number>()
  /** Those of `#indexes` that the database is yet to learn of again. */
  readonly #lost = new Set<number>()
  #checkpoint: Checkpoint | undefined
  #taken = 0
  #restoring: Promise<void> | undefined

  constructor(storage: WritableStorage, log: Log) {
    this.#storage = storage
    this.#log = log
  }

  /** Every index that any replica has retired so far. It never waits for the write lock. */
  async read(): Promise<RetiredSnapshot> {
    const { db } = this.#storage
    const [checkpoint, takenBefore] = [this.#checkpoint, this.#taken]
    const entries = db.selectFrom('trail').select(['seq', 'at', 'mark'])
    const newest = await entries.orderBy('seq', 'desc').limit(1).executeTakeFirst()
    await this.#readAfter(checkpoint?.seq ?? 0)
    if (checkpoint) {
      const found = await entries.where('seq', '=', checkpoint.seq).executeTakeFirst()
      if (found?.at !== checkpoint.at || found.mark !== checkpoint.mark) await this.#readAgain()
    }
    this.#checkpoint = newest
    this.#compareCounter(takenBefore, await readCounter(db, 'status_index'))
    if (this.#lost.size > 0) this.#restoreInBackground()
    return { indexes: this.#indexes, taken: this.#taken }
  }

  /** Remembers that a token with this index was signed. */
  noteIssued(index: number): void {
    this.#taken = Math.max(this.#taken, index + 1)
  }

  /** Writes back what the database has lost. It runs before an index is given out, so that none is given twice. */
  async restore(tx: Change): Promise<void> {
    const { db, seq } = tx
    const takenBefore = this.#taken
    const stored = await readCounter(db, 'status_index')
    this.#compareCounter(takenBefore, stored)
    const lost = [...this.#lost]
    let restored = 0
    for (let start = 0; start < lost.length; start += ROWS_PER_STATEMENT) {
      const batch = lost.slice(start, start + ROWS_PER_STATEMENT)
      const { numInsertedOrUpdatedRows } = await db
        .insertInto('retired_indexes')
        .values(batch.map((idx) => ({ idx, seq })))
        .onConflict((conflict) => conflict.doNothing())
        .executeTakeFirstOrThrow()
      restored += Number(numInsertedOrUpdatedRows)
      await db.updateTable('agents').set({ status_index: null }).where('status_index', 'in', batch).execute()
    }
    if (stored < takenBefore) {
      await db
        .updateTable('counters')
        .set({ value: takenBefore })
        .where('name', '=', 'status_index')
        .execute()
    }
    if (restored > 0) await tx.record('database.lost_changes', { by: SYSTEM }, { tokensEnded: restored })
  }

  /** Settles once no write-back is under way. */
  async idle(): Promise<void> {
    await this.#restoring
  }

  async #readAfter(seq: number): Promise<number[]> {
    const rows = await this.#storage.db
      .selectFrom('retired_indexes')
      .select('idx')
      .where('seq', '>', seq)
      .execute()
    const indexes = rows.map(({ idx }) => idx)
    for (const index of indexes) {
      this.#indexes.add(index)
      this.#lost.delete(index)
    }
    return indexes
  }

  async #readAgain(): Promise<void> {
    this.#log('warn', 'the database has lost recent changes, as after a failover. Repeat them', {})
    const known = [...this.#indexes]
    const stored = new Set(await this.#readAfter(0))
    for (const index of known) if (!stored.has(index)) this.#lost.add(index)
  }

  /** `known` must be from before `stored` was read, or a concurrent enrolment would look like a loss. */
  #compareCounter(known: number, stored: number): void {
    for (let index = stored; index < known; index++) {
      this.#indexes.add(index)
      this.#lost.add(index)
    }
    this.#taken = Math.max(this.#taken, stored)
  }

  #restoreInBackground(): void {
    if (this.#restoring) return
    const lost = [...this.#lost]
    this.#restoring = change(this.#storage, SYSTEM, (tx) => this.restore(tx))
      .then(() => {
        for (const index of lost) this.#lost.delete(index)
      })
      .catch((error) =>
        this.#log('error', 'could not restore lost revocations', { error: describeError(error) }),
      )
      .finally(() => {
        this.#restoring = undefined
      })
  }
}
