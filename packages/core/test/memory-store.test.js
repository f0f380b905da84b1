import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { describeFull } from '../../../test/support/needs.js'
import { createClock } from '../../../test/support/world.js'
import { memoryStore } from '../src/index.js'

const OVER_QUOTA = expect.objectContaining({ code: 'rate_limited' })
const count = (key) => [{ key, by: 1, max: 1e6, ttlMs: 1000 }]

it('answers a root over its share of nonces with rate_limited, and serves the rest', () => {
  const clock = createClock()
  const store = memoryStore({ maxNonces: 10, now: clock.now })
  for (const key of ['1', '2']) store.claim('greedy', key, 'a', 1000)
  expect(() => store.claim('greedy', '3', 'a', 1000)).toThrow(OVER_QUOTA)
  expect([store.claim('greedy', '1', 'b', 1000), store.claim('modest', '1', 'a', 1000)]).toEqual([
    false,
    true,
  ])
  clock.advance(2)
  expect(store.claim('greedy', '3', 'a', 1000)).toBe(true)
})

it('drops no live nonce when it is full', () => {
  const store = memoryStore({ maxNonces: 5 })
  const groups = ['a', 'b', 'c', 'd', 'e']
  for (const group of groups) store.claim(group, 'key', 'first', 60_000)
  expect(() => store.claim('f', 'key', 'first', 60_000)).toThrow('maxNonces')
  expect(groups.map((group) => store.claim(group, 'key', 'second', 60_000))).toEqual(Array(5).fill(false))
})

it('bounds counters per root and in all, frees expired ones, and always has room for a freeze', () => {
  const clock = createClock()
  const store = memoryStore({ maxKeys: 5, now: clock.now })
  for (const group of ['a', 'b', 'c', 'd', 'e']) store.add(group, count('1'))
  expect(() => store.add('a', [...count('1'), ...count('2')])).toThrow(OVER_QUOTA)
  expect(() => store.add('f', count('1'))).toThrow('maxKeys')
  expect(store.add('a', [{ key: '1', by: 0, max: 1, ttlMs: 1 }])).toBe(-1)
  store.set('a', 'frozen', '1')
  clock.advance(1)
  expect([store.add('f', count('1')), store.add('b', count('2')), store.get('a', ['frozen'])]).toEqual([
    -1,
    -1,
    ['1'],
  ])
})

/** Writes until the store refuses, and tells how many writes it took. */
function fill(write, groupOf) {
  for (let index = 0; ; index++) {
    try {
      write(groupOf(index), `key ${index}`)
    } catch (error) {
      return { taken: index, code: error.code }
    }
  }
}

describe.each([
  ['keys', (store) => (group, key) => store.add(group, count(key))],
  ['nonces', (store) => (group, key) => store.claim(group, key, 'owner', 1000)],
])('the %s of an agent that acts for people', (_table, writerOf) => {
  function setUp() {
    const clock = createClock()
    const store = memoryStore({ maxKeys: 100, maxNonces: 100, now: clock.now })
    return { clock, store, write: writerOf(store) }
  }

  it('may take half of the room that others leave, with those of its pairs', () => {
    const { write } = setUp()
    expect(fill(write, () => 'plain')).toEqual({ taken: 20, code: 'rate_limited' })
    const inTurn = (index) => (index % 2 ? 'first' : `first~${index}`)
    expect(fill(write, inTurn)).toEqual({ taken: 40, code: 'rate_limited' })
    expect(() => write('first', 'one more')).toThrow(OVER_QUOTA)
    expect(fill(write, (index) => `second~${index}`)).toEqual({ taken: 20, code: 'rate_limited' })
    expect(fill(write, (index) => `other ${index}`)).toEqual({ taken: 20, code: undefined })
  })

  it('may do so in its own group, for as long as it has a pair', () => {
    const { clock, store, write } = setUp()
    write('client~person', 'key')
    expect(fill(write, () => 'client').taken).toBe(49)
    clock.advance(2)
    expect(fill(write, () => 'client').taken).toBe(20)
    clock.advance(2)
    store.claim('client~person', 'nonce', 'owner', 1000)
    store.add('client~person', count('key'))
    expect(fill(write, () => 'client').taken).toBe(49)
  })
})

it('takes durable writes and redemptions when it is full, and a redemption frees its keys', () => {
  const store = memoryStore({ maxKeys: 10 })
  store.add('a', [...count('total'), ...count('mark')])
  fill((group, key) => store.add(group, count(key)), String)
  expect(() => store.set('b', 'value', '1', 60_000)).toThrow('maxKeys')
  store.set('b', 'decision', '1', 60_000, { durable: true })
  expect(store.redeem('a', 'mark', [{ key: 'total', by: -1, max: 0, ttlMs: 1 }])).toBe(-1)
  expect(store.add('c', count('new'))).toBe(-1)
  expect(store.get('b', ['decision'])).toEqual(['1'])
})

it('finds the one expired key of a large, full store', () => {
  const clock = createClock()
  const store = memoryStore({ maxKeys: 20_000, now: clock.now })
  for (let index = 0; index < 20_000; index++) store.set(`${index}`, 'k', '1', index === 12_345 ? 1 : 60_000)
  clock.advance(1)
  expect(store.add('late', count('k'))).toBe(-1)
  expect(() => store.add('later', count('k'))).toThrow('maxKeys')
})

it('holds what a plain map would, as groups grow, shrink and expire', () => {
  const [groups, keys] = [['a', 'a~b', 'c'], Array.from({ length: 20 }, (_, index) => `key ${index}`)]
  const write = fc.tuple(fc.constantFrom(...groups), fc.constantFrom(...keys), fc.nat(5), fc.nat(200))
  const property = fc.property(fc.array(write, { minLength: 300, maxLength: 400 }), (writes) => {
    let time = 0
    const [store, model] = [memoryStore({ now: () => time }), new Map()]
    for (const [group, key, digit, ttlMs] of writes) {
      const value = digit === 0 ? undefined : `${digit}`
      time++
      store.set(group, key, value, ttlMs)
      model.set(group + key, { value, until: time + ttlMs })
      const wanted = keys
        .map((each) => model.get(group + each))
        .map((entry) => (time < entry?.until ? entry.value : ''))
      expect(store.get(group, keys).join()).toBe(wanted.join())
    }
  })
  fc.assert(property, { numRuns: 20 })
})

describe('a full list', () => {
  const ids = (store, after) => store.list('l', { limit: 2000, after }).map(({ id }) => id)

  it('drops its oldest entries, but none without a lifetime', () => {
    const store = memoryStore({ maxRecords: 600 })
    store.record('l', 'lasting', '1')
    store.record('l', 'first', '1', 60_000)
    const [{ cursor }] = store.list('l', { limit: 1 })
    for (let index = 0; index < 1000; index++) store.record('l', `${index}`, '1', 60_000)
    expect(ids(store)).toEqual([...Array.from({ length: 599 }, (_, index) => `${999 - index}`), 'lasting'])
    expect(ids(store, cursor)).toEqual(['lasting'])
  })

  it('is also bounded by the length of its text', () => {
    const store = memoryStore({ maxRecords: 600 })
    for (const id of 'abcd') store.record('l', id, 'x'.repeat(400_000), 60_000)
    expect(ids(store)).toEqual(['d', 'c'])
  })

  it('refuses a new entry if all of its entries last, and still replaces one', () => {
    const store = memoryStore({ maxRecords: 2 })
    for (const id of 'aba') store.record('l', id, '1')
    expect(() => store.record('l', 'c', '1')).toThrow('maxRecords')
    expect(ids(store)).toEqual(['a', 'b'])
  })
})

describeFull('the default memory store', () => {
  it('holds 100,000 agents that each act for a person, beside one client that acts for 100,000', () => {
    const store = memoryStore({ now: () => 0 })
    function serve(agent, person) {
      const pair = `${agent}~${person}`
      store.add(pair, ['rate', 'calls', 'baseline'].flatMap(count))
      for (const group of [pair, agent, person])
        store.add(group, ['day', 'month', `mark ${pair}`].flatMap(count))
    }
    for (let index = 0; index < 100_000; index++) serve(`agent ${index}`, `person ${index}`)
    for (let index = 0; index < 100_000; index++) serve('client', `customer ${index}`)
    expect(store.count('customer 99999', ['day'])).toEqual([1])
    expect(store.count('client', ['day'])).toEqual([100_000])
  })
})
