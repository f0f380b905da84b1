import { memoryStore } from 'trustlatch'
import { expect, it, onTestFinished } from 'vitest'
import { ISSUER } from '../support/world.js'
import { amount, costs, createBarrier, describeOnStores, until, usd } from './shop.js'

const RULE = {
  amount,
  idempotentHandler: true,
  limits: usd({ dailyAmount: '100', approvalAbove: '50', maxUses: 9 }),
}
const rules = [RULE]
const KEY = { key: 'order-1' }

/** `faults.next(method, run)` stands between the verifier and each call to its store. */
function createFaults() {
  const faults = {
    clear: () => Object.assign(faults, { next: (_method, run) => run() }),
    wrapStore: (store) =>
      Object.fromEntries(
        Object.keys(store).map((method) => [
          method,
          async (...args) => faults.next(method, () => store[method](...args)),
        ]),
      ),
  }
  return faults.clear()
}

const fail = () => Promise.reject(new Error('the connection was lost'))

/** Fills a memory store of 1,000 keys, or empties it again. */
function fill(store, isFull) {
  for (let key = 0; key < 1000; key++) store.set('others', `${key}`, isFull ? '1' : undefined)
}

describeOnStores('a store in trouble', (openShop, redis) => {
  it("admits nobody while it is down, and rejects an operator's calls", async () => {
    const faults = createFaults()
    const shop = await openShop({ rules, wrapStore: faults.wrapStore })
    await shop.send('10', KEY)
    const { approvalId } = await shop.refuses(403, 'approval_required', '60')
    faults.next = fail
    for (const request of [['0'], ['10'], ['10', KEY], ['60']])
      await shop.refuses(503, 'store_unavailable', ...request)
    const { approve, deny, approvals, release } = shop.verifier
    const { spendId } = shop.decisions[0].locals
    for (const call of [() => approve(approvalId), () => deny(approvalId), approvals, () => release(spendId)])
      await expect(call()).rejects.toMatchObject({ code: 'store_unavailable' })
    faults.clear()
    expect([await shop.spent(), await approve(approvalId), await shop.status('60')]).toEqual([
      '10',
      true,
      200,
    ])
  })

  it('loses neither the amount nor the approval, whichever reply is lost', async () => {
    const faults = createFaults()
    const shop = await openShop({ rules, wrapStore: faults.wrapStore })
    await shop.verifier.approve((await shop.refuses(403, 'approval_required', '60', KEY)).approvalId)
    let lost = 0
    for (; shop.app.calls.length === 0; lost++) {
      expect(await shop.spent()).toBe('0')
      let calls = 0
      faults.next = async (_method, run) => {
        const answer = await run()
        return calls++ === lost ? fail() : answer
      }
      expect([200, 503]).toContain(await shop.status('60', { key: `order-${lost}` }))
      faults.clear()
    }
    expect(lost).toBeGreaterThan(6)
    expect(await shop.spent()).toBe('60')
  })

  it('returns an amount once it is back', async () => {
    const faults = createFaults()
    const handle = () => void Object.assign(faults, { next: fail })
    const shop = await openShop({ rules, wrapStore: faults.wrapStore, handle })
    expect(await shop.status({ value: '40', status: 400 }, KEY)).toBe(400)
    faults.clear()
    await until(async () => expect(await shop.spent()).toBe('0'))
  })

  it('returns a raised amount for good, when one call arrives twice and the next ones late', async () => {
    const [faults, lateCalls] = [createFaults(), []]
    const limits = usd({ dailyAmount: '100' })
    const shop = await openShop({
      rules: [
        { ...costs('1'), limits },
        { amount, limits },
      ],
      wrapStore: faults.wrapStore,
    })
    const delayAdding = (method, run) => (method === 'add' ? lateCalls.push(run) && fail() : run())
    faults.next = async (method, run) => {
      if (method !== 'redeem') return run()
      faults.next = delayAdding
      await run()
      return run()
    }
    await shop.refuses(503, 'store_unavailable', '40')
    expect(faults.next).toBe(delayAdding)
    faults.clear()
    for (const run of lateCalls) await run()
    expect(await shop.spent()).toBe('0')
  })

  it('returns no approval that a retry has acted on, though the store missed the cancel', async () => {
    const [faults, barrier, cancelled] = [createFaults(), createBarrier(), []]
    const handle = async (trust) =>
      barrier.arrivals === 0 && cancelled.push(await barrier.wait().then(trust.cancel))
    const shop = await openShop({
      rules: [{ ...RULE, limits: usd({ approvalAbove: '50' }) }],
      wrapStore: faults.wrapStore,
      handle,
    })
    await shop.verifier.approve((await shop.refuses(403, 'approval_required', '60', KEY)).approvalId)
    const { hangUp } = await shop.begin('60', KEY)
    await barrier.reached()
    await hangUp()
    expect(await shop.status('60', KEY)).toBe(200)
    faults.next = () => faults.clear() && fail()
    barrier.open()
    await until(() => expect(cancelled).toHaveLength(1))
    await shop.refuses(403, 'approval_required', '60', { key: 'order-2' })
    expect(await shop.spent()).toBe('60')
  })

  it('takes approvals, denials, freezes and refunds when it is full', async () => {
    const barrier = createBarrier()
    const handle = (trust, { spent }) => spent && barrier.wait().then(() => trust.commit({ spent }))
    const memory = memoryStore({ maxKeys: 1000, now: () => shop.clock.now() })
    const shop = await openShop({ rules, handle, wrapStore: (store) => (redis ? store : memory) })
    const ask = (value) => shop.refuses(403, 'approval_required', value)
    const [wanted, unwanted] = [(await ask('60')).approvalId, (await ask('61')).approvalId]
    await shop.send('10')
    const partial = await shop.begin({ value: '40', spent: '5' })
    await barrier.reached()

    const setFull = (isFull) =>
      redis ? redis().command(`CONFIG SET maxmemory ${Number(isFull)}`) : fill(memory, isFull)
    onTestFinished(() => setFull(false))
    await setFull(true)
    await shop.refuses(503, 'store_unavailable', '1')
    const { approve, deny, release, freeze } = shop.verifier
    expect([await approve(wanted), await approve(wanted)]).toEqual([true, false])
    expect([await deny(unwanted), await deny(unwanted), await approve(unwanted)]).toEqual([
      true,
      false,
      false,
    ])
    expect(await release(shop.app.calls[0].locals.spendId)).toBe(true)
    await freeze({ issuer: ISSUER, id: 'other' })
    barrier.open()
    await partial.response
    expect(await shop.spent()).toBe('5')

    await setFull(false)
    expect([(await ask('61')).approvalState, await shop.status('60')]).toEqual(['denied', 200])
  })

  if (!redis) return
  it('admits nobody while Redis does not answer, and counts none of it afterwards', async () => {
    const shop = await openShop({ rules })
    await shop.send('10')
    onTestFinished(() => void redis().resume())
    redis().pause()
    await shop.refuses(503, 'store_unavailable', '40', KEY)
    redis().resume()
    expect([await shop.status('40', KEY), await shop.spent()]).toEqual([200, '50'])
  })
})
