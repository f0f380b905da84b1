// `checkStore`, and what our own stores promise beyond it, so that one can stand in for another. It runs on real
// time, so a value is only ever expected to be there under a long lifetime, and to be gone after polling.
import { randomUUID } from 'node:crypto'
import fc from 'fast-check'
import { memoryStore } from 'trustlatch'
import { checkStore } from 'trustlatch/testing'
import { beforeEach, expect, it, vi } from 'vitest'
import { createWorld, outcome } from './world.js'

const LONG = 600_000
const SHORT = 30

const item = (key, by, max = 10, ttlMs = LONG) => ({ key, by, max, ttlMs })
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 })

/** Declares the cases for the store that `getStore()` gives. The store may hold other data. */
export function storeSuite(getStore) {
  let store
  let group
  beforeEach(() => {
    store = getStore()
    group = randomUUID()
  })

  const read = async (...keys) => store.get(group, keys)
  const gone = (key) => eventually(async () => expect(await read(key)).toEqual([undefined]))

  /** Returns once everything that was given a short lifetime has expired. */
  async function outlastShort() {
    await store.set(group, 'timer', '1', SHORT)
    await gone('timer')
  }

  it('passes checkStore, with counters that can be read and redeemed, and with lists', async () => {
    expect(Object.keys(store)).toEqual(expect.arrayContaining(['count', 'redeem', 'record', 'list']))
    await checkStore(getStore)
  })

  it("does not shorten a claim's life when its owner claims again", async () => {
    await store.claim(group, 'long', 'a', LONG)
    await store.claim(group, 'long', 'a', SHORT)
    await outlastShort()
    expect(await store.claim(group, 'long', 'b', LONG)).toBe(false)
  })

  it('keeps claims apart from values of the same name', async () => {
    await store.set(group, 'k', 'value', LONG)
    expect(await store.claim(group, 'k', 'a', LONG)).toBe(true)
    expect(await read('k')).toEqual(['value'])
    await store.set(group, 'k', undefined)
    expect(await store.claim(group, 'k', 'b', LONG)).toBe(false)
  })

  it('sums a key that one call names twice', async () => {
    expect(await store.add(group, [item('k', 6), item('k', 5)])).toBe(1)
    expect(await store.add(group, [item('k', 6), item('k', 4)])).toBe(-1)
    expect(await read('k')).toEqual(['10'])
  })

  it('only compares when adding zero', async () => {
    expect(await store.add(group, [item('k', 0, 0)])).toBe(-1)
    expect(await read('k')).toEqual([undefined])
    await store.add(group, [item('k', 5)])
    expect(await store.add(group, [item('k', 0, 5)])).toBe(-1)
    expect(await store.add(group, [item('k', 0, 4)])).toBe(0)
  })

  it('creates no counter by subtracting', async () => {
    await store.add(group, [item('absent', -1, 0)])
    expect(await read('absent')).toEqual([undefined])
  })

  it('keeps an empty value, and takes a lifetime with a fraction', async () => {
    await store.set(group, 'empty', '', LONG + 0.5)
    await store.record(group, '', '', LONG + 0.5)
    expect(await read('empty', 'empty')).toEqual(['', ''])
    expect(await store.list(group, { limit: 9 })).toMatchObject([{ id: '', value: '' }])
  })

  it('gives nothing after a cursor that is not its own', async () => {
    await store.record(group, 'a', '1', LONG)
    for (const after of ['', 'x', '-1']) expect(await store.list(group, { limit: 9, after })).toEqual([])
  })

  it("extends a counter's life when it rises, and never shortens it", async () => {
    await store.set(group, 'lasting', '1')
    await store.add(group, [item('extended', 1, 10, SHORT), item('kept', 1), item('expired', 5, 10, SHORT)])
    await store.add(group, [item('extended', 1), item('kept', 1, 10, SHORT), item('lasting', 1, 10, SHORT)])
    await store.add(group, [item('kept', -1, 0, 1), item('expired', -1), item('expired', 0)])
    await outlastShort()
    expect(await read('extended', 'kept', 'lasting', 'expired')).toEqual([
      expect.any(String),
      '1',
      '2',
      undefined,
    ])
    expect(await store.add(group, [item('expired', 10)])).toBe(-1)
  })

  it('takes a lifetime of zero as over, and one of centuries as it is', async () => {
    await store.set(group, 'a', '1', 0)
    await store.set(group, 'b', '1', 1e15)
    expect(await store.add(group, [item('c', 1, 1, 0), item('d', 1, 1, 1e15)])).toBe(-1)
    expect(await read('a', 'b', 'c', 'd')).toEqual([undefined, '1', undefined, '1'])
  })

  it('takes empty lists', async () => {
    expect(await store.add(group, [])).toBe(-1)
    expect(await read()).toEqual([])
  })

  it('keeps groups apart, whatever their text', async () => {
    const names = ['', '%', '{', '}', '%7d', '{}', '}{', 'a', 'a}:v:b', 'a:', 'A', ' ', 'é', '__proto__']
    const keys = [`{x}${group}`, `{y}${group}`]
    for (const [index, name] of names.entries()) {
      expect(await store.claim(name, group, String(index), LONG), name).toBe(true)
      expect(
        await store.add(
          name,
          keys.map((key) => item(key, index + 1, 99)),
        ),
      ).toBe(-1)
      expect(await store.get(name, keys), name).toEqual([String(index + 1), String(index + 1)])
    }
  })

  it('agrees with the memory store on any sequence of calls', async () => {
    const key = fc.constantFrom('a', 'b', 'c')
    const size = fc.oneof(fc.nat(6), fc.integer({ min: 0, max: 9e15 }))
    const by = fc.oneof(
      size,
      size.map((value) => 0 - value),
    )
    const items = fc.array(fc.record({ key, by, max: size, ttlMs: fc.constant(LONG) }), { maxLength: 3 })
    const call = fc.oneof(
      fc.tuple(fc.constant('add'), items),
      fc.constant(['add', [item('mark', 1)]]),
      fc.tuple(fc.constant('redeem'), fc.constant('mark'), items),
      fc.tuple(fc.constant('claim'), key, key, fc.constant(LONG)),
      fc.tuple(fc.constant('set'), key, fc.option(size.map(String), { nil: undefined })),
    )
    const property = fc.asyncProperty(fc.array(call, { minLength: 12, maxLength: 16 }), async (calls) => {
      const [model, name] = [memoryStore(), randomUUID()]
      for (const [method, ...args] of [...calls, ['get', ['a', 'b', 'c', 'mark']]]) {
        expect(await store[method](name, ...args)).toEqual(await model[method](name, ...args))
      }
    })
    await fc.assert(property, { numRuns: 15 })
  })

  it('pages through a list as an array would, after any writes', async () => {
    const id = fc.oneof(fc.nat(30).map(String), fc.constantFrom('{', '%7b', '\ud800', '\ud801'))
    const writes = fc.array(fc.tuple(id, fc.option(fc.string(), { nil: undefined, freq: 3 })), {
      minLength: 40,
    })
    const property = fc.asyncProperty(writes, fc.integer({ min: 1, max: 9 }), async (calls, limit) => {
      const name = randomUUID()
      let model = []
      for (const [id, value] of calls) {
        await store.record(name, id, value, LONG)
        model = [{ id, value }, ...model.filter((entry) => entry.id !== id)]
      }
      const listed = []
      for (let page; !page || page.length === limit; listed.push(...page)) {
        page = await store.list(name, { limit, after: listed.at(-1)?.cursor })
      }
      expect(listed).toMatchObject(model.filter(({ value }) => value !== undefined))
    })
    await fc.assert(property, { numRuns: 3 })
  })

  it('carries replays, spends, approvals and freezes from one verifier to another', async () => {
    const world = await createWorld()
    const [one, other] = [world.verifier({ store }), world.verifier({ store })]
    const limits = { currency: 'USD', dailyAmount: '100', approvalAbove: '60' }
    const agent = await world.agent({ subject: group, limits })
    const spend = async (verifier, value) =>
      verifier.verify(await agent.request(), { amount: () => ({ value, currency: 'USD' }) })

    const request = await agent.request()
    expect(outcome(await one.verify(request.clone()))).toBe('allowed')
    expect(outcome(await other.verify(request))).toBe('replayed')

    const { locals } = await spend(one, '60')
    expect(outcome(await spend(other, '40.000001'))).toBe('limit_exceeded')
    expect([await other.release(locals.spendId), await one.release(locals.spendId)]).toEqual([true, false])

    const { problem } = await spend(one, '100')
    expect(await other.approve(problem.approvalId)).toBe(true)
    expect(outcome(await spend(one, '100'))).toBe('allowed')

    await one.freeze({ issuer: world.options.issuers[0].issuer, id: group })
    expect(outcome(await other.verify(await agent.request()))).toBe('agent_frozen')
  })
}
