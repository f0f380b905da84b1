import type { ScanPage } from '@trustlatch/core'
import {
  countAtOnce,
  expectAnswer,
  expectCount,
  expectSoon,
  item,
  LONG_MS,
  SHORT_MS,
  type StoreCase,
} from './store-case.js'

export const OPTIONAL_CASES: StoreCase[] = [
  {
    must: 'read counters as numbers, with 0 for one that is absent or expired',
    needs: ['count'],
    async run(store, group) {
      await store.add(group, [item('a', 3), item('huge', 9e15 - 1, 9e15), item('short', 1, 1, SHORT_MS)])
      await expectAnswer('count', store.count(group, ['huge', 'absent', 'a']), [9e15 - 1, 0, 3])
      await expectSoon('count of an expired counter', () => store.count(group, ['short']), [0])
    },
  },
  {
    must: 'redeem a mark exactly once',
    needs: ['redeem'],
    async run(store, group) {
      await store.add(group, [item('total', 10), item('mark', 1)])
      const redeem = () => store.redeem(group, 'mark', [item('total', -3)])
      await expectAnswer('counting the calls that redeemed one mark', countAtOnce(10, redeem, -1), 1)
      await expectAnswer('redeem of a used mark', redeem(), undefined)
      await expectCount(store, group, 'total', 7)
      await expectCount(store, group, 'mark', 0)
    },
  },
  {
    must: 'redeem nothing unless the mark is exactly 1 and the items fit',
    needs: ['redeem'],
    async run(store, group) {
      await store.add(group, [item('total', 5), item('mark', 1), item('twice', 2)])
      for (const mark of ['absent', 'twice']) {
        await expectAnswer(
          `redeem of the mark "${mark}"`,
          store.redeem(group, mark, [item('total', -1)]),
          undefined,
        )
      }
      const tooMuch = [item('total', -1), item('other', 11)]
      await expectAnswer('redeem whose second item does not fit', store.redeem(group, 'mark', tooMuch), 1)
      await expectCount(store, group, 'total', 5)
      await expectAnswer('redeem with no items', store.redeem(group, 'mark', []), -1)
      await expectCount(store, group, 'mark', 0)
    },
  },
  {
    must: 'leave no key behind for a mark, or a counter that it brings to 0',
    needs: ['redeem'],
    async run(store, group) {
      await store.add(group, [item('total', 5), item('mark', 1)])
      await store.redeem(group, 'mark', [item('total', -5)])
      await expectAnswer('get of both', store.get(group, ['total', 'mark']), [undefined, undefined])
      await expectCount(store, group, 'total', 0)
    },
  },
  {
    must: 'claim like `claim`, unless a blocker is set, and then write nothing',
    needs: ['claimUnless'],
    async run(store, group) {
      const claim = (owner: string) => store.claimUnless(group, 'k', owner, LONG_MS, ['absent', 'blocker'])
      await store.set(group, 'blocker', '1', LONG_MS)
      await expectAnswer('a blocked claim', claim('a'), undefined)
      await store.set(group, 'blocker', undefined)
      await expectAnswer('a claim after a blocked one', claim('b'), true)
      await expectAnswer("the same owner's claim", claim('b'), true)
      await expectAnswer("another owner's claim", claim('c'), false)
      await expectAnswer('`claim` of the same key', store.claim(group, 'k', 'c', LONG_MS), false)
      await store.set(group, 'blocker', '1', LONG_MS)
      await expectAnswer("the owner's blocked claim", claim('b'), undefined)
    },
  },
  {
    must: 'give an unblocked claim to exactly one of many owners at once',
    needs: ['claimUnless'],
    async run(store, group) {
      const claim = (index: number) => store.claimUnless(group, 'k', `owner ${index}`, LONG_MS, ['absent'])
      await expectAnswer('counting the winners', countAtOnce(20, claim, true), 1)
    },
  },
  {
    must: 'find the values of all groups by the start of their keys',
    needs: ['scan'],
    async run(store, group) {
      const wanted = ['a', 'b', 'c'].map((name) => [`${group}-${name}`, `${group}:${name}`, name] as const)
      for (const [owner, key, value] of wanted) await store.set(owner, key, value, LONG_MS)
      await store.set(group, `other:${group}:`, 'unwanted', LONG_MS)
      const found = new Set<string>()
      let page: ScanPage | undefined
      do {
        page = await store.scan(`${group}:`, page?.next)
        for (const entry of page.values) found.add([entry.group, entry.key, entry.value].join(' '))
      } while (page.next !== undefined)
      await expectAnswer(
        'scan',
        [...found].sort(),
        wanted.map((parts) => parts.join(' ')),
      )
    },
  },
]
