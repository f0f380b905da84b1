import type { FormatContext } from './extension.js'
import { createCallbackRunner } from './lib/callbacks.js'
import { createLog } from './lib/log.js'
import { assertOption, checkKeys, checkTypes } from './lib/setup.js'
import { isCount, isFiniteNumber } from './lib/values.js'
import type { CacheOptions, VerifierOptions } from './options.js'
import { createWarn } from './setup-warnings.js'
import { boundedStore } from './store/bounded-store.js'
import { memoryStore } from './store/memory-store.js'
import type { Store } from './types.js'

const CACHE_DEFAULTS: Required<CacheOptions> = {
  keysMaxAge: 300,
  keysStale: 3600,
  statusMaxAge: 60,
  statusStale: 300,
  cooldown: 10,
  timeout: 5,
}

const DEFAULT_CACHE_BYTES = 96 * 1024 * 1024
/** A smaller number was most likely meant as a count of tokens or of megabytes. */
const MIN_CACHE_BYTES = 1024 * 1024
/** Beyond this, a cache could have more entries than a `Map` can hold. */
const MAX_CACHE_BYTES = 2048 * 1024 * 1024

let processStore: Store | undefined

/** In milliseconds. */
function readCache(cache: CacheOptions = {}): Required<CacheOptions> {
  checkKeys(cache, Object.keys(CACHE_DEFAULTS), 'cache')
  const entries = Object.entries(CACHE_DEFAULTS).map(([name, fallback]) => {
    const seconds = cache[name as keyof CacheOptions] ?? fallback
    assertOption(isFiniteNumber(seconds) && seconds >= 0, `cache.${name} must be a number of seconds`)
    assertOption(
      name !== 'timeout' || (seconds > 0 && seconds <= 300),
      'cache.timeout must be above 0 and at most 300 seconds',
    )
    return [name, seconds * 1000]
  })
  return Object.fromEntries(entries)
}

/** Checks the options of clock, network, log and store, and fills in their defaults. */
export function createFormatContext(
  options: Pick<
    VerifierOptions,
    'cache' | 'clockTolerance' | 'fetch' | 'logger' | 'maxCacheBytes' | 'now' | 'store'
  >,
): FormatContext {
  checkTypes(options, 'function', ['fetch', 'now'])
  const { logger, clockTolerance = 5, maxCacheBytes = DEFAULT_CACHE_BYTES, store } = options
  assertOption(
    logger === undefined ||
      (['info', 'warn', 'error'] as const).every((level) => typeof logger?.[level] === 'function'),
    'logger must have info, warn and error, as a pino logger does',
  )
  assertOption(
    isFiniteNumber(clockTolerance) && clockTolerance >= 0,
    'clockTolerance must be a number of seconds',
  )
  assertOption(
    isCount(maxCacheBytes, MIN_CACHE_BYTES) && maxCacheBytes <= MAX_CACHE_BYTES,
    'maxCacheBytes must be a whole number of bytes from 1 MiB to 2 GiB, such as 256 * 1024 * 1024',
  )
  const log = createLog(logger)
  const cache = readCache(options.cache)
  if (store === undefined) processStore ??= memoryStore()
  const sharedStore = (store === undefined ? processStore : store) as Store
  return {
    ...cache,
    // Looked up at each call, so that a test's fake clock or a tracer's wrapper is seen.
    fetch: options.fetch ?? ((...args) => fetch(...args)),
    now: options.now ?? (() => Date.now()),
    tolerance: clockTolerance * 1000,
    maxCacheBytes,
    sharedStore,
    store: boundedStore(sharedStore, log),
    call: createCallbackRunner(log, cache.timeout),
    log,
    warn: createWarn(logger),
  }
}
