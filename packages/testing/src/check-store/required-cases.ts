// What the four required methods must do. The verifier relies on nothing else, so a store may let any `by: 0` pass,
// may count a lifetime from a counter's first change, and need not read counters with `get`.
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

/** Nine thousand million dollars in millionths, which is near the largest whole number that a double holds. */
const HUGE = 9e15

const CLAIM_CASES: StoreCase[] = [
  {
    must: 'give a claim to its first owner, again to the same, and never to another',
    async run(store, group) {
      await expectAnswer('the first claim', store.claim(group, 'k', 'a', LONG_MS), true)
      await expectAnswer("another owner's claim", store.claim(group, 'k', 'b', LONG_MS), false)
      await expectAnswer("the first owner's second claim", store.claim(group, 'k', 'a', LONG_MS), true)
      await expectAnswer('a claim of another key', store.claim(group, 'K', 'b', LONG_MS), true)
    },
  },
  {
    must: 'give a claim to exactly one of many owners at once',
    async run(store, group) {
      const winners = countAtOnce(20, (index) => store.claim(group, 'k', `owner ${index}`, LONG_MS), true)
      await expectAnswer('counting the winners', winners, 1)
    },
  },
  {
    must: 'free a claim when its time is up, and no sooner',
    async run(store, group) {
      await store.claim(group, 'long', 'a', LONG_MS)
      await store.claim(group, 'short', 'a', SHORT_MS)
      await expectSoon('claiming an expired key', () => store.claim(group, 'short', 'b', LONG_MS), true)
      await expectAnswer('claiming a live key', store.claim(group, 'long', 'b', LONG_MS), false)
    },
  },
]

const COUNTER_CASES: StoreCase[] = [
  {
    must: 'let a counter reach its max and not pass it',
    async run(store, group) {
      await expectAnswer('adding 11 under a max of 10', store.add(group, [item('k', 11)]), 0)
      await expectAnswer('adding 10 under a max of 10', store.add(group, [item('k', 10)]), -1)
      await expectCount(store, group, 'k', 10)
    },
  },
  {
    must: 'move all counters or none, and name the first that does not fit',
    async run(store, group) {
      await store.add(group, [item('a', 5)])
      const items = [item('a', -2), item('b', 1), item('c', 11), item('d', 11)]
      await expectAnswer('a call whose third and fourth items do not fit', store.add(group, items), 2)
      for (const [key, count] of Object.entries({ a: 5, b: 0, c: 0 }))
        await expectCount(store, group, key, count)
    },
  },
  {
    must: 'subtract whatever the max, and stop at 0',
    async run(store, group) {
      await store.add(group, [item('k', 5)])
      await expectAnswer('subtracting', store.add(group, [item('k', -1, 0), item('absent', -1, 0)]), -1)
      await expectCount(store, group, 'k', 4)
      await expectCount(store, group, 'absent', 0)
      await expectAnswer('subtracting more than there is', store.add(group, [item('k', -9, 0)]), -1)
      await expectCount(store, group, 'k', 0)
    },
  },
  {
    must: `count exactly up to ${HUGE}`,
    async run(store, group) {
      await expectAnswer('adding a large amount', store.add(group, [item('k', HUGE - 1, HUGE)]), -1)
      await expectCount(store, group, 'k', HUGE - 1)
    },
  },
  {
    must: 'keep calls that arrive together under a shared max',
    async run(store, group) {
      const spend = (index: number) => store.add(group, [item(`own ${index % 2}`, 3, 99), item('all', 3, 25)])
      await expectAnswer('counting the calls of 3 that fitted under 25', countAtOnce(20, spend, -1), 8)
      await expectCount(store, group, 'all', 24)
    },
  },
  {
    must: 'start a counter from 0 when its time is up, and no sooner',
    async run(store, group) {
      await store.add(group, [item('long', 10), item('short', 10, 10, SHORT_MS)])
      await expectSoon('filling an expired counter again', () => store.add(group, [item('short', 10)]), -1)
      await expectCount(store, group, 'long', 10)
    },
  },
]

const VALUE_CASES: StoreCase[] = [
  {
    must: 'read values back unchanged and in order, replace them and delete them',
    async run(store, group) {
      const text = `naïve "🙂"\r\n${'x'.repeat(8000)}`
      await store.set(group, 'a', 'old', LONG_MS)
      await store.set(group, 'a', text, LONG_MS, { durable: true })
      await store.set(group, 'digits', '007', LONG_MS)
      await expectAnswer('get', store.get(group, ['absent', 'digits', 'a']), [undefined, '007', text])
      await store.set(group, 'a', undefined)
      await store.set(group, 'absent', undefined)
      await expectAnswer('get after deleting', store.get(group, ['a', 'absent']), [undefined, undefined])
    },
  },
  {
    must: 'give a value the lifetime of its last write, or none',
    async run(store, group) {
      await store.set(group, 'lasting', '1', SHORT_MS)
      await store.set(group, 'lasting', '2')
      await store.set(group, 'brief', '1')
      await store.set(group, 'brief', '2', SHORT_MS)
      await expectSoon('get of an expired value', () => store.get(group, ['brief']), [undefined])
      await expectAnswer('get of a value with no lifetime', store.get(group, ['lasting']), ['2'])
      await store.set(group, 'lasting', undefined)
    },
  },
  {
    must: 'keep groups apart',
    async run(store, group) {
      for (const name of [group, `${group}~pair`, `other-${group}`]) {
        await expectAnswer('a claim in a new group', store.claim(name, 'claim', name, LONG_MS), true)
        await expectAnswer('add in a new group', store.add(name, [item('counter', 10)]), -1)
        await expectAnswer('get in a new group', store.get(name, ['value']), [undefined])
        await store.set(name, 'value', '1', LONG_MS)
      }
    },
  },
]

export const REQUIRED_CASES: StoreCase[] = [...CLAIM_CASES, ...COUNTER_CASES, ...VALUE_CASES]
