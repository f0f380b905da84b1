import { isThenable, withTimeout } from '../lib/async.js'
import { describeError, type Log } from '../lib/log.js'
import { assertOption } from '../lib/setup.js'
import { isCount } from '../lib/values.js'
import { type Refusal, refuse } from '../refusal.js'
import type { Async, Store } from '../types.js'

export const STORE_TIMEOUT_MS = 1000

/** Wraps a store so that a throw, a slow call or a senseless answer becomes a refusal, and an outage one log line. */
export function boundedStore(store: Store, log: Log): Store {
  assertOption(
    (['claim', 'add', 'get', 'set'] as const).every((method) => typeof store?.[method] === 'function'),
    'store must have claim, add, get and set. Use memoryStore() or redisStore(client)',
  )
  // An outage ends when the method that began it works again, since a full or read-only store still answers `get`.
  let failing: keyof Store | undefined

  function fail(method: keyof Store, error: unknown): Refusal {
    if ((error as { code?: unknown } | undefined)?.code === 'rate_limited') {
      return refuse('rate_limited', 'This agent has used up its share of the API for now. Slow down.', {
        retryAfter: 10,
      })
    }
    if (!failing) log('error', 'the store is unavailable', { error: describeError(error) })
    // Every request calls `get`, so it is the surest to show the end.
    if (!failing || method === 'get') failing = method
    return refuse('store_unavailable', 'This API cannot reach its store. Try again shortly.')
  }

  function accept<T>(method: keyof Store, answer: T, isSound: (answer: T) => boolean): T {
    if (!isSound(answer))
      throw fail(method, new TypeError(`the answer of ${method} does not fit the Store interface`))
    if (failing === method) {
      log('info', 'the store is available again', {})
      failing = undefined
    }
    return answer
  }

  function call<T>(
    method: keyof Store,
    operation: () => Async<T>,
    isSound: (answer: T) => boolean,
  ): Async<T> {
    let answer: Async<T>
    try {
      answer = withTimeout(operation(), STORE_TIMEOUT_MS)
    } catch (error) {
      throw fail(method, error)
    }
    if (!isThenable(answer)) return accept(method, answer, isSound)
    return answer.then(
      (value) => accept(method, value, isSound),
      (error) => Promise.reject(fail(method, error)),
    )
  }

  return {
    claim(group, key, owner, ttlMs) {
      const isSound = (taken: boolean): boolean => typeof taken === 'boolean'
      return call('claim', () => store.claim(group, key, owner, Math.ceil(ttlMs)), isSound)
    },
    add(group, items) {
      const isSound = (index: number): boolean => isCount(index, -1) && index < items.length
      return call('add', () => store.add(group, items), isSound)
    },
    get(group, keys) {
      const isSound = (values: unknown): boolean => Array.isArray(values) && values.length === keys.length
      return call('get', () => store.get(group, keys), isSound)
    },
    set(group, key, value, ttlMs) {
      const isSound = (): boolean => true
      return call('set', () => store.set(group, key, value, ttlMs), isSound)
    },
  }
}
