import { assertOption, checkKeys } from '../lib/setup.js'
import { isCount } from '../lib/values.js'
import type { Store, StoreRecord } from '../store/types.js'

export const DEFAULT_LIMIT = 1000
const MAX_LIMIT = 10_000
/** Bounds the work of one call when a list holds many entries that no longer apply. */
const MAX_READS = 100

/** Which part of a list to give. Lists begin with the newest entry. */
export interface PageOptions {
  /** Default 1,000. */
  limit?: number | undefined
  /** The `cursor` of the last entry of the page before. */
  after?: string | undefined
}

type ListingStore = Store & Required<Pick<Store, 'list'>>

/** Throws unless the options are valid and the store can list. */
export function checkPage(store: Store, list: string, options: PageOptions): asserts store is ListingStore {
  checkKeys(options, ['limit', 'after'], `the options of the list of ${list}`)
  const { limit = DEFAULT_LIMIT, after } = options
  assertOption(isCount(limit, 1) && limit <= MAX_LIMIT, `limit must be a whole number from 1 to ${MAX_LIMIT}`)
  assertOption(after === undefined || typeof after === 'string', 'after must be the cursor of an entry')
  assertOption(
    store.list,
    `listing ${list} needs a store with record and list, such as memoryStore() or redisStore()`,
  )
}

/** Reads one page of a list. `read` gives `undefined` for an entry that no longer applies, which is then passed over. */
export async function readPage<T>(
  store: Store,
  list: string,
  options: PageOptions,
  read: (record: StoreRecord) => Promise<T | undefined>,
): Promise<T[]> {
  checkPage(store, list, options)
  const { limit = DEFAULT_LIMIT } = options
  let { after } = options
  const entries: T[] = []
  for (let reads = 0; reads < MAX_READS && entries.length < limit; reads++) {
    const size = reads === 0 ? limit : Math.max(limit, 100)
    const records: StoreRecord[] = await store.list(list, { limit: size, after })
    for (const entry of await Promise.all(records.map(read))) if (entry !== undefined) entries.push(entry)
    if (records.length < size) break
    after = records.at(-1)?.cursor
  }
  return entries.slice(0, limit)
}
