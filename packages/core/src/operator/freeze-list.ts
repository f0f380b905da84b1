// The list of freezes has two parts: those with a record, newest first, and then those that version 0.1 stored, which
// have to be searched for.
import type { Ledger } from '../limits/ledger.js'
import { refuse } from '../refusal.js'
import { KEYS, LISTS } from '../store/keys.js'
import type { Store } from '../store/types.js'
import { type FreezeRecord, parseFreeze } from './freezes.js'
import { checkPage, DEFAULT_LIMIT, type PageOptions, readPage } from './lists.js'

/** Starts the cursor of a legacy freeze, and is followed by its key. */
const LEGACY = 'legacy.'
/** Bounds the search of a store that never reports its end. */
const MAX_SCANS = 1000

/** A freeze that version 0.1 stored. It kept no names, only this digest of them. `unfreeze` lifts it by name. */
export interface LegacyFreeze {
  legacy: true
  key: string
}

/** An entry of `verifier.frozen()`. */
export type Freeze = { cursor: string } & ((FreezeRecord & { legacy?: never }) | LegacyFreeze)

/** The freezes that have a record. Each is checked against its value, which another version may have removed. */
export function listRecordedFreezes(
  store: Store,
  options: PageOptions,
): Promise<(FreezeRecord & { cursor: string })[]> {
  return readPage(store, LISTS.freezes, options, async ({ id: key, value: group, cursor }) => {
    const [value] = await store.get(group, [key])
    const record = value === undefined ? undefined : parseFreeze(value)
    return record && { ...record, cursor }
  })
}

/** A search has no order, so it is always made to its end, and its result is sorted by key. */
export async function findLegacyFreezes(store: Store): Promise<string[]> {
  if (!store.scan) return []
  const keys = new Set<string>()
  let after: string | undefined
  for (let scans = 0; scans < MAX_SCANS; scans++) {
    const { values, next } = await store.scan(KEYS.frozen(''), after)
    for (const { key, value } of values) if (!parseFreeze(value)) keys.add(key)
    if (next === undefined) return [...keys].sort()
    after = next
  }
  throw refuse('store_unavailable', 'The store is too large to search for the freezes of an earlier version.')
}

export async function listFreezes({ store }: Ledger, options: PageOptions): Promise<Freeze[]> {
  checkPage(store, LISTS.freezes, options)
  const { limit = DEFAULT_LIMIT, after = '' } = options
  const isPastRecords = after.startsWith(LEGACY)
  const freezes: Freeze[] = isPastRecords ? [] : await listRecordedFreezes(store, options)
  if (freezes.length === limit) return freezes
  const legacy = (await findLegacyFreezes(store))
    .map((key) => ({ legacy: true as const, key, cursor: LEGACY + key }))
    .filter(({ cursor }) => !isPastRecords || cursor > after)
  return [...freezes, ...legacy].slice(0, limit)
}
