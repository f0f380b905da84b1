import { memoryStore } from 'trustlatch'
import { payments } from 'trustlatch/payments'
import { describe, expect, it } from 'vitest'
import { mppTempo } from './support/chains.js'
import { createGate } from './support/gate.js'
import { altered, headersOf, mppEvm, mppStripe, newWallet, SELLER, x402 } from './support/headers.js'
import { stayOffline } from './support/offline.js'

stayOffline()

const DAY = 86_400
const wallet = newWallet()
const other = newWallet().address
const payment = await x402(wallet)
const cent = headersOf(payment)
const centByMpp = headersOf(await mppEvm(wallet))
const centToOther = headersOf(await x402(wallet, { payTo: other }))
const split = headersOf(await mppTempo(wallet, { splits: [{ recipient: other, amount: '1' }] }))
const UNSETTLED = { response: { status: 402 } }
const LONG_LIVED = { expiresIn: 360 * DAY, maxDepth: 1 }

/** A cent to a recipient of the caller's own making, with a signature that proves nothing. */
function centToNumber(number) {
  const to = `0x${String(number + 1).padStart(40, '0')}`
  const forged = { 'accepted.payTo': to, 'payload.authorization.to': to, 'payload.signature': '0x00' }
  return headersOf(altered(payment, forged))
}

/** A gate whose store notes, in `written`, each key of the recipient rules that it is asked to write. */
async function watchedGate(recipients) {
  const written = new Map()
  const store = memoryStore({ now: () => gate.clock.now() })
  const note = (group, key) => key.startsWith('pay1:') && written.set(key, group)
  const watched = {
    ...store,
    set(group, key, ...rest) {
      note(group, key)
      return store.set(group, key, ...rest)
    },
    async add(group, items) {
      for (const { key } of items) note(group, key)
      const result = await store.add(group, items)
      if (watched.losesReplies && items.some(({ key }) => key.startsWith('pay1:'))) throw new Error('lost')
      return result
    },
  }
  const gate = await createGate({ recipients }, { store: watched })
  return { ...gate, store: watched, written }
}

describe('recipients.coolingSeconds', () => {
  const options = { recipients: { coolingSeconds: 600 } }

  it('refuses the first payment, and admits one after the wait that it started', async () => {
    const { agent, clock, verifier, pay } = await createGate(options)
    const bot = await agent(LONG_LIVED)
    const attempt = async () => verifier.verify(await bot.request('/data', { headers: cent }))
    expect(await attempt()).toMatchObject({ code: 'payment_refused', headers: { 'retry-after': '600' } })
    clock.advance(599)
    expect(await attempt()).toMatchObject({ code: 'payment_refused', headers: { 'retry-after': '1' } })
    clock.advance(1)
    expect([await pay(bot, cent), await pay(await bot.child(), centByMpp)]).toEqual(['allowed', 'allowed'])
    expect(await pay(bot, centToOther)).toBe('payment_refused')
    expect(await pay(await agent({ subject: 'stranger' }), cent)).toBe('payment_refused')
  })

  it('spends nothing on the payment that it refuses, and lets an unpaid request get its 402', async () => {
    const { agent, clock, pay } = await createGate(options)
    const bot = await agent({ limits: { currency: 'USD', dailyAmount: '0.01' } })
    expect([await pay(bot, {}), await pay(bot, cent)]).toEqual(['allowed', 'payment_refused'])
    clock.advance(600)
    expect(await pay(bot, cent)).toBe('allowed')
  })

  it('admits none of several first payments that arrive together', async () => {
    const { agent, pay } = await createGate(options)
    const bot = await agent()
    expect(await Promise.all([1, 2, 3].map(() => pay(bot, cent)))).toEqual(Array(3).fill('payment_refused'))
  })

  it('waits for each share of a split', async () => {
    const { agent, clock, pay } = await createGate(options)
    const bot = await agent()
    await pay(bot, cent)
    clock.advance(600)
    expect(await pay(bot, split)).toBe('payment_refused')
    clock.advance(600)
    expect(await pay(bot, split)).toBe('allowed')
  })

  it('forgets a recipient 30 days after its wait, or 90 days after its last payment', async () => {
    const { agent, clock, pay } = await createGate(options)
    const bot = await agent(LONG_LIVED)
    for (const headers of [cent, centToOther]) await pay(bot, headers)
    clock.advance(30 * DAY)
    expect([await pay(bot, cent), await pay(bot, centToOther, UNSETTLED)]).toEqual(['allowed', 'allowed'])
    clock.advance(89 * DAY)
    expect([await pay(bot, cent), await pay(bot, centToOther)]).toEqual(['allowed', 'payment_refused'])
    clock.advance(91 * DAY)
    expect(await pay(bot, cent)).toBe('payment_refused')
  })

  it('starts at most 100 waits a day for an agent and its delegates, and still pays whom it knows', async () => {
    const { agent, clock, pay, written } = await watchedGate(options.recipients)
    const bot = await agent(LONG_LIVED)
    const child = await bot.child()
    await pay(bot, cent)
    for (let number = 0; number < 120; number++) await pay(number % 2 ? bot : child, centToNumber(number))
    expect(written.size).toBe(101)
    clock.advance(600)
    expect([await pay(bot, cent), await pay(bot, centToNumber(119))]).toEqual(['allowed', 'payment_refused'])
    clock.advance(DAY)
    await pay(bot, centToNumber(119))
    clock.advance(600)
    expect(await pay(bot, centToNumber(119))).toBe('allowed')
  })

  it('writes nothing for a frozen agent, or for a recipient that is not allowed', async () => {
    const { agent, verifier, pay, written } = await watchedGate({ ...options.recipients, allow: [SELLER] })
    const bot = await agent()
    expect(await pay(bot, centToOther)).toBe('payment_refused')
    await verifier.freeze((await verifier.verify(await bot.request())).agent)
    expect([await pay(bot, cent), written.size]).toEqual(['agent_frozen', 0])
  })
})

describe('recipients.dailyAmount', () => {
  const options = { recipients: { dailyAmount: '0.02' } }

  it('totals what an agent and its delegates pay one recipient in a UTC day, by any protocol', async () => {
    const { agent, clock, pay } = await createGate(options)
    const bot = await agent(LONG_LIVED)
    expect([await pay(bot, cent), await pay(await bot.child(), centByMpp)]).toEqual(['allowed', 'allowed'])
    expect(await pay(bot, cent)).toBe('payment_refused')
    expect(await pay(bot, centToOther)).toBe('allowed')
    expect(await pay(await agent({ subject: 'stranger' }), cent)).toBe('allowed')
    clock.advance(14 * 3600 - 1)
    expect(await pay(bot, cent)).toBe('payment_refused')
    clock.advance(1)
    expect(await pay(bot, cent)).toBe('allowed')
  })

  it('holds for payments that arrive together', async () => {
    const { agent, pay } = await createGate(options)
    const bot = await agent()
    const outcomes = await Promise.all(Array.from({ length: 8 }, () => pay(bot, cent)))
    expect(outcomes.filter((code) => code === 'allowed')).toHaveLength(2)
  })

  it('counts each currency apart', async () => {
    const { agent, pay } = await createGate({ recipients: { dailyAmount: '1' } })
    const bot = await agent()
    const charge = (currency) => pay(bot, headersOf(mppStripe({ amount: '100', currency })))
    expect([await charge('usd'), await charge('eur'), await charge('usd')]).toEqual([
      'allowed',
      'allowed',
      'payment_refused',
    ])
  })

  it('counts the whole of a split for each of its recipients', async () => {
    const { agent, pay } = await createGate({ recipients: { dailyAmount: '0.01' } })
    const bot = await agent()
    expect([await pay(bot, split), await pay(bot, centToOther)]).toEqual(['allowed', 'payment_refused'])
  })

  it('keeps a payment of unknown outcome, and returns one that did not settle or that a limit refused', async () => {
    const { agent, pay } = await createGate(options)
    const bot = await agent()
    const rule = { limits: { currency: 'USD', maxAmount: '0.001' } }
    for (const _ of [1, 2, 3]) {
      expect([await pay(bot, cent, UNSETTLED), await pay(bot, centByMpp, { rule })]).toEqual([
        'allowed',
        'limit_exceeded',
      ])
    }
    for (const response of [null, { status: 502 }]) expect(await pay(bot, cent, { response })).toBe('allowed')
    expect(await pay(bot, cent)).toBe('payment_refused')
  })

  it('counts a request once under two checks, and applies the lower cap', async () => {
    const { agent, pay } = await createGate({ recipients: { dailyAmount: '1' } })
    const bot = await agent()
    const stricter = { rule: { checks: [payments(options)] } }
    const outcomes = []
    for (const _ of [1, 2, 3]) outcomes.push(await pay(bot, cent, stricter))
    expect(outcomes).toEqual(['allowed', 'allowed', 'payment_refused'])
  })

  it('leaves no count behind for payments that did not settle', async () => {
    const { agent, pay, store, written } = await watchedGate({ ...options.recipients, noRepeatSeconds: 60 })
    const bot = await agent()
    for (const number of [1, 2, 3]) expect(await pay(bot, centToNumber(number), UNSETTLED)).toBe('allowed')
    const counts = await Promise.all(Array.from(written, ([key, group]) => store.count(group, [key])))
    expect(counts).toEqual(Array(6).fill([0]))
  })

  it("admits nobody, and counts nothing, when the store's reply is lost", async () => {
    const { agent, pay, store } = await watchedGate({ dailyAmount: '0.01' })
    const bot = await agent()
    store.losesReplies = true
    expect(await pay(bot, cent)).toBe('store_unavailable')
    store.losesReplies = false
    expect(await pay(bot, cent)).toBe('allowed')
  })
})
