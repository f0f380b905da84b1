import type { Store, VerifierOptions } from '@trustlatch/core'
import { assertOption, checkKeys, checkTypes, createLog } from '@trustlatch/core/internal'
import { type RedisClient, toConnection } from './connection.js'
import { createStore } from './store.js'

export type { RedisClient }

export interface RedisStoreOptions {
  /** Starts the name of every key. APIs that share a Redis but not their limits need one each. Default `'trustlatch:'`. */
  prefix?: string
  /** Hears of settings that are unsafe in a failover. Without it they become warnings of the process. */
  logger?: VerifierOptions['logger']
}

const storesByClient = new WeakMap<RedisClient, Map<string, Store>>()

/**
 * A store that any number of processes share, on Redis 6 or later or Valkey, alone, under Sentinel or as a cluster. The client stays
 * yours to connect, to listen to for errors and to close. A failover or an eviction can lose nonces, counters and
 * freezes.
 *
 * ```ts
 * const store = redisStore(await createClient({ url }).on('error', console.error).connect())
 * ```
 */
export function redisStore(client: RedisClient, options: RedisStoreOptions = {}): Store {
  const connection = toConnection(client)
  checkKeys(options, ['prefix', 'logger'], 'the options of redisStore')
  checkTypes(options, 'string', ['prefix'])
  const { prefix = 'trustlatch:', logger } = options
  assertOption(
    !/[{}]/.test(prefix),
    'prefix must have no braces, since the store sets the hash tag of each key',
  )
  assertOption(
    logger === undefined || typeof logger?.warn === 'function',
    'logger must have warn, as a pino logger does',
  )
  const warn = (message: string): void =>
    logger ? createLog(logger)('warn', message, {}) : process.emitWarning(message, 'TrustlatchWarning')

  // Stacked verifiers count a request once only if they hold the very same store.
  const stores = storesByClient.get(client) ?? new Map<string, Store>()
  const store = stores.get(prefix) ?? createStore(connection, prefix, warn)
  storesByClient.set(client, stores.set(prefix, store))
  return store
}
