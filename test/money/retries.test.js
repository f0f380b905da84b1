import express from 'express'
import { getLocals, requireTrust, verifyAgentTrust } from 'trustlatch/express'
import { expect, it } from 'vitest'
import { listen, open } from '../support/http.js'
import { createWorld, ORIGIN } from '../support/world.js'
import { amount, costs, createBarrier, describeOnStores, until, usd } from './shop.js'

const DAILY = usd({ dailyAmount: '100' })
const RULE = { amount, idempotentHandler: true, limits: DAILY }
const rules = [RULE]
const KEY = { key: 'order-1' }

const spendIdOf = (trust) => trust.locals.spendId

describeOnStores('retries', (openShop, redis) => {
  it('admits a retry with the same spend, and takes no amount or use for it', async () => {
    const shop = await openShop({ rules: [{ ...RULE, limits: { ...DAILY, maxUses: 1 } }], handle: spendIdOf })
    const spendId = await shop.result('100', KEY)
    expect(spendId).toEqual(expect.any(String))
    expect([await shop.result('100', KEY), await shop.spent()]).toEqual([spendId, '100'])
    expect(shop.decisions[1]).toMatchObject({ allowed: true, retry: true, spends: [] })
  })

  it('counts a retry against the rate', async () => {
    const shop = await openShop({ rules: [{ ...RULE, limits: { rate: { max: 2, perSeconds: 60 } } }] })
    expect([await shop.status('1', KEY), await shop.status('1', KEY)]).toEqual([200, 200])
    await shop.refuses(429, 'rate_limited', '1', KEY)
  })

  it('returns nothing when a retry is cancelled', async () => {
    const shop = await openShop({ rules, handle: (trust) => shop.app.calls.length > 1 && trust.cancel() })
    await shop.send('40', KEY)
    expect([await shop.result('40', KEY), await shop.spent()]).toEqual([true, '40'])
  })

  it('needs no second approval', async () => {
    const shop = await openShop({ rules: [{ ...RULE, limits: usd({ approvalAbove: '10' }) }] })
    await shop.verifier.approve((await shop.refuses(403, 'approval_required', '40', KEY)).approvalId)
    expect([await shop.status('40', KEY), await shop.status('40', KEY), await shop.spent()]).toEqual([
      200,
      200,
      '40',
    ])
    await shop.refuses(403, 'approval_required', '40', { key: 'order-2' })
  })

  it('counts it as a new request if the first spend was returned or released', async () => {
    const handle = (trust) => (shop.app.calls.length === 1 ? trust.cancel() : spendIdOf(trust))
    const shop = await openShop({ rules, handle })
    await shop.send('40', KEY)
    const spendId = await shop.result('40', KEY)
    expect([await shop.spent(), await shop.verifier.release(spendId)]).toEqual(['40', true])
    expect(await shop.result('40', KEY)).not.toBe(spendId)
    expect(await shop.spent()).toBe('40')
  })

  it('returns the spends in every currency', async () => {
    const euros = { ...costs('3', 'EUR'), idempotentHandler: true }
    const shop = await openShop({ rules: [{ amount, idempotentHandler: true }, euros] })
    await shop.send({ value: '40', status: 400 }, KEY)
    expect([await shop.spent(), await shop.spent(undefined, 'EUR')]).toEqual(['0', '0'])
  })

  it('gives 409 while the first has not ended, and takes it for kept within an hour', async () => {
    const barrier = createBarrier()
    const shop = await openShop({ rules, handle: () => barrier.arrivals === 0 && barrier.wait() })
    const first = await shop.begin('40', KEY)
    await barrier.reached()
    expect((await shop.send('40', KEY)).headers.get('retry-after')).toBe('1')
    shop.clock.advance(1800)
    await shop.refuses(409, 'request_in_progress', '40', KEY)
    shop.clock.advance(1800)
    expect([await shop.status('40', KEY), await shop.spent()]).toEqual([200, '40'])
    barrier.open()
    await first.response
  })

  it('lets one of many requests that arrive together take the key', async () => {
    const barrier = createBarrier()
    const shop = await openShop({ rules, handle: barrier.wait })
    const requests = await Promise.all(Array.from({ length: 8 }, () => shop.begin('10', KEY)))
    await until(() => expect(shop.decisions).toHaveLength(7))
    barrier.open()
    const responses = await Promise.all(requests.map(({ response }) => response))
    expect(responses.map(({ status }) => status).sort()).toEqual([200, ...Array(7).fill(409)])
    expect(await shop.spent()).toBe('10')
  })

  it('keeps the spend if the first request cancels after a retry was admitted on it', async () => {
    const barrier = createBarrier()
    const cancelled = []
    const handle = async (trust) =>
      barrier.arrivals === 0 && cancelled.push(await barrier.wait().then(trust.cancel))
    const shop = await openShop({ rules, handle })
    const { hangUp } = await shop.begin('40', KEY)
    await barrier.reached()
    await hangUp()
    expect(await shop.status('40', KEY)).toBe(200)
    barrier.open()
    await until(() => expect(cancelled).toHaveLength(1))
    expect(await shop.spent()).toBe('40')
  })

  it("lets a commit that comes after a 4xx disturb no later request's key", async () => {
    const trusts = []
    function handle(trust, body) {
      if (trusts.push(trust) === 1) body.status = 400
    }
    const shop = await openShop({ rules, handle })
    expect([await shop.status('10', KEY), await shop.status('10', KEY)]).toEqual([400, 200])
    await trusts[0].commit()
    expect([await shop.status('10', KEY), await shop.spent()]).toEqual([200, '20'])
  })

  it('gives 422 if anything else differs', async () => {
    const headerOf = (native, name) => native.headers?.[name] ?? native.req.header?.(name)
    const rule = {
      ...RULE,
      amount: (native) => usd({ value: headerOf(native, 'x-price') }),
      approvalDetails: (native) => ({ account: headerOf(native, 'x-account') }),
    }
    const shop = await openShop({ rules: [rule], routes: { '/other': [rule] } })
    const usual = { 'x-price': '10', 'x-account': 'a' }
    const request = ({ headers, ...more }) => ({ ...KEY, ...more, headers: { ...usual, ...headers } })
    expect(await shop.status('1', request({}))).toBe(200)
    await shop.refuses(422, 'idempotency_conflict', '2', request({}))
    for (const change of [
      { method: 'PUT' },
      { target: '/other' },
      { target: '/charges?again' },
      { headers: { 'content-type': 'application/json; charset=utf-8' } },
      { headers: { 'x-price': '11' } },
      { headers: { 'x-account': 'b' } },
    ])
      await shop.refuses(422, 'idempotency_conflict', '1', request(change))
    expect([await shop.status('1', request({})), await shop.spent()]).toEqual([200, '10'])
  })

  it('keeps the keys of agents, delegates and people apart', async () => {
    const shop = await openShop({ rules })
    const forPerson = (id) => shop.newAgent({ onBehalfOf: { id } })
    const callers = [shop.agent, await shop.agent.child(), await forPerson('one'), await forPerson('two')]
    for (const from of [...callers, await shop.newAgent({ subject: 'other' })])
      await shop.send('10', { ...KEY, from })
    expect([await shop.spent(), await shop.spent({ id: 'other' })]).toEqual(['40', '10'])
  })

  it('remembers a key for 23 hours from its first use', async () => {
    const shop = await openShop({ rules, handle: spendIdOf })
    const spendId = await shop.result('40', KEY)
    shop.clock.advance(23 * 3600 - 1)
    expect([await shop.result('40', KEY), await shop.spent()]).toEqual([spendId, '0'])
    // Redis goes by its own clock, by which the first request's lock on the key is only a moment old.
    if (redis) return
    shop.clock.advance(1)
    expect(await shop.result('40', KEY)).not.toBe(spendId)
    expect(await shop.spent()).toBe('40')
  })

  it.each([
    ['the rule makes no promise', [{ amount }], KEY],
    ['an earlier guard with an amount makes none', [costs('1'), RULE], KEY],
    ['a later guard with an amount makes none', [RULE, costs('1')], KEY],
    ['the signature does not cover the key', rules, { unsigned: { 'idempotency-key': 'order-1' } }],
  ])('counts a retry again if %s', async (_title, rules, request) => {
    const shop = await openShop({ rules })
    expect([await shop.status('40', request), await shop.status('40', request)]).toEqual([200, 200])
    expect(await shop.spent()).toBe('80')
  })

  it('refuses a key that is empty or too long, and takes any other as text', async () => {
    const shop = await openShop({ rules })
    for (const key of ['', 'k'.repeat(256)]) await shop.refuses(400, 'malformed_request', '1', { key })
    const keys = ['k'.repeat(255), '"quoted"', '{a}:*', '__proto__']
    for (const key of [...keys, ...keys]) expect(await shop.status('1', { key })).toBe(200)
    expect(await shop.spent()).toBe('4')
  })

  it("throws in the handler's verify", async () => {
    const shop = await openShop({ rules, handle: (trust) => trust.verify(RULE).catch(String) })
    expect(await shop.result('1', KEY)).toContain("idempotentHandler cannot be used in the handler's verify")
  })
})

it.each([
  ['a cap', usd({ dailyAmount: '10' }), 'limit_exceeded'],
  ['an approval', usd({ approvalAbove: '10' }), 'approval_required'],
])('lets no caller pass %s by hanging up between two guards and retrying', async (_title, limits, code) => {
  const world = await createWorld()
  const agent = await world.agent()
  const [barrier, decisions, runs] = [createBarrier(), [], []]
  const verifier = world.verifier({ onDecision: (decision) => decisions.push(decision) })
  const slowLookup = async (_req, _res, next) => {
    if (barrier.arrivals === 0) await barrier.wait()
    next()
  }
  const app = express().use(
    verifyAgentTrust({ verifier, ...costs('600'), idempotentHandler: true }),
    slowLookup,
  )
  app.post('/charges', requireTrust({ limits }), (req, res) => res.json(runs.push(getLocals(req))))
  const url = await listen(app)
  async function charge() {
    const request = { method: 'POST', url: `${ORIGIN}/charges`, headers: { 'idempotency-key': 'order-1' } }
    const sent = open(url, { method: 'POST', target: '/charges', headers: await agent.sign(request) })
    sent.outgoing.end()
    return sent
  }

  const first = await charge()
  await barrier.reached()
  first.response.catch(() => {})
  first.outgoing.destroy()
  await until(() => expect(decisions).toHaveLength(1))
  expect(await (await (await charge()).response).json()).toMatchObject({ code })
  expect(runs).toEqual([])
  barrier.open()
})
