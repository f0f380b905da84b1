import { payments, requireScore } from 'trustlatch/payments'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { expectRefusal } from '../../../test/support/http.js'
import { createWorld, ISSUER } from '../../../test/support/world.js'
import { accountOf, NETWORK, newWallet, SELLER, USDC } from './support/headers.js'
import { loopbackOnly, stayOffline } from './support/offline.js'
import { openShop, payingFetch } from './support/shops.js'

stayOffline()

const usd = (limits) => ({ limits: { currency: 'USD', ...limits } })

async function setUp(protocol, framework, grant, extra, { rule, lateRules, recipients } = {}) {
  const world = await createWorld({ origin: 'loopback' })
  const decisions = []
  const verifier = world.verifier({
    checks: [payments({ recipients })],
    onDecision: (decision) => decisions.push(decision),
  })
  const shop = await openShop(protocol, framework, { verifier, minTrust: 'L3', ...rule }, extra, lateRules)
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
    shop.funds = false
    expect((await buy()).status).toBe(402)
    shop.funds = true
    expect((await buy()).status).toBe(200)
  })

  it.each([
    ['only its payment', {}],
    ['an amount too', { amount: () => ({ value: '0.50', currency: 'USD' }) }],
  ])('sells once for one approval, on a route that knows %s', async (_, rule) => {
    const grant = usd({ approvalAbove: '0.10' })
    const { verifier, shop, buy, expectStopped } = await setUp(protocol, framework, grant, undefined, {
      rule,
    })
    const { approvalId } = await (await buy()).json()
    await expectStopped(buy(), 'approval_required')
    expect(await verifier.approvals()).toMatchObject([{ id: approvalId, amount: { value: '0.5' } }])
    await verifier.approve(approvalId)
    expect((await buy()).status).toBe(200)
    await expectStopped(buy(), 'approval_required')
    expect([shop.transfers, shop.calls.length]).toEqual([1, 1])
  })

  it.each([404, 500, ...(protocol === 'MPP' ? [402] : [])])(
    'counts a purchase whose handler answers %i only if it settled',
    async (status) => {
      const { shop, buy } = await setUp(protocol, framework, usd({ dailyAmount: '0.5' }))
      shop.status = status
      expect((await buy()).status).toBe(status)
      expect(shop.transfers).toBe(protocol === 'MPP' ? 1 : 0)
      shop.status = 200
      expect((await buy()).status).toBe(protocol === 'MPP' ? 403 : 200)
      expect(shop.transfers).toBe(1)
    },
  )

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

describe.each(['x402', 'MPP through a facilitator'])('%s, when the money has moved', (protocol) => {
  const failure = (fields) => ({ success: false, transaction: '', network: NETWORK, ...fields })

  it.each([
    ['is garbled', (res) => res.send('<html>')],
    ["is a gateway's 504", (res) => res.status(504).send('Gateway Timeout')],
    ['never comes', (res) => res.socket.destroy()],
    ['breaks off', (res) => res.write('{"success"', () => res.socket.destroy())],
    [
      'is an unexpected error',
      (res) => res.status(500).json(failure({ errorReason: 'unexpected_settle_error' })),
    ],
    [
      'is the message of a failed call to the chain',
      (res) =>
        res.json(
          failure({
            errorReason: 'invalid_exact_evm_transaction_failed',
            errorMessage: 'HTTP request failed.',
          }),
        ),
    ],
    ['says pending', (res) => res.json(failure({ errorReason: 'settlement_pending', transaction: '0x1' }))],
  ])("keeps the amount if the facilitator's answer %s", async (_, answerSettle) => {
    // The middleware logs what went wrong.
    const quiet = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => quiet.mockRestore())
    const { shop, buy, expectStopped } = await setUp(protocol, 'Express', usd({ dailyAmount: '0.5' }))
    shop.answerSettle = answerSettle
    expect((await buy()).ok).toBe(false)
    expect(shop.transfers).toBeGreaterThan(0)
    await expectStopped(buy(), 'limit_exceeded')
  })
})

it('returns an MPP payment that the facilitator turned down', async () => {
  const { shop, buy } = await setUp('MPP through a facilitator', 'Express', usd({ dailyAmount: '0.5' }))
  shop.funds = false
  expect((await buy()).status).toBe(402)
  shop.funds = true
  expect((await buy()).status).toBe(200)
})

describe.each(['Express', 'Hono'])('a guard behind the payment middleware on %s', (framework) => {
  const lateRules = [{ scopes: ['reports'] }]

  it.each([
    ['MPP', undefined],
    ['x402', { paymentFlow: 'upfront' }],
  ])('leaves counted what %s has settled, with %j', async (protocol, extra) => {
    for (const [grant, recipients, code] of [
      [usd({ dailyAmount: '0.75' }), undefined, 'limit_exceeded'],
      [{}, { dailyAmount: '0.75' }, 'payment_refused'],
      [{}, { noRepeatSeconds: 60 }, 'payment_refused'],
    ]) {
      const { shop, buy, expectStopped } = await setUp(protocol, framework, grant, extra, {
        lateRules,
        recipients,
      })
      await expectRefusal(shop, buy(), 403, 'scope_missing')
      await expectStopped(buy(), code)
      expect(shop.transfers).toBe(1)
    }
  })

  it('returns an x402 payment that would have settled after the handler', async () => {
    const { shop, buy } = await setUp('x402', framework, usd({ dailyAmount: '0.5' }), undefined, {
      lateRules,
    })
    for (const _ of [1, 2]) await expectRefusal(shop, buy(), 403, 'scope_missing')
    expect(shop.transfers).toBe(0)
  })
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
