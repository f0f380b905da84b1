import type { Store, VerifierOptions } from '@trustlatch/core'
import { assertOption, checkKeys, checkTypes, createLog } from '@trustlatch/core/internal'
import { type RedisClient, toConnection } from './connection.js'
import { createStore } from './store.js'

export type { RedisClient }

/** The options of {@link redisStore}. */
export interface RedisStoreOptions {
  /**
   * The text that every key starts with. APIs that share a Redis, but should not share limits and freezes, each need
   * their own. The default is `'trustlatch:'`.
   */
  prefix?: string
  /**
   * Is warned about settings that are unsafe in a failover. Without a logger, the warnings go to `process.emitWarning`.
   */
  logger?: VerifierOptions['logger']
}

const storesByClient = new WeakMap<RedisClient, Map<string, Store>>()

/**
 * Makes a store that any number of processes can share. It works on Redis 6 or later and on Valkey, whether alone,
 * under Sentinel or as a cluster. You connect the client, listen to its errors and close it. A failover or an eviction
 * can lose nonces, counters and freezes.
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
