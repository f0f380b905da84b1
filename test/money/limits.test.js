import { requireTrust } from 'trustlatch/express'
import { expect, it } from 'vitest'
import { ISSUER } from '../support/world.js'
import { amount, describeOnStores, usd } from './shop.js'

const DAY = 86_400
const capped = (limits) => [{ amount, limits }]

const MALFORMED = [
  null,
  'gold',
  { monthlyAmount: '10' },
  usd({ monthlyAmount: 10 }),
  usd({ monthlyAmount: '-1' }),
  usd({ monthlyAmmount: '10' }),
  { name: '' },
  { name: 7 },
  { per: 'team' },
  [[{ maxUses: 1 }]],
  [undefined],
  Array(17).fill({ maxUses: 1 }),
]

describeOnStores('limits', (openShop) => {
  it.each([
    ['amounts', usd({ dailyAmount: '10' }), 403],
    ['uses', { maxUses: 1 }, 403],
    ['rates', { rate: { max: 1, perSeconds: 60 } }, 429],
  ])('shares the %s of rules with one name, and of no others', async (_title, limits, refusal) => {
    const named = (name) => capped({ ...limits, name })
    const routes = { '/same': named('cards'), '/other': named('wires') }
    const shop = await openShop({ rules: named('cards'), routes })
    const statuses = []
    for (const target of ['/charges', '/same', '/other']) statuses.push(await shop.status('10', { target }))
    expect([statuses, await shop.spent()]).toEqual([[200, refusal, 200], '20'])
  })

  it('keeps the counts under a name when the numbers change', async () => {
    let max = 1
    const limits = () => ({ name: 'plan', maxUses: max, rate: { max: max + 1, perSeconds: 60 } })
    const shop = await openShop({ rules: capped(limits) })
    expect(await shop.status('1')).toBe(200)
    max = 2
    expect(await shop.status('1')).toBe(200)
    expect((await shop.refuses(403, 'limit_exceeded', '1')).limit).toBe('maxUses')
  })

  it.each([
    ['a rule', { rules: capped(usd({ monthlyAmount: '100' })) }],
    ['a token', { rules: [{ amount }], grant: { limits: usd({ monthlyAmount: '100' }) } }],
  ])('counts the monthlyAmount of %s per UTC calendar month', async (_title, options) => {
    const shop = await openShop(options)
    const february = Date.UTC(2027, 1, 1) / 1000
    expect(await shop.status('60')).toBe(200)
    shop.clock.advance(february - shop.clock.now() / 1000 - 1)
    const problem = await shop.refuses(403, 'limit_exceeded', '40.01')
    expect(problem).toMatchObject({ limit: 'monthlyAmount', remaining: '40', resetsAt: february })
    shop.clock.advance(1)
    expect(await shop.status('100')).toBe(200)
  })

  it('applies all of a list', async () => {
    const shop = await openShop({ rules: capped([usd({ maxAmount: '50' }), usd({ dailyAmount: '60' })]) })
    expect((await shop.refuses(403, 'limit_exceeded', '51')).limit).toBe('maxAmount')
    expect(await shop.status('50')).toBe(200)
    expect((await shop.refuses(403, 'limit_exceeded', '11')).limit).toBe('dailyAmount')
  })

  it("asks a function for each agent's limits", async () => {
    const plans = { bot: usd({ maxAmount: '5' }), gold: [] }
    const shop = await openShop({ rules: capped(async ({ id }) => plans[id]) })
    await shop.refuses(403, 'limit_exceeded', '6')
    expect(await shop.status('6', { from: await shop.newAgent({ subject: 'gold' }) })).toBe(200)
    await shop.refuses(503, 'check_unavailable', '1', { from: await shop.newAgent({ subject: 'unknown' }) })
  })

  it('admits nobody if the function fails or gives malformed limits', async () => {
    let answer = () => Promise.reject(new Error('the database is down'))
    const shop = await openShop({ rules: capped(() => answer()) })
    await shop.refuses(503, 'check_unavailable', '1')
    for (const limits of MALFORMED) {
      answer = () => limits
      await shop.refuses(503, 'check_unavailable', '1')
    }
    expect(await shop.spent()).toBe('0')
  })

  it('names the limit that was hit, what is left of it, and when it starts again', async () => {
    const shop = await openShop({
      rules: capped(usd({ dailyAmount: '100', rate: { max: 2, perSeconds: 60 } })),
    })
    const now = shop.clock.now() / 1000
    await shop.send('87.5')
    const tomorrow = (Math.floor(now / DAY) + 1) * DAY
    expect(await shop.refuses(403, 'limit_exceeded', '13')).toMatchObject({
      limit: 'dailyAmount',
      remaining: '12.5',
      resetsAt: tomorrow,
    })
    expect(await shop.refuses(429, 'rate_limited', '1')).toMatchObject({
      limit: 'rate',
      remaining: '0',
      resetsAt: now + 60,
    })
  })

  it('gives only the name if the store cannot read counters', async () => {
    const wrapStore = ({ count: _count, ...store }) => store
    const shop = await openShop({ rules: capped(usd({ dailyAmount: '1' })), wrapStore })
    const { limit, remaining, resetsAt } = await shop.refuses(403, 'limit_exceeded', '2')
    expect([limit, remaining, resetsAt]).toEqual(['dailyAmount', undefined, undefined])
  })

  it.each([
    [undefined, [403, 200, 200]],
    ['pair', [403, 200, 200]],
    ['agent', [403, 403, 200]],
    ['person', [403, 200, 403]],
  ])('with per: %j, answers the same pair, agent and person with %j', async (per, expected) => {
    for (const limits of [usd({ dailyAmount: '10' }), { maxUses: 1 }]) {
      const shop = await openShop({ rules: capped({ ...limits, per }) })
      const charge = async (subject, id) =>
        shop.status('10', { from: await shop.newAgent({ subject, onBehalfOf: { id } }) })
      expect(await charge('bot', 'one')).toBe(200)
      expect([await charge('bot', 'one'), await charge('bot', 'two'), await charge('other', 'one')]).toEqual(
        expected,
      )
      // A refusal leaves nothing in the accounts that had room.
      const admitted = expected[1] === 200 ? '10' : '0'
      expect(await shop.spent({ person: 'two' })).toBe(admitted)
    }
  })

  it.each(['pair', 'agent', 'person'])(
    'takes per: %j for the agent, if that acts for nobody',
    async (per) => {
      const shop = await openShop({ rules: capped(usd({ dailyAmount: '10', per })) })
      expect(await shop.status('10', { from: await shop.newAgent({ subject: 'other' }) })).toBe(200)
      expect(await shop.status('10')).toBe(200)
      await shop.refuses(403, 'limit_exceeded', '1', { from: await shop.agent.child() })
    },
  )

  it('releases a spend that straddles midnight to all of its accounts or to none', async () => {
    const wrapStore = (store) => ({
      ...store,
      async add(...call) {
        const answer = await store.add(...call)
        shop.clock.advance(0.3)
        return answer
      },
    })
    const shop = await openShop({ rules: [{ amount }], wrapStore })
    shop.clock.advance(14 * 3600 - 0.1)
    await shop.send('10', { from: await shop.newAgent({ onBehalfOf: { id: 'one' } }) })
    expect([await shop.spent({ id: 'bot', person: 'one' }), await shop.spent()]).toEqual(['0', '10'])
    shop.clock.advance(3600)
    expect([await shop.verifier.release(shop.decisions[0].locals.spendId), await shop.spent()]).toEqual([
      false,
      '10',
    ])
  })

  it("counts a token's limits for the agent over all its people", async () => {
    const shop = await openShop({ rules: [{ amount }] })
    const forPerson = (id) => shop.newAgent({ onBehalfOf: { id }, limits: usd({ dailyAmount: '10' }) })
    expect(await shop.status('10', { from: await forPerson('one') })).toBe(200)
    await shop.refuses(403, 'limit_exceeded', '1', { from: await forPerson('two') })
  })

  it.each([
    [{ id: 'bot' }, [403, 403, 200]],
    [{ person: 'one' }, [403, 200, 403]],
    [{ id: 'bot', person: 'one' }, [403, 200, 200]],
  ])('after freezing %j, answers the pair, the agent and the person with %j', async (target, expected) => {
    const shop = await openShop({ rules: [{ amount }] })
    const charge = async (subject, id) =>
      shop.status('1', { from: await shop.newAgent({ subject, onBehalfOf: { id } }) })
    await shop.verifier.freeze({ issuer: ISSUER, ...target })
    expect([await charge('bot', 'one'), await charge('bot', 'two'), await charge('other', 'one')]).toEqual(
      expected,
    )
    expect(shop.app.calls).toHaveLength(expected.filter((status) => status === 200).length)
  })
})

it.each(MALFORMED.map((limits) => [limits]))('throws at set-up for the limits %j', (limits) => {
  expect(() => requireTrust({ limits })).toThrow(TypeError)
})
