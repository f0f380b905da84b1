import { expect, it } from 'vitest'
import { jsonOf } from '../support/apps.js'
import { ISSUER } from '../support/world.js'
import { amount, describeOnStores, usd } from './shop.js'

const RULE = { amount, limits: usd({ approvalAbove: '10', dailyAmount: '100' }) }
const rules = [RULE]

const ask = async (shop, ...request) => (await shop.refuses(403, 'approval_required', ...request)).approvalId

async function approve(shop, ...request) {
  const id = await ask(shop, ...request)
  expect(await shop.verifier.approve(id)).toBe(true)
  return id
}

describeOnStores('approvals', (openShop) => {
  it('opens one approval for identical requests that arrive together', async () => {
    const shop = await openShop({ rules })
    const requests = await Promise.all(Array.from({ length: 10 }, () => shop.begin('40')))
    const problems = await Promise.all(requests.map(async ({ response }) => (await response).json()))
    const listed = await shop.verifier.approvals()
    expect(listed).toHaveLength(1)
    expect(problems.map(({ approvalId }) => approvalId)).toEqual(Array(10).fill(listed[0].id))
    expect(shop.app.calls).toEqual([])
  })

  it('asks nobody about a request that a limit would refuse', async () => {
    const shop = await openShop({ rules, grant: { limits: usd({ maxAmount: '99' }) } })
    await shop.send('10')
    for (const value of ['91', '100']) await shop.refuses(403, 'limit_exceeded', value)
    expect(await shop.verifier.approvals()).toEqual([])
  })

  it('says when to ask again while it is pending, and not once it is denied', async () => {
    const shop = await openShop({ rules })
    const answer = async () => {
      const response = await shop.send('40')
      return [(await response.json()).approvalState, response.headers.get('retry-after')]
    }
    expect(await answer()).toEqual(['pending', '2'])
    await shop.verifier.deny(await ask(shop, '40'))
    expect(await answer()).toEqual(['denied', null])
  })

  it('holds a denial for an hour, even against an approval that came before', async () => {
    const shop = await openShop({ rules })
    const id = await approve(shop, '40')
    const { deny, approve: approveAgain } = shop.verifier
    expect([await deny(id, { by: 'finance' }), await deny(id), await approveAgain(id)]).toEqual([
      true,
      false,
      false,
    ])
    shop.clock.advance(3599)
    expect(await ask(shop, '40')).toBe(id)
    expect(shop.decisions.at(-1).locals.approval).toEqual({ id, state: 'denied', by: 'finance' })
    shop.clock.advance(1)
    expect(await ask(shop, '40')).not.toBe(id)
  })

  it('lists what is pending, and shows the handler what was approved and by whom', async () => {
    const approvalDetails = async (native) => ({ payee: (await jsonOf(native)).payee })
    const shop = await openShop({
      rules: [{ ...RULE, approvalDetails }],
      handle: (trust) => trust.locals.approval,
    })
    const request = [{ value: '40', payee: 'acme' }, { target: '/charges?secret' }]
    const id = await ask(shop, ...request)
    const details = { payee: 'acme' }
    expect(await shop.verifier.approvals()).toEqual([
      {
        id,
        agent: { issuer: ISSUER, id: 'bot' },
        method: 'POST',
        path: '/charges',
        amount: usd({ value: '40' }),
        details,
        requestedAt: shop.clock.now() / 1000,
        cursor: expect.any(String),
      },
    ])
    await shop.verifier.approve(id, { by: 'team: finance' })
    expect(await shop.verifier.approvals()).toEqual([])
    expect(await shop.result(...request)).toEqual({ id, state: 'approved', by: 'team: finance', details })
  })

  it('holds only for the same details, agent and person', async () => {
    let account = 'savings'
    const shop = await openShop({ rules: [{ ...RULE, approvalDetails: () => ({ account }) }] })
    await approve(shop, '40')
    for (const from of [await shop.agent.child(), await shop.newAgent({ onBehalfOf: { id: 'one' } })])
      await ask(shop, '40', { from })
    account = 'payroll'
    await ask(shop, '40')
    account = 'savings'
    expect(await shop.status('40')).toBe(200)
  })

  it('refuses details that are too long or cannot be read', async () => {
    const approvalDetails = async (native) => ({ payee: (await jsonOf(native)).payee.name })
    const shop = await openShop({ rules: [{ ...RULE, approvalDetails }] })
    await shop.refuses(413, 'too_large', { value: '40', payee: { name: 'é'.repeat(2048) } })
    await shop.refuses(400, 'malformed_request', { value: '40' })
    expect(await shop.verifier.approvals()).toEqual([])
  })

  it.each([200, 400, 402, 500])('is used up by a handler that answers %i', async (status) => {
    const shop = await openShop({ rules })
    const id = await approve(shop, { value: '40', status })
    expect([await shop.status({ value: '40', status }), await shop.verifier.deny(id)]).toEqual([
      status,
      false,
    ])
    expect(await ask(shop, { value: '40', status })).not.toBe(id)
  })

  it('comes back by cancel', async () => {
    const shop = await openShop({ rules, handle: (trust) => shop.app.calls.length === 1 && trust.cancel() })
    await approve(shop, '40')
    expect([await shop.result('40'), await shop.result('40')]).toEqual([true, false])
    await ask(shop, '40')
  })

  it("comes back by a later guard's refusal", async () => {
    const answers = [{ detail: 'Not now.' }]
    const shop = await openShop({ rules: [RULE, { checks: [() => answers.pop()] }] })
    await approve(shop, '40')
    await shop.refuses(403, 'check_failed', '40')
    expect(await shop.status('40')).toBe(200)
  })

  it('comes back by a 402 that asks for payment', async () => {
    const shop = await openShop({ rules })
    const charge = { value: '40', status: 402, headers: { 'payment-required': 'e30=' } }
    await approve(shop, charge)
    expect([await shop.status(charge), await shop.status(charge)]).toEqual([402, 402])
  })

  it('lets an agent ask for 100 in a day that are not given', async () => {
    const shop = await openShop({ rules })
    const ids = []
    for (let order = 0; order < 100; order++) ids.push(await ask(shop, { value: '40', order }))
    expect((await shop.refuses(429, 'rate_limited', '40')).limit).toBe('approvalAbove')
    await ask(shop, '40', { from: await shop.newAgent({ subject: 'other' }) })
    await shop.verifier.approve(ids[0])
    await ask(shop, '40')
  })

  it('knows no malformed id, and throws for a malformed name', async () => {
    const shop = await openShop({ rules })
    const id = await ask(shop, '40')
    for (const call of [shop.verifier.approve, shop.verifier.deny]) {
      for (const other of [undefined, 7, '', `${id}x`, id.slice(0, -22) + 'A'.repeat(22)])
        expect(await call(other)).toBe(false)
      for (const options of [{ by: 7 }, { by: 'x'.repeat(257) }, { name: 'x' }, null])
        await expect(call(id, options)).rejects.toThrow(TypeError)
    }
    expect(await shop.verifier.approvals()).toHaveLength(1)
  })
})
