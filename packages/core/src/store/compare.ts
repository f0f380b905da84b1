import { andThen } from '../lib/async.js'
import type { Async, Store, StoreItem } from '../types.js'

/** It can never be added, so a call that ends with it moves nothing. */
const STOP: StoreItem = { key: 'stop', by: 1, max: 0, ttlMs: 1000 }

/**
 * The index of the first counter that is above its `max` already, or -1. It moves none. A user's store may let any
 * `by: 0` pass, and its `get` need not read counters, so this relies on neither.
 */
export function firstAbove(
  store: Store,
  group: string,
  items: readonly Omit<StoreItem, 'by'>[],
): Async<number> {
  const probes = items.map(({ key, max, ttlMs }) => ({ key, by: 1, max: max + 1, ttlMs: Math.ceil(ttlMs) }))
  return andThen(store.add(group, [...probes, STOP]), (index) => (index < items.length ? index : -1))
}
