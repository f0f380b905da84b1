import { payments, requireScore } from 'trustlatch/payments'
import { describe, expect, it, vi } from 'vitest'
import { expectRefusal } from '../../../test/support/http.js'
import { createWorld, ISSUER } from '../../../test/support/world.js'
import { accountOf, NETWORK, newWallet, SELLER, USDC } from './support/headers.js'
import { loopbackOnly, stayOffline } from './support/offline.js'
import { openShop, payingFetch } from './support/shops.js'

stayOffline()

const usd = (limits) => ({ limits: { currency: 'USD', ...limits } })

async function setUp(protocol, framework, grant, extra) {
  const world = await createWorld({ origin: 'loopback' })
  const decisions = []
  const verifier = world.verifier({
    checks: [payments()],
    onDecision: (decision) => decisions.push(decision),
  })
  const shop = await openShop(protocol, framework, { verifier, minTrust: 'L3' }, extra)
  const wallet = newWallet()
  const agent = await world.agent({ trustLevel: 'L3', wallets: [accountOf(wallet)], ...grant })
  let sent = 0
  const counted = (...args) => {
    sent++
    return agent.fetch(...args)
  }
  /** Resolves once the server is done with each request too. */
  async function buy(from = wallet) {
    const response = await payingFetch(protocol, counted, from)(shop.url)
    await vi.waitFor(() => expect(decisions).toHaveLength(sent), { interval: 2, timeout: 20_000 })
    return response
  }
  async function expectStopped(pending, code) {
    const before = shop.facilitatorCalls.length
    await expectRefusal(shop, pending, 403, code)
    expect(shop.facilitatorCalls).toHaveLength(before)
  }
  return { verifier, shop, wallet, decisions, buy, expectStopped }
}

const PAIRS = ['x402', 'MPP'].flatMap((protocol) =>
  ['Express', 'Hono', 'Fastify'].map((framework) => [protocol, framework]),
)

describe.each(PAIRS)('%s on %s', (protocol, framework) => {
  it('sells to a trusted agent, and counts each purchase once', async () => {
    const { shop, wallet, decisions, buy, expectStopped } = await setUp(
      protocol,
      framework,
      usd({ dailyAmount: '1' }),
    )
    expect((await buy()).status).toBe(200)
    expect(decisions.map(({ status, locals }) => [status, locals.amount?.value])).toEqual([
      [402, undefined],
      [200, '0.5'],
    ])
    expect(shop.calls[0].locals.payment).toEqual({
      protocol: protocol.toLowerCase(),
      network: NETWORK,
      asset: USDC,
      amount: '500000',
      payer: wallet.address,
      payTo: SELLER,
      proof: 'valid',
    })
    expect((await buy()).status).toBe(200)
    await expectStopped(buy(), 'limit_exceeded')
    expect([shop.transfers, shop.calls.length]).toEqual([2, 2])
  })

  it.each([
    ['a low level', { trustLevel: 'L2' }, 'trust_too_low'],
    ['a price over its cap', usd({ maxAmount: '0.49' }), 'limit_exceeded'],
    ['a foreign wallet', { wallets: [accountOf(newWallet())] }, 'payment_refused'],
  ])('stops an agent with %s before the facilitator', async (_, grant, code) => {
    const { buy, expectStopped } = await setUp(protocol, framework, grant)
    await expectStopped(buy(), code)
  })

  it('stops a frozen agent before the facilitator', async () => {
    const { verifier, buy, expectStopped } = await setUp(protocol, framework)
    await verifier.freeze({ issuer: ISSUER, id: 'bot' })
    await expectStopped(buy(), 'agent_frozen')
  })

  it('returns a payment that does not settle', async () => {
    const { shop, buy } = await setUp(protocol, framework, usd({ dailyAmount: '0.5' }))
    const quiet = vi.spyOn(console, 'error').mockImplementation(() => {})
    shop.funds = false
    const { status } = await buy().finally(() => quiet.mockRestore())
    // mppx logs what a settle function throws, and calls it an error of its own.
    expect(status).toBe(protocol === 'MPP' ? 500 : 402)
    shop.funds = true
    expect((await buy()).status).toBe(200)
  })

  it.each([404, 500])('counts a purchase whose handler answers %i only if it settled', async (status) => {
    const { shop, buy } = await setUp(protocol, framework, usd({ dailyAmount: '0.5' }))
    shop.status = status
    expect((await buy()).status).toBe(status)
    expect(shop.transfers).toBe(protocol === 'MPP' ? 1 : 0)
    shop.status = 200
    expect((await buy()).status).toBe(protocol === 'MPP' ? 403 : 200)
    expect(shop.transfers).toBe(1)
  })

  it('sells by score to a caller with only a wallet', async () => {
    const [good, poor] = [newWallet(), newWallet()]
    const score = async (id) => (id === accountOf(good) ? 80 : 20)
    const shop = await openShop(protocol, framework, requireScore({ minScore: 60, score }))
    await expectRefusal(shop, payingFetch(protocol, fetch, poor)(shop.url), 403, 'score_too_low')
    expect(shop.facilitatorCalls).toEqual([])
    expect((await payingFetch(protocol, fetch, good)(shop.url)).status).toBe(200)
    expect(shop.calls[0].agent).toMatchObject({ id: accountOf(good), score: 80 })
  })
})

it.each(['Express', 'Hono'])('keeps an upfront x402 payment whose handler fails on %s', async (framework) => {
  const { shop, buy, expectStopped } = await setUp('x402', framework, usd({ dailyAmount: '0.5' }), {
    paymentFlow: 'upfront',
  })
  shop.status = 404
  expect((await buy()).status).toBe(404)
  expect(shop.transfers).toBe(1)
  await expectStopped(buy(), 'limit_exceeded')
})

it('buys through Permit2 from the real middleware', async () => {
  const { shop, buy, decisions } = await setUp('x402', 'Hono', {}, { assetTransferMethod: 'permit2' })
  expect((await buy()).status).toBe(200)
  expect(decisions[1].locals.payment.proof).toBe('valid')
  expect(shop.transfers).toBe(1)
})

it('lets the tests fetch from loopback only', async () => {
  const [transport, attempts] = [vi.fn(), []]
  await expect(loopbackOnly(transport, attempts)('https://facilitator.invalid/verify')).rejects.toThrow()
  expect(attempts).toEqual(['facilitator.invalid'])
  expect(transport).not.toHaveBeenCalled()
})

it.each(['Express', 'Hono'])(
  'counts an x402 payment that mppx settled before a failure on %s',
  async (framework) => {
    const world = await createWorld({ origin: 'loopback' })
    const shop = await openShop('MPP', framework, { ...world.options, checks: [payments()] })
    const agent = await world.agent(usd({ dailyAmount: '0.5' }))
    // Shown only the x402 offer, the mppx client pays by that.
    async function x402Only(...args) {
      const { status, headers, body } = await agent.fetch(...args)
      return new Response(body, {
        status,
        headers: [...headers].filter(([name]) => name !== 'www-authenticate'),
      })
    }
    const buy = () => payingFetch('MPP', x402Only, newWallet())(shop.url)
    shop.status = 404
    expect((await buy()).status).toBe(404)
    expect(shop.calls[0].locals.payment.protocol).toBe('x402')
    await expectRefusal(shop, buy(), 403, 'limit_exceeded')
    expect(shop.transfers).toBe(1)
  },
)
