// An agent holds one status index at a time, and all its tokens share it, so renewing costs none. Whatever takes
// a right away retires the index for ever, and the next token gets a new one. No bit is cleared or used again,
// so no old token can come back.

import { refuse } from '@trustlatch/core/extend'
import { type Log, MAX_STATUS_BYTES } from '@trustlatch/core/internal'
import { type Change, count } from '../db/change.js'
import type { WritableStorage } from '../db/storage.js'
import { fail } from '../lib/problem.js'
import { DAY, type Settings } from '../lib/settings.js'
import { loadOwner } from './owners.js'
import { RetiredIndexes } from './retired-indexes.js'
import type { SigningKeys } from './signing-keys.js'

export const MAX_STATUS_SIZE = MAX_STATUS_BYTES * 8
const MIN_STATUS_SIZE = 2 ** 17
const SPARE_INDEXES_A_DAY = 100

const dailyIndexesFor = (agents: number): number => 5 * agents + SPARE_INDEXES_A_DAY

export async function takeIndex(tx: Change, agent: { id: string; owner_id: string }): Promise<void> {
  const { db, now } = tx
  const owner = await db
    .selectFrom('owners')
    .selectAll()
    .where('id', '=', agent.owner_id)
    .executeTakeFirstOrThrow()
  const day = Math.floor(now / DAY)
  const taken = owner.index_day === day ? owner.index_count : 0
  // The list is everyone's, so one owner must not be able to use it up by suspending and resuming.
  // It may have more agents than its maximum, if the admin lowered that. They are counted only when it matters.
  if (
    taken >= dailyIndexesFor(owner.max_agents) &&
    taken >= dailyIndexesFor((await loadOwner(tx, owner.id)).live_agents)
  ) {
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
  readonly retired: RetiredIndexes
  readonly #settings: Settings
  readonly #keys: SigningKeys
  #signed: { name: string; issuer: unknown; list: Promise<string> } | undefined

  constructor(storage: WritableStorage, keys: SigningKeys, log: Log) {
    this.retired = new RetiredIndexes(storage, log)
    this.#settings = storage.settings
    this.#keys = keys
  }

  /** The list as of now, with every change that any replica has acknowledged. */
  async signed(): Promise<string> {
    const settings = this.#settings
    const { indexes, taken } = await this.retired.read()
    // At most half full, so that a copy in an API's cache already has room for the next agents.
    const size = Math.min(Math.max(MIN_STATUS_SIZE, 2 ** Math.ceil(Math.log2(2 * taken))), MAX_STATUS_SIZE)
    const issuer = await this.#keys.issuer(size)
    // Signed anew each second, since an API refuses a list that is older than another replica's.
    const name = `${indexes.size} ${Math.floor(settings.now() / 1000)}`
    if (this.#signed?.name !== name || this.#signed.issuer !== issuer) {
      this.#signed = {
        name,
        issuer,
        list: issuer.statusList(indexes, { ttl: settings.statusLifetime }),
      }
    }
    return this.#signed.list
  }
}
