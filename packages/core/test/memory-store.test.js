import { expect, it } from 'vitest'
import { createClock } from '../../../test/support/world.js'
import { memoryStore } from '../src/index.js'

const OVER_QUOTA = expect.objectContaining({ code: 'rate_limited' })
const count = (key) => [{ key, by: 1, max: 9, ttlMs: 1000 }]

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
