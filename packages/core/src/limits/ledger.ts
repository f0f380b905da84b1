import type { Log } from '../lib/log.js'
import type { Store } from '../store/types.js'

/** The store and the clock that a verifier counts with. */
export interface Ledger {
  /** It is bounded in time, and refuses with `store_unavailable` instead of throwing. */
  store: Store
  /** The store as it was given, which tells whether two verifiers share one. */
  sharedStore: Store
  now(): number
  /** How far clocks may differ, in milliseconds. */
  tolerance: number
  log: Log
}

/** A group of one ledger's store. Counters in the same place can be moved in one atomic step. */
export interface Place {
  ledger: Ledger
  group: string
}

export function isSamePlace(a: Place, b: Place): boolean {
  return a.group === b.group && a.ledger.sharedStore === b.ledger.sharedStore
}

/** Sorts `entries` into one list per place, in the order in which the places first appear. */
export function byPlace<T extends Place>(entries: readonly T[]): [T, ...T[]][] {
  const lists: [T, ...T[]][] = []
  for (const entry of entries) {
    const list = lists.find(([first]) => isSamePlace(first, entry))
    if (list) list.push(entry)
    else lists.push([entry])
  }
  return lists
}
