// What an operator's calls must do on every store. `makeStore` gives an empty one.
import { expect, it } from 'vitest'
import { createWorld, ISSUER, outcome } from './world.js'

const BOT = { issuer: ISSUER, id: 'bot' }

export function operatorSuite(makeStore) {
  async function setUp() {
    const world = await createWorld()
    const verifier = world.verifier({ store: await makeStore() })
    const call = async (agent) => outcome(await verifier.verify(await agent.request()))
    const spend = async (agent, value, currency = 'USD') =>
      verifier.verify(await agent.request(), { amount: () => ({ value, currency }) })
    return { world, verifier, call, spend, at: world.clock.now() / 1000 }
  }

  it('lists a freeze with its record, which freezing again replaces', async () => {
    const { verifier, at } = await setUp()
    await verifier.freeze({ ...BOT, reason: 'It loops', by: 'on-call', seconds: 600 })
    await verifier.freeze({ issuer: ISSUER, person: 'ann' })
    const cursor = expect.any(String)
    expect(await verifier.frozen()).toEqual([
      { issuer: ISSUER, person: 'ann', at, cursor },
      { ...BOT, reason: 'It loops', by: 'on-call', at, until: at + 600, cursor },
    ])
    await verifier.freeze(BOT)
    await verifier.unfreeze({ issuer: ISSUER, person: 'ann' })
    expect(await verifier.frozen()).toEqual([{ ...BOT, at, cursor }])
  })

  it('freezes a person or a pair, and says so in usage', async () => {
    const { world, verifier, call } = await setUp()
    const pairs = ['bot ann', 'bot bob', 'other ann'].map((pair) => pair.split(' '))
    const agents = await Promise.all(
      pairs.map(([subject, id]) => world.agent({ subject, onBehalfOf: { id } })),
    )
    async function expectFrozen(expected) {
      expect((await Promise.all(agents.map(call))).map((code) => code === 'agent_frozen')).toEqual(expected)
      const usages = await Promise.all(pairs.map(([id, person]) => verifier.usage({ ...BOT, id, person })))
      expect(usages.map(({ frozen }) => frozen)).toEqual(expected)
    }
    await verifier.freeze({ ...BOT, person: 'ann' })
    await expectFrozen([true, false, false])
    await verifier.freeze({ issuer: ISSUER, person: 'ann' })
    await expectFrozen([true, false, true])
  })

  it('pages through freezes', async () => {
    const { verifier } = await setUp()
    for (const id of 'abcde') await verifier.freeze({ ...BOT, id })
    const pages = []
    for (let after; pages.length < 4; ) {
      const page = await verifier.frozen({ limit: 2, after })
      pages.push(page.map(({ id }) => id).join(''))
      after = page.at(-1)?.cursor
    }
    expect(pages).toEqual(['ed', 'cb', 'a', ''])
  })

  it('gives what stays counted in each currency, for an agent, its delegate, a pair and a person', async () => {
    const { world, verifier, spend } = await setUp()
    const agent = await world.agent({ maxDepth: 1, onBehalfOf: { id: 'ann' } })
    await spend(agent, '10.50')
    await spend(await agent.child(), '2')
    await spend(await world.agent(), '100')
    await (await spend(agent, '7', 'credits')).commit({ spent: '3' })
    await (await spend(agent, '9', 'EUR')).cancel()
    await spend(await world.agent({ subject: 'other', onBehalfOf: { id: 'ann' } }), '1')

    const spent = async (target) =>
      (await verifier.usage(target)).spent.map((each) => Object.values(each).join(' '))
    expect(await spent(BOT)).toEqual(['CREDITS 3 3', 'USD 112.5 112.5'])
    expect(await spent({ ...BOT, id: 'bot>child' })).toEqual(['USD 2 2'])
    expect(await spent({ ...BOT, person: 'ann' })).toEqual(['CREDITS 3 3', 'USD 12.5 12.5'])
    expect(await spent({ issuer: ISSUER, person: 'ann' })).toEqual(['CREDITS 3 3', 'USD 13.5 13.5'])
    expect(await verifier.usage({ ...BOT, id: 'stranger' })).toEqual({ spent: [], frozen: false })
    await verifier.freeze(BOT)
    expect((await verifier.usage({ ...BOT, id: 'bot>child' })).frozen).toBe(true)
  })
}
