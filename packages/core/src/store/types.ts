import type { Async } from '../lib/async.js'

/** One counter's part in {@link Store.add}. */
export interface StoreItem {
  key: string
  /** Above zero it must fit under `max`, and so must zero. Below zero it always succeeds, and stops at 0. */
  by: number
  max: number
  /** How much longer the counter must live. A store may count it from the first change, or anew from each. */
  ttlMs: number
}

/** How {@link Store.set} should treat a write. A store that ignores this still works. */
export interface WriteOptions {
  /**
   * The write is an operator's decision, such as a freeze. The store should take it even when it is full, and should
   * answer only once a replica has it too, where there is one.
   */
  durable?: boolean
}

/** One entry of a list, as {@link Store.list} gives it. */
export interface StoreRecord {
  id: string
  value: string
  /** Pass it as `after` to get the entries that are older than this one, even if this one has gone since. */
  cursor: string
}

/** What one call of {@link Store.scan} found. */
export interface ScanPage {
  /** In no order. It may be empty although more follow, and a value may come up in more than one page. */
  values: { group: string; key: string; value: string }[]
  /** Pass it as `after` to go on. It is absent once the whole store has been searched. */
  next?: string
}

/**
 * The state that verifiers share: nonces, counters, approvals and freezes. Only the first four methods are required.
 * `checkStore` from `trustlatch/testing` tests an implementation.
 *
 * A `group` stands for one root agent, one person, or one pair of both. It is the unit of quota, and one call never
 * spans two. The pairs of one agent have groups of the form `<the agent's group>~<digest>`.
 *
 * Throw `{ code: 'rate_limited' }` for a 429. Any other throw gives a 503.
 */
export interface Store {
  /** Takes `key` for `ttlMs`, atomically. True if it was free, or is already held by `owner`. */
  claim(group: string, key: string, owner: string, ttlMs: number): Async<boolean>
  /** Moves every counter or none. Gives -1, or the index of the first that would pass its `max`. */
  add(group: string, items: StoreItem[]): Async<number>
  /** Reads what `set` wrote. */
  get(group: string, keys: string[]): Async<(string | undefined)[]>
  /** Without `ttlMs` the value stays. `undefined` deletes it. */
  set(
    group: string,
    key: string,
    value: string | undefined,
    ttlMs?: number,
    options?: WriteOptions,
  ): Async<void>

  /** Reads counters, with 0 for one that does not exist. `verifier.usage` and a refusal's `remaining` need it. */
  count?(group: string, keys: string[]): Async<number[]>
  /**
   * Does what `add` does, but only if the counter `mark` is exactly 1. Otherwise it changes nothing and gives
   * `undefined`. When the items fit, the same atomic step deletes `mark`, and each counter that they bring down to 0.
   * It is how a reservation is returned exactly once, so it should work even when the store is full. Without this
   * method, a returned spend leaves a key behind until its day ends.
   */
  redeem?(group: string, mark: string, items: StoreItem[]): Async<number | undefined>
  /**
   * Does what `claim` does, unless one of the values `blockers` is set. Then it writes nothing and gives `undefined`.
   * It saves each signed request a round trip.
   */
  claimUnless?(
    group: string,
    key: string,
    owner: string,
    ttlMs: number,
    blockers: string[],
  ): Async<boolean | undefined>
  /**
   * Puts an entry at the front of a list, in place of any with the same `id`. `undefined` removes it. Without `ttlMs`
   * it stays. Lists belong to no group. They are how an operator finds approvals, freezes and recent callers.
   */
  record?(list: string, id: string, value: string | undefined, ttlMs?: number): Async<void>
  /** Up to `limit` entries of a list, newest first. Fewer than `limit` means that there are no more. */
  list?(list: string, page: { limit: number; after?: string | undefined }): Async<StoreRecord[]>
  /**
   * Searches all groups for the values whose key begins with `start`, doing a bounded part of the work in each call.
   * It finds the freezes that an earlier version stored without a list, so only a store that outlives an upgrade needs
   * it. It throws `{ code: 'scan_forbidden' }` if it lacks a permission, which the message names.
   */
  scan?(start: string, after?: string): Async<ScanPage>
}
