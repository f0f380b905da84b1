import type { Store } from '@trustlatch/core'
import { expectAnswer, expectSoon, LONG_MS, SHORT_MS, type StoreCase } from './store-case.js'

const needs: (keyof Store)[] = ['record', 'list']

async function readIds(store: Required<Store>, list: string, limit = 100, after?: string): Promise<string[]> {
  return (await store.list(list, { limit, after })).map(({ id }) => id)
}

async function recordAll(store: Required<Store>, list: string, ids: string[]): Promise<void> {
  for (const id of ids) await store.record(list, id, `value of ${id}`, LONG_MS)
}

export const LIST_CASES: StoreCase[] = [
  {
    must: 'list entries newest first, with one entry for each id',
    needs,
    async run(store, list) {
      await expectAnswer('an empty list', readIds(store, list), [])
      await recordAll(store, list, ['b', 'c', 'a', 'd'])
      await recordAll(store, `other-${list}`, ['e'])
      await store.record(list, 'c', 'naïve "🙂"\r\n', LONG_MS)
      await store.record(list, 'd', undefined)
      await store.record(list, 'absent', undefined)
      const entries = (await store.list(list, { limit: 100 })).map(({ id, value }) => `${id}: ${value}`)
      await expectAnswer('list', entries, ['c: naïve "🙂"\r\n', 'a: value of a', 'b: value of b'])
    },
  },
  {
    must: 'go on from a cursor, also if its entry has been removed or replaced',
    needs,
    async run(store, list) {
      await recordAll(store, list, [...'abcdefghijkl'])
      await expectAnswer('the first page', readIds(store, list, 3), [...'lkj'])
      const cursor = (await store.list(list, { limit: 3 })).at(-1)?.cursor
      await expectAnswer("the cursor's type", typeof cursor, 'string')
      await expectAnswer('the second page', readIds(store, list, 3, cursor), [...'ihg'])
      await recordAll(store, list, ['j', 'h'])
      await expectAnswer('the page after a replaced entry', readIds(store, list, 3, cursor), [...'igf'])
      await store.record(list, 'j', undefined)
      await expectAnswer('the page after a removed entry', readIds(store, list, 100, cursor), [...'igfedcba'])
    },
  },
  {
    must: 'leave expired entries out of a list, and still fill its page',
    needs,
    async run(store, list) {
      await store.record(list, 'lasting', '1', SHORT_MS)
      await store.record(list, 'lasting', '2')
      await recordAll(store, list, ['long'])
      for (const id of 'abc') await store.record(list, id, '1', SHORT_MS)
      await expectSoon('a page of two', () => readIds(store, list, 2), ['long', 'lasting'])
      await store.record(list, 'lasting', undefined)
    },
  },
]
