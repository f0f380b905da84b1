// What every `Store` must do. It runs on real time, so a value is only ever expected to be there under a long
// lifetime, and to be gone after polling.
import { randomUUID } from 'node:crypto'
import fc from 'fast-check'
import { memoryStore } from 'trustlatch'
import { beforeEach, expect, it, vi } from 'vitest'
import { createWorld, outcome } from './world.js'

const LONG = 600_000
const SHORT = 30

const item = (key, by, max = 10, ttlMs = LONG) => ({ key, by, max, ttlMs })
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 })
const times = (count, call) => Promise.all(Array.from({ length: count }, (_, index) => call(index)))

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

  it('gives a claim to its first owner, again to the same, and never to another', async () => {
    expect(await store.claim(group, 'k', 'a', LONG)).toBe(true)
    expect(await store.claim(group, 'k', 'b', LONG)).toBe(false)
    expect(await store.claim(group, 'k', 'a', LONG)).toBe(true)
    expect(await store.claim(group, 'other', 'b', LONG)).toBe(true)
  })

  it('gives a claim to exactly one of many at once', async () => {
    const taken = await times(40, (index) => store.claim(group, 'k', `owner ${index}`, LONG))
    expect(taken.filter(Boolean)).toHaveLength(1)
  })

  it('frees a claim when its time is up, which a second claim does not bring forward', async () => {
    await store.claim(group, 'short', 'a', SHORT)
    await store.claim(group, 'long', 'a', LONG)
    await store.claim(group, 'long', 'a', SHORT)
    await outlastShort()
    expect(await store.claim(group, 'short', 'b', LONG)).toBe(true)
    expect(await store.claim(group, 'long', 'b', LONG)).toBe(false)
  })

  it('keeps claims apart from values of the same name', async () => {
    await store.set(group, 'k', 'value', LONG)
    expect(await store.claim(group, 'k', 'a', LONG)).toBe(true)
    expect(await read('k')).toEqual(['value'])
    await store.set(group, 'k', undefined)
    expect(await store.claim(group, 'k', 'b', LONG)).toBe(false)
  })

  it('lets a counter reach its maximum and not pass it', async () => {
    expect(await store.add(group, [item('k', 11)])).toBe(0)
    expect(await store.add(group, [item('k', 10)])).toBe(-1)
    expect(await store.add(group, [item('k', 1)])).toBe(0)
    expect(await read('k')).toEqual(['10'])
  })

  it('moves all counters or none, and names the first that does not fit', async () => {
    await store.add(group, [item('a', 5)])
    expect(await store.add(group, [item('a', -2), item('b', 1), item('c', 11), item('d', 11)])).toBe(2)
    expect(await read('a', 'b', 'c', 'd')).toEqual(['5', undefined, undefined, undefined])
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

  it('always subtracts, stops at zero and creates nothing', async () => {
    await store.add(group, [item('k', 5)])
    expect(await store.add(group, [item('k', -1, 0), item('absent', -1, 0)])).toBe(-1)
    expect(await read('k', 'absent')).toEqual(['4', undefined])
    expect(await store.add(group, [item('k', -9, 0)])).toBe(-1)
    expect(await read('k')).toEqual(['0'])
  })

  it('counts exactly up to nine thousand million million', async () => {
    expect(await store.add(group, [item('k', 9e15 - 1, 9e15)])).toBe(-1)
    expect(await read('k')).toEqual(['8999999999999999'])
    expect(await store.add(group, [item('k', 2, 9e15)])).toBe(0)
    expect(await store.add(group, [item('k', 1, 9e15)])).toBe(-1)
    expect(await store.add(group, [item('k', 9e15, Number.MAX_SAFE_INTEGER)])).toBe(0)
    expect(await store.add(group, [item('k', -3)])).toBe(-1)
    expect(await read('k')).toEqual(['8999999999999997'])
  })

  it('never lets concurrent calls pass a shared maximum', async () => {
    const failed = await times(40, (index) =>
      store.add(group, [item(`own${index % 2}`, 3, 99), item('all', 3, 50)]),
    )
    expect(failed.filter((index) => index < 0)).toHaveLength(16)
    const [all, even = 0, odd = 0] = await read('all', 'own0', 'own1')
    expect([all, Number(even) + Number(odd)]).toEqual(['48', 48])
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

  it('reads values back in order, replaces and deletes them', async () => {
    const text = 'naïve "🙂"\r\n'
    await store.set(group, 'a', 'old')
    await store.set(group, 'a', text)
    await store.set(group, 'empty', '', LONG)
    await store.set(group, 'digits', '007')
    expect(await read('absent', 'a', 'empty', 'digits', 'a', 'absent')).toEqual([
      undefined,
      text,
      '',
      '007',
      text,
      undefined,
    ])
    await store.set(group, 'a', undefined)
    await store.set(group, 'absent', undefined)
    expect(await read('a', 'absent')).toEqual([undefined, undefined])
  })

  it('gives a value the lifetime of its last write', async () => {
    await store.set(group, 'lasting', '1', SHORT)
    await store.set(group, 'lasting', '2')
    await store.set(group, 'brief', '1')
    await store.set(group, 'brief', '2', SHORT + 0.5)
    await gone('brief')
    expect(await read('lasting')).toEqual(['2'])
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
    const call = fc.oneof(
      fc.tuple(
        fc.constant('add'),
        fc.array(fc.record({ key, by, max: size, ttlMs: fc.constant(LONG) }), { maxLength: 3 }),
      ),
      fc.tuple(fc.constant('claim'), key, key, fc.constant(LONG)),
      fc.tuple(fc.constant('set'), key, fc.option(size.map(String), { nil: undefined })),
    )
    const property = fc.asyncProperty(fc.array(call, { minLength: 8, maxLength: 12 }), async (calls) => {
      const [model, name] = [memoryStore(), randomUUID()]
      for (const [method, ...args] of [...calls, ['get', ['a', 'b', 'c']]]) {
        expect(await store[method](name, ...args)).toEqual(await model[method](name, ...args))
      }
    })
    await fc.assert(property, { numRuns: 15 })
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
