import type { Store } from '@trustlatch/core'
import { assertOption, checkKeys, checkTypes, randomId } from '@trustlatch/core/internal'
import { type RedisClient, toConnection } from './connection.js'
import { keyName } from './key-names.js'
import { ScriptRunner } from './script-runner.js'
import { ADD, CLAIM, GET, SET } from './scripts.js'

export type { RedisClient }

export interface RedisStoreOptions {
  /** Starts the name of every key. APIs that share a Redis but not their limits need one each. Default `'trustlatch:'`. */
  prefix?: string
}

const storesByClient = new WeakMap<RedisClient, Map<string, Store>>()

/** Whole milliseconds that Redis accepts, so that no script fails between two writes. */
function lifetime(ttlMs: number): string {
  return ttlMs > 0 ? String(Math.min(Math.ceil(ttlMs), Number.MAX_SAFE_INTEGER)) : '0'
}

function createStore(runner: ScriptRunner, prefix: string): Store {
  return {
    async claim(group, key, owner, ttlMs) {
      const taken = await runner.run(CLAIM, [keyName(prefix, group, 'c', key)], [owner, lifetime(ttlMs)])
      return Number(taken) === 1
    },
    async add(group, items) {
      if (items.length === 0) return -1
      const counters = items.map(({ key }) => keyName(prefix, group, 'v', key))
      const args = items.flatMap(({ by, max, ttlMs }) => [String(by), String(max), lifetime(ttlMs)])
      return Number(await runner.run(ADD, [...counters, keyName(prefix, group, 'r', randomId())], args))
    },
    async get(group, keys) {
      if (keys.length === 0) return []
      const names = keys.map((key) => keyName(prefix, group, 'v', key))
      // A client may be set up to give buffers.
      const values = (await runner.run(GET, names, [])) as (string | Buffer | null)[]
      return values.map((value) => value?.toString())
    },
    async set(group, key, value, ttlMs) {
      const args = value === undefined ? [] : ttlMs === undefined ? [value] : [value, lifetime(ttlMs)]
      await runner.run(SET, [keyName(prefix, group, 'v', key)], args)
    },
  }
}

/**
 * A store that any number of processes share, on Redis 6 or later or Valkey, alone or as a cluster. The client stays
 * yours to connect, to listen to for errors and to close. A failover or an eviction can lose nonces, counters and
 * freezes.
 *
 * ```ts
 * const store = redisStore(await createClient({ url }).on('error', console.error).connect())
 * ```
 */
export function redisStore(client: RedisClient, options: RedisStoreOptions = {}): Store {
  const connection = toConnection(client)
  checkKeys(options, ['prefix'], 'the options of redisStore')
  checkTypes(options, 'string', ['prefix'])
  const { prefix = 'trustlatch:' } = options
  assertOption(
    !/[{}]/.test(prefix),
    'prefix must have no braces, since the store sets the hash tag of each key',
  )

  // Stacked verifiers count a request once only if they hold the very same store.
  const stores = storesByClient.get(client) ?? new Map<string, Store>()
  const store = stores.get(prefix) ?? createStore(new ScriptRunner(connection), prefix)
  storesByClient.set(client, stores.set(prefix, store))
  return store
}
