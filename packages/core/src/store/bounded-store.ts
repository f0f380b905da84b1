import { isThenable, withTimeout } from '../lib/async.js'
import { describeError, type Log } from '../lib/log.js'
import { assertOption } from '../lib/setup.js'
import { isCount, isObject } from '../lib/values.js'
import { type Refusal, refuse } from '../refusal.js'
import type { Async, Store } from '../types.js'

export const STORE_TIMEOUT_MS = 1000
/** An operator can wait longer than a request, and a durable write has to reach a replica. */
const OPERATOR_TIMEOUT_MS = 3000

type AnswerTest = (answer: unknown) => boolean

const isAnything: AnswerTest = () => true
const isBoolean: AnswerTest = (answer) => typeof answer === 'boolean'
const orUndefined =
  (isSound: AnswerTest): AnswerTest =>
  (answer) =>
    answer === undefined || isSound(answer)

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
    // A list that cannot be read is the operator's problem alone, and no outage.
    if (method === 'list' || method === 'scan')
      return refuse('store_unavailable', `The store cannot list: ${describeError(error)}`)
    if (!failing) log('error', 'the store is unavailable', { error: describeError(error) })
    // Every request calls one of these two, so they are the surest to show the end.
    if (!failing || method === 'get' || method === 'claimUnless') failing = method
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
    isSound: AnswerTest,
    timeoutMs = STORE_TIMEOUT_MS,
  ): Async<T> {
    let answer: Async<T>
    try {
      answer = withTimeout(operation(), timeoutMs)
    } catch (error) {
      throw fail(method, error)
    }
    if (!isThenable(answer)) return accept(method, answer, isSound)
    return answer.then(
      (value) => accept(method, value, isSound),
      (error) => Promise.reject(fail(method, error)),
    )
  }

  const isIndexOf =
    (items: readonly unknown[]) =>
    (index: unknown): boolean =>
      isCount(index, -1) && index < items.length
  const isOnePer =
    (keys: readonly unknown[]) =>
    (values: unknown): boolean =>
      Array.isArray(values) && values.length === keys.length

  const bounded: Store = {
    claim: (group, key, owner, ttlMs) =>
      call('claim', () => store.claim(group, key, owner, Math.ceil(ttlMs)), isBoolean),
    add: (group, items) => call('add', () => store.add(group, items), isIndexOf(items)),
    get: (group, keys) => call('get', () => store.get(group, keys), isOnePer(keys)),
    set: (group, key, value, ttlMs, options) =>
      options?.durable
        ? call('set', () => store.set(group, key, value, ttlMs, options), isAnything, OPERATOR_TIMEOUT_MS)
        : call('set', () => store.set(group, key, value, ttlMs), isAnything),
  }

  const full = store as Required<Store>
  if (store.count)
    bounded.count = (group, keys) => call('count', () => full.count(group, keys), isOnePer(keys))
  if (store.redeem) {
    bounded.redeem = (group, mark, items) =>
      call('redeem', () => full.redeem(group, mark, items), orUndefined(isIndexOf(items)))
  }
  if (store.claimUnless) {
    bounded.claimUnless = (group, key, owner, ttlMs, blockers) =>
      call(
        'claimUnless',
        () => full.claimUnless(group, key, owner, Math.ceil(ttlMs), blockers),
        orUndefined(isBoolean),
      )
  }
  if (store.record) bounded.record = (...entry) => call('record', () => full.record(...entry), isAnything)
  if (store.list) {
    bounded.list = (list, page) =>
      call('list', () => full.list(list, page), Array.isArray, OPERATOR_TIMEOUT_MS)
  }
  if (store.scan)
    bounded.scan = (...page) => call('scan', () => full.scan(...page), isObject, OPERATOR_TIMEOUT_MS)
  return bounded
}
