import { expect, it } from 'vitest'
import { amount, costs, createBarrier, describeOnStores, until, usd } from './shop.js'

const DAILY = usd({ dailyAmount: '100' })
const rules = [{ amount, limits: DAILY }]

describeOnStores('amounts', (openShop) => {
  it("spends the largest of the guards' amounts, whichever comes first", async () => {
    const shop = await openShop({ guard: costs('5'), rules: [...rules, costs('7')] })
    await shop.refuses(403, 'limit_exceeded', '1000000')
    expect([await shop.status('1'), await shop.spent()]).toEqual([200, '7'])
    expect([await shop.status('20'), await shop.spent()]).toEqual([200, '27'])
  })

  it('counts another currency as a spend of its own, which a limit in the first refuses', async () => {
    const shop = await openShop({
      rules: [{ amount }, costs('3', 'EUR')],
      routes: { '/capped': [...rules, costs('3', 'EUR')] },
    })
    expect(await shop.status('10')).toBe(200)
    expect(shop.decisions[0].spends).toMatchObject([usd({ value: '10' }), { value: '3', currency: 'EUR' }])
    const problem = await shop.refuses(403, 'limit_exceeded', '10', { target: '/capped' })
    expect([problem.limit, await shop.spent(), await shop.spent(undefined, 'EUR')]).toEqual([
      'currency',
      '10',
      '3',
    ])
  })

  it('refuses a malformed amount, and moves no counter', async () => {
    const shop = await openShop({ rules: [{ amount, limits: { ...DAILY, maxUses: 1 } }] })
    const values = [
      undefined,
      null,
      '',
      ' 1',
      '-1',
      '+1',
      '1e3',
      '0x10',
      '1,5',
      '1.',
      '.5',
      '١',
      '1\n',
      true,
      ['1'],
      {},
    ]
    for (const value of values) await shop.refuses(400, 'malformed_request', { value })
    for (const currency of [null, '', 'U S', 'U:D', 7, 'A'.repeat(17)])
      await shop.refuses(400, 'malformed_request', { value: '1', currency })
    await shop.refuses(403, 'limit_exceeded', { value: 1e300 })
    expect(await shop.status('100')).toBe(200)
  })

  it.each([
    ['keeps', [200, 302, 406, 412, 416, 500, 503]],
    ['returns', [400, 402, 404, 409, 422, 429]],
  ])('%s the amount after the statuses %j', async (verb, statuses) => {
    const shop = await openShop({ rules })
    for (const status of statuses) expect(await shop.status({ value: '1', status })).toBe(status)
    expect(await shop.spent()).toBe(verb === 'keeps' ? String(statuses.length) : '0')
  })

  it('keeps what was committed, whatever the status', async () => {
    const shop = await openShop({ rules, handle: (trust) => trust.commit() })
    expect([await shop.result({ value: '40', status: 422 }), await shop.spent()]).toEqual([true, '40'])
  })

  it('keeps the part that was spent, which can still be released', async () => {
    const shop = await openShop({ rules, handle: (trust) => trust.commit({ spent: '12.50' }) })
    expect([await shop.result('40'), await shop.spent()]).toEqual([true, '12.5'])
    const { spends, locals } = shop.decisions[0]
    expect(spends).toEqual([usd({ id: locals.spendId, value: '12.5' })])
    const release = () => shop.verifier.release(locals.spendId)
    expect([await release(), await release(), await shop.spent()]).toEqual([true, false, '0'])
  })

  it('waits for no replica to commit a part', async () => {
    const writes = []
    const wrapStore = (store) => ({ ...store, set: (...write) => writes.push(write) && store.set(...write) })
    const shop = await openShop({ rules, wrapStore, handle: (trust) => trust.commit({ spent: '1' }) })
    expect([await shop.result('40'), await shop.spent(), writes]).toEqual([true, '1', []])
  })

  it.each(['40.01', '-1', 'all', null])(
    'rejects %j as the part of 40 that was spent, and keeps the whole',
    async (spent) => {
      const handle = async (trust) => [await trust.commit({ spent }).catch(String), await trust.cancel()]
      const shop = await openShop({ rules, handle })
      expect(await shop.result({ value: '40', status: 400 })).toEqual([
        expect.stringContaining('"spent" must be'),
        false,
      ])
      expect(await shop.spent()).toBe('40')
    },
  )

  it('returns the amount and the use at once on cancel', async () => {
    const handle = async (trust) => [await shop.spent(), await trust.cancel(), await shop.spent()]
    const shop = await openShop({ rules: [{ amount, limits: { ...DAILY, maxUses: 1 } }], handle })
    for (const status of [200, 500])
      expect(await shop.result({ value: '100', status })).toEqual(['100', true, '0'])
    expect(shop.decisions[0].spends).toEqual([])
  })

  it.each([
    [['commit', 'cancel', 'commit'], '40'],
    [['cancel', 'commit', 'cancel'], '0'],
  ])('lets the first of %j decide', async (calls, spent) => {
    const shop = await openShop({ rules, handle: (trust) => Promise.all(calls.map((call) => trust[call]())) })
    expect([await shop.result('40'), await shop.spent()]).toEqual([[true, false, false], spent])
  })

  it('counts an amount again if it is committed after the response returned it', async () => {
    const trusts = []
    const shop = await openShop({ rules, handle: (trust) => trusts.push(trust) })
    expect([await shop.status({ value: '40', status: 400 }), await shop.spent()]).toEqual([400, '0'])
    expect([await trusts[0].commit(), await shop.spent()]).toEqual([true, '40'])
    expect([await shop.verifier.release(trusts[0].locals.spendId), await shop.spent()]).toEqual([true, '0'])
  })

  it('returns an amount that is cancelled after the caller has hung up', async () => {
    const barrier = createBarrier()
    const shop = await openShop({ rules, handle: (trust) => barrier.wait().then(trust.cancel) })
    const { hangUp } = await shop.begin('40')
    await barrier.reached()
    await hangUp()
    expect(await shop.spent()).toBe('40')
    barrier.open()
    await until(async () => expect(await shop.spent()).toBe('0'))
  })

  it("adds each of the handler's purchases, and keeps them whatever the status", async () => {
    async function handle(trust) {
      const verdicts = []
      for (const value of ['20', '30', '41', '5']) verdicts.push(await trust.verify(costs(value)))
      await verdicts[1].cancel()
      await verdicts[3].commit({ spent: '2' })
      return verdicts.map(({ code, locals }) => code ?? locals.spendId)
    }
    const shop = await openShop({ rules, handle })
    const [first, second, refused, last] = await shop.result({ value: '10', status: 400 })
    expect(refused).toBe('limit_exceeded')
    expect(new Set([first, second, last, shop.decisions[0].locals.spendId]).size).toBe(4)
    expect(shop.decisions[0].spends).toEqual([usd({ id: first, value: '20' }), usd({ id: last, value: '2' })])
    expect(await shop.spent()).toBe('22')
  })

  it("adds each of the verifier's purchases, and a refusal returns no earlier one", async () => {
    const shop = await openShop({ rules })
    const request = await shop.agent.request()
    const buy = (value) => shop.verifier.verify(request, { ...costs(value), limits: DAILY })
    const verdicts = [await buy('60'), await buy('30'), await buy('11')]
    expect(verdicts.map(({ code }) => code)).toEqual([undefined, undefined, 'limit_exceeded'])
    expect(await shop.spent()).toBe('90')
    expect([await verdicts[1].cancel(), await shop.spent()]).toEqual([true, '60'])
  })

  it('reports an amount that an observing guard would have refused, and does not count it', async () => {
    const shop = await openShop({ rules: [{ amount, minTrust: 'L4', mode: 'observe' }] })
    expect(await shop.status('40')).toBe(200)
    const spends = [usd({ id: expect.stringMatching(/^uncounted\./), value: '40' })]
    expect(shop.decisions).toMatchObject([{ allowed: false, enforced: false, code: 'trust_too_low', spends }])
    expect(await shop.spent()).toBe('0')
  })
})
