import { memoryStore } from 'trustlatch'
import { checkStore } from 'trustlatch/testing'
import { expect, it } from 'vitest'
import { ownStore } from '../../../test/support/own-store.js'

/** Each takes a sound store, and gives the methods that spoil it. */
const FAULTS = {
  'have get as a method': () => ({ get: undefined }),
  'have both record and list': () => ({ list: undefined }),
  'give a claim to its first owner': (store) => ({
    claim: (group, key, _owner, ttlMs) => store.claim(group, key, `${Math.random()}`, ttlMs),
  }),
  'give a claim to exactly one': (store) => ({
    async claim(group, key, owner, ttlMs) {
      const [holder] = await store.get(group, [`claim ${key}`])
      if (!holder) store.set(group, `claim ${key}`, owner, ttlMs)
      return !holder || holder === owner
    },
  }),
  'move all counters or none': (store) => ({
    add: (group, items) => items.findIndex((item) => store.add(group, [item]) >= 0),
  }),
  'keep calls that arrive together': (store) => ({
    async add(group, items) {
      const counts = await store.count(
        group,
        items.map(({ key }) => key),
      )
      const failed = items.findIndex(({ by, max }, index) => by >= 0 && counts[index] + by > max)
      return failed < 0
        ? store.add(
            group,
            items.map((item) => ({ ...item, max: Infinity })),
          )
        : failed
    },
  }),
  'count exactly': (store) => ({
    add: (group, items) =>
      store.add(
        group,
        items.map((item) => ({ ...item, by: Math.fround(item.by) })),
      ),
  }),
  'read values back': (store) => ({
    get: (group, keys) => store.get(group, keys).map((value) => value ?? null),
  }),
  'give a value the lifetime': (store) => ({
    set: (group, key, value, ttlMs) => store.set(group, key, value, ttlMs && ttlMs * 1000),
  }),
  'keep groups apart': (store) => ({
    claim: (group, ...rest) => store.claim(group.split('~')[0], ...rest),
  }),
  'read counters as numbers': (store) => ({ count: (group, keys) => store.count(group, keys).map(String) }),
  'redeem a mark exactly once': (store) => ({ redeem: (group, _mark, items) => store.add(group, items) }),
  'claim like `claim`, unless a blocker': (store) => ({ claimUnless: store.claim }),
  'list entries newest first': (store) => ({ list: (name, page) => store.list(name, page).toReversed() }),
  'go on from a cursor': (store) => ({ list: (name, { limit }) => store.list(name, { limit }) }),
  'find the values of all groups': () => ({ scan: () => ({ values: [] }) }),
}

it.each([{}, { renews: true }, { zeroAlwaysFits: true }])(
  'passes a store with the four required methods and %o',
  (reading) => expect(checkStore(async () => ownStore(Date.now, reading))).resolves.toBe(undefined),
)

it('names what each faulty store got wrong', async () => {
  const checks = Object.entries(FAULTS).map(([rule, spoil]) => {
    const store = memoryStore()
    return expect(
      checkStore(() => ({ ...store, ...spoil(store) })),
      rule,
    ).rejects.toThrow(`It must ${rule}`)
  })
  await Promise.all(checks)
})

it("reports a store's own error, and asks for a function", async () => {
  const down = { ...memoryStore(), set: () => Promise.reject(new Error('no connection')) }
  await expect(checkStore(() => down)).rejects.toThrow('no connection')
  await expect(checkStore(memoryStore())).rejects.toThrow('takes a function')
})
