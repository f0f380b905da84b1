import { isThenable, within } from '../lib/async.js'
import { describeError, type Log } from '../lib/log.js'
import { demand } from '../lib/setup.js'
import { isCount } from '../lib/values.js'
import { type Refusal, refuse } from '../refusal.js'
import type { Async, Store } from '../types.js'

export const STORE_TIMEOUT_MS = 1000

/** Wraps a store so that a throw, a slow call or a senseless answer becomes a refusal, and an outage one log line. */
export function boundedStore(store: Store, log: Log): Store {
  demand(
    (['claim', 'add', 'get', 'set'] as const).every((method) => typeof store?.[method] === 'function'),
    'store must have claim, add, get and set. Use memoryStore() or redisStore(client)',
  )
  let down = false

  function fail(error: unknown): Refusal {
    if ((error as { code?: unknown } | undefined)?.code === 'rate_limited') {
      return refuse('rate_limited', 'This agent has used up its share of the API for now. Slow down.', {
        retryAfter: 10,
      })
    }
    if (!down) log('error', 'the store is unavailable', { error: describeError(error) })
    down = true
    return refuse('store_unavailable', 'This API cannot reach its store. Try again shortly.')
  }

  function accept<T>(answer: T, isSound: (answer: T) => boolean): T {
    if (!isSound(answer)) throw fail(new TypeError('the answer does not fit the Store interface'))
    if (down) log('info', 'the store is available again', {})
    down = false
    return answer
  }

  function call<T>(operation: () => Async<T>, isSound: (answer: T) => boolean): Async<T> {
    let answer: Async<T>
    try {
      answer = within(operation(), STORE_TIMEOUT_MS)
    } catch (error) {
      throw fail(error)
    }
    if (!isThenable(answer)) return accept(answer, isSound)
    return answer.then(
      (value) => accept(value, isSound),
      (error) => Promise.reject(fail(error)),
    )
  }

  return {
    claim: (group, key, owner, ttlMs) =>
      call(
        () => store.claim(group, key, owner, Math.ceil(ttlMs)),
        (taken) => typeof taken === 'boolean',
      ),
    add: (group, items) =>
      call(
        () => store.add(group, items),
        (index) => isCount(index, -1) && index < items.length,
      ),
    get: (group, keys) =>
      call(
        () => store.get(group, keys),
        (values) => Array.isArray(values) && values.length === keys.length,
      ),
    set: (group, key, value, ttlMs) =>
      call(
        () => store.set(group, key, value, ttlMs),
        () => true,
      ),
  }
}
