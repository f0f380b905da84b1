// An agent holds one status index at a time, and all its tokens share it, so renewing costs none. Whatever takes
// a right away retires the index for ever, and the next token gets a new one. No bit is cleared or used again,
// so no old token can come back.
import { MAX_STATUS_BYTES, refuse } from '@trustlatch/core/internal'
import type { Storage } from '../context.js'
import { type Change, count } from '../db/change.js'
import { fail } from '../problem.js'
import { DAY } from '../settings.js'
import { loadOwner } from './owners.js'
import type { SigningKeys } from './signing-keys.js'

export const MAX_STATUS_SIZE = MAX_STATUS_BYTES * 8
const MIN_STATUS_SIZE = 2 ** 17
const SPARE_INDEXES_A_DAY = 100

export async function takeIndex(tx: Change, agent: { id: string; owner_id: string }): Promise<void> {
  const { db, now } = tx
  const owner = await loadOwner(tx, agent.owner_id)
  const day = Math.floor(now / DAY)
  const taken = owner.index_day === day ? owner.index_count : 0
  // The list is everyone's, so one owner must not be able to use it up by suspending and resuming.
  if (taken >= 5 * owner.max_agents + SPARE_INDEXES_A_DAY) {
    throw refuse('rate_limited', "This owner's agents had their tokens withdrawn too often today.", {
      retryAfter: ((day + 1) * DAY - now) / 1000,
    })
  }
  const index = (await count(db, 'status_index')) - 1
  if (index >= MAX_STATUS_SIZE) throw fail('unavailable', 'The status list is full.')
  await db
    .updateTable('owners')
    .set({ index_day: day, index_count: taken + 1 })
    .where('id', '=', owner.id)
    .execute()
  await db.updateTable('agents').set({ status_index: index }).where('id', '=', agent.id).execute()
}

export class StatusList {
  readonly #storage: Storage
  readonly #keys: SigningKeys
  readonly #retired = new Set<number>()
  #seq = 0
  #signed: { name: string; issuer: unknown; list: Promise<string> } | undefined

  constructor(storage: Storage, keys: SigningKeys) {
    this.#storage = storage
    this.#keys = keys
  }

  /** The list as of now, with every change that any replica has acknowledged. */
  async signed(): Promise<string> {
    const { db, settings } = this.#storage
    for (const { idx, seq } of await db
      .selectFrom('retired_indexes')
      .selectAll()
      .where('seq', '>', this.#seq)
      .execute()) {
      this.#retired.add(idx)
      this.#seq = Math.max(this.#seq, seq)
    }
    const { value: taken } = await db
      .selectFrom('counters')
      .select('value')
      .where('name', '=', 'status_index')
      .executeTakeFirstOrThrow()
    // At most half full, so that a copy in an API's cache already has room for the next agents.
    const size = Math.min(Math.max(MIN_STATUS_SIZE, 2 ** Math.ceil(Math.log2(2 * taken))), MAX_STATUS_SIZE)
    const issuer = await this.#keys.issuer(size)
    // Signed anew each second, since an API refuses a list that is older than another replica's.
    const name = `${this.#seq} ${Math.floor(settings.now() / 1000)}`
    if (this.#signed?.name !== name || this.#signed.issuer !== issuer) {
      this.#signed = {
        name,
        issuer,
        list: issuer.statusList(this.#retired, { ttl: settings.statusLifetime }),
      }
    }
    return this.#signed.list
  }
}
