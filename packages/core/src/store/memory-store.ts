import { andThen } from '../lib/async.js'
import { hash } from '../lib/hash.js'
import { assertOption, checkKeys, checkTypes } from '../lib/setup.js'
import { isCount } from '../lib/values.js'
import type { Store } from '../types.js'
import { ClaimTable } from './claim-table.js'
import { Quota } from './quota.js'
import { RecordList } from './record-list.js'
import { ValueTable } from './value-table.js'

/** The options of {@link memoryStore}. */
export interface MemoryStoreOptions {
  /** Live nonces in all. Default 2,000,000. */
  maxNonces?: number
  /** Counters and values in all. Default 3,000,000. */
  maxKeys?: number
  /** Entries in each list, at 256 characters on average. A full list drops its oldest. Default 200,000. */
  maxRecords?: number
  /** Milliseconds since the epoch. */
  now?: () => number
}

/** 96 bits. V8 copies a slice this short, where a longer one would keep the whole digest alive. */
const KEY_BYTES = 12

/** 48 bits of a digest, as a number. */
function fingerprint(digest: string): number {
  let value = 0
  for (let index = 0; index < 6; index++) value = value * 256 + digest.charCodeAt(index)
  return value
}

/**
 * A bounded store for one process. A restart forgets its nonces, counters and freezes, and on edge runtimes each
 * isolate has its own.
 *
 * One root agent may hold a fifth of the nonces and of the keys. One that acts for people may hold half of what the
 * others leave.
 */
export function memoryStore(options: MemoryStoreOptions = {}): Store {
  checkKeys(options, ['maxNonces', 'maxKeys', 'maxRecords', 'now'], 'the options of memoryStore')
  checkTypes(options, 'function', ['now'])
  const { maxNonces = 2_000_000, maxKeys = 3_000_000, maxRecords = 200_000, now = () => Date.now() } = options
  assertOption(
    isCount(maxNonces, 1) && isCount(maxKeys, 1) && isCount(maxRecords, 1),
    'maxNonces, maxKeys and maxRecords must be whole numbers above 0',
  )
  const hasPairs = (root: string): boolean => values.hasPairs(root) || claims.hasPairs(root)
  const claims: ClaimTable = new ClaimTable(new Quota('maxNonces', maxNonces, hasPairs))
  const values: ValueTable = new ValueTable(new Quota('maxKeys', maxKeys, hasPairs))
  const lists = new Map<string, RecordList>()

  return {
    // A nonce as parsed may be a slice that holds on to its whole header, so only hashes are kept.
    claim: (group, key, owner, ttlMs) =>
      andThen(hash('sha256', `${group.length}:${group}${key}`, 'binary'), (keyDigest) =>
        andThen(hash('sha256', owner, 'binary'), (ownerDigest) =>
          claims.claim(group, keyDigest.slice(0, KEY_BYTES), fingerprint(ownerDigest), now(), ttlMs),
        ),
      ),
    add: (group, items) => values.add(group, items, now()),
    get: (group, keys) => values.get(group, keys, now),
    set: (group, key, value, ttlMs, write) => values.set(group, key, value, now(), ttlMs, write?.durable),
    count: (group, keys) => values.get(group, keys, now).map((value) => Number(value ?? 0)),
    redeem: (group, mark, items) => values.redeem(group, mark, items, now()),
    record(name, id, value, ttlMs) {
      const list = lists.get(name) ?? new RecordList(maxRecords)
      lists.set(name, list)
      list.record(id, value, now(), ttlMs)
    },
    list: (name, { limit, after }) => lists.get(name)?.page(limit, after, now()) ?? [],
  }
}
