import { createVerifier, memoryStore } from 'trustlatch'
import { oauth } from 'trustlatch/formats/oauth'
import { mcpPolicy } from 'trustlatch/mcp'
import { payments } from 'trustlatch/payments'
import { describe, expect, it } from 'vitest'
import { bearing, ORIGIN, outcome } from '../../../test/support/world.js'
import { mppTempo, x402Solana } from './support/chains.js'
import { createGate, createReader } from './support/gate.js'
import {
  accountOf,
  altered,
  encode,
  headersOf,
  mppEvm,
  mppStripe,
  NETWORK,
  newWallet,
  receipt,
  SELLER,
  USDC,
  x402,
  x402v1,
} from './support/headers.js'
import { stayOffline } from './support/offline.js'

stayOffline()

const wallet = newWallet()
const other = newWallet().address
const usd = (limits) => ({ limits: { currency: 'USD', ...limits } })
const CENTS = {
  x402: headersOf(await x402(wallet)),
  'x402 v1': headersOf(await x402v1(wallet)),
  MPP: headersOf(await mppEvm(wallet)),
  'x402 to mppx': headersOf({ ...(await x402(wallet)), extensions: { mppx: { info: {} } } }),
}
const cent = CENTS.x402

describe('the signed amount', () => {
  it("counts against an ancestor's limit", async () => {
    const { agent, pay } = await createGate()
    const parent = await agent({ maxDepth: 1, ...usd({ dailyAmount: '0.01' }) })
    expect(await pay(await parent.child(), cent)).toBe('allowed')
    expect(await pay(await parent.child({ subject: 'sibling' }), cent)).toBe('limit_exceeded')
    expect(await pay(parent, cent)).toBe('limit_exceeded')
    expect(await pay(parent, {})).toBe('allowed')
  })

  it('counts for an OAuth client that sends it after its token in Authorization', async () => {
    const issuer = 'https://login.example.com'
    const introspection = { url: issuer, clientId: 'api', clientSecret: 'secret' }
    const verifier = createVerifier({
      origin: ORIGIN,
      formats: [oauth({ issuer, otherClients: 'L1', introspection })],
      fetch: async () => Response.json({ active: true, aud: ORIGIN, client_id: 'app' }),
      store: memoryStore(),
      checks: [payments()],
    })
    const headers = { authorization: `Bearer opaque, ${CENTS.MPP.authorization}` }
    const pay = () => verifier.verify(new Request(ORIGIN, { headers }), usd({ dailyAmount: '0.01' }))
    expect([outcome(await pay()), outcome(await pay())]).toEqual(['allowed', 'limit_exceeded'])
  })

  it("counts against a rule's limit, and in its currency only", async () => {
    const { agent, pay } = await createGate()
    expect(await pay(await agent(), cent, { rule: usd({ maxAmount: '0.009999' }) })).toBe('limit_exceeded')
    expect(await pay(await agent(), cent, { rule: usd({ maxAmount: '0.01' }) })).toBe('allowed')
    expect(await pay(await agent({ limits: { currency: 'EUR', maxAmount: '9' } }), cent)).toBe(
      'limit_exceeded',
    )
  })

  it('is reserved at once, so that parallel payments cannot pass a limit together', async () => {
    const { agent, pay } = await createGate()
    const bot = await agent(usd({ dailyAmount: '0.03' }))
    const outcomes = await Promise.all(Array.from({ length: 8 }, () => pay(bot, cent)))
    expect(outcomes.filter((code) => code === 'allowed')).toHaveLength(3)
  })

  it.each([
    ['a smaller one', { value: '0.001', currency: 'USD' }, 'payment_refused'],
    ['one in another currency', { value: '5', currency: 'EUR' }, 'payment_refused'],
    ['the same', { value: '0.01', currency: 'USD' }, 'allowed'],
  ])('cannot hide behind an earlier amount: %s', async (_, amount, expected) => {
    const { agent, verifier } = await createGate({}, { checks: [] })
    const request = await (await agent()).request('/data', { headers: cent })
    expect(outcome(await verifier.verify(request, { amount: () => amount }))).toBe('allowed')
    expect(outcome(await verifier.verify(request, { checks: [payments()] }))).toBe(expected)
  })

  it.each([
    ['a larger one', { value: '5000', currency: 'USD' }, 'payment_refused'],
    ['one in another currency', { value: '0.01', currency: 'EUR' }, 'payment_refused'],
    ['the same', { value: '0.01', currency: 'USD' }, 'allowed'],
  ])('hides no later amount from the limits: %s', async (_, amount, expected) => {
    const { agent, pay } = await createGate()
    expect(await pay(await agent(usd({ maxAmount: '1' })), cent, { rule: { amount: () => amount } })).toBe(
      expected,
    )
  })

  it('keeps an earlier amount counted once it has settled, even on a 4xx', async () => {
    const { agent, verifier } = await createGate({}, { checks: [] })
    const bot = await agent(usd({ dailyAmount: '0.01' }))
    const rule = { amount: () => ({ value: '0.01', currency: 'USD' }) }
    const request = await bot.request('/data', { headers: cent })
    await verifier.verify(request, rule)
    const verdict = await verifier.verify(request, { checks: [payments()] })
    await verdict.finish(new Response(null, { status: 404, headers: receipt() }))
    expect(outcome(await verifier.verify(await bot.request(), rule))).toBe('limit_exceeded')
  })

  it('can be returned in part, as when an upto payment settles for less', async () => {
    const { agent, verifier, pay } = await createGate()
    const bot = await agent(usd({ dailyAmount: '0.02' }))
    const headers = headersOf(await x402(wallet, { kind: 'upto', amount: '20000' }))
    const verdict = await verifier.verify(await bot.request('/data', { headers }))
    await verdict.finish(new Response(null, { headers: receipt() }))
    expect(await pay(bot, cent)).toBe('limit_exceeded')
    await verifier.release(verdict.locals.spendId, '0.01')
    expect(await pay(bot, cent)).toBe('allowed')
  })

  it.each([
    ['x402', 200, receipt(), 'kept'],
    ['x402', 403, receipt(), 'kept'],
    ['x402', 402, receipt(), 'kept'],
    ['x402', 404, { 'x-payment-response': encode({ success: true }) }, 'kept'],
    ['x402', 400, { 'payment-response': 'junk' }, 'kept'],
    ['x402', 402, receipt({ success: false, errorReason: 'settlement_pending' }), 'kept'],
    ...[
      'fetch failed',
      'terminated',
      'Facilitator settle failed (504): invalid_upstream',
      'unexpected_settle_error',
      'invalid_exact_evm_transaction_failed',
      'invalid_exact_evm_nonce_already_used',
      'invalid_transaction_state',
      'a_code_of_tomorrow',
      ['insufficient_funds'],
    ].map((errorReason) => ['x402', 402, receipt({ success: false, errorReason }), 'kept']),
    ['x402', 402, receipt({ success: false, errorReason: 'invalid_payload', transaction: '0x1' }), 'kept'],
    ...['insufficient_funds', 'invalid_exact_evm_signature', 'permit2_deadline_expired'].map(
      (errorReason) => ['x402', 402, receipt({ success: false, errorReason, transaction: '' }), 'returned'],
    ),
    ['x402', 504, {}, 'kept'],
    ['x402', 408, {}, 'kept'],
    ['x402 v1', 402, {}, 'kept'],
    ['x402 v1', 402, { 'payment-required': encode({}) }, 'returned'],
    ['x402 v1', 404, {}, 'returned'],
    ['MPP', 500, { 'www-authenticate': 'Payment id="next"' }, 'kept'],
    ['x402', 200, {}, 'kept'],
    ['x402', 502, {}, 'kept'],
    ['x402', 'a disconnect', {}, 'kept'],
    ['x402', 402, receipt({ success: false }), 'returned'],
    ['x402', 200, receipt({ success: false }), 'returned'],
    ['x402', 402, {}, 'returned'],
    ['x402', 500, {}, 'returned'],
    ['x402 to mppx', 404, {}, 'kept'],
    ['MPP', 402, { 'payment-receipt': 'e30' }, 'kept'],
    ['MPP', 404, {}, 'kept'],
    ['MPP', 404, { 'content-type': 'application/problem+json', 'cache-control': 'no-store' }, 'kept'],
    ['MPP', 403, { 'content-type': 'application/json', 'cache-control': 'no-store' }, 'kept'],
    ['MPP', 500, { 'content-type': 'application/json', 'cache-control': 'no-store' }, 'kept'],
    ['x402', 502, { 'content-type': 'application/json', 'cache-control': 'no-store' }, 'kept'],
    ['MPP', 402, {}, 'kept'],
    ['MPP', 402, { 'www-authenticate': 'Payment id="next"' }, 'returned'],
    ['MPP', 403, { 'content-type': 'application/problem+json', 'cache-control': 'no-store' }, 'returned'],
    ['MPP', 400, { 'www-authenticate': 'Payment id="next"' }, 'returned'],
  ])('of %s, after %s with %j, is %s', async (kind, status, headers, fate) => {
    const { agent, pay } = await createGate()
    const bot = await agent(usd({ dailyAmount: '0.01' }))
    const response = typeof status === 'number' ? { status, headers } : null
    expect(await pay(bot, CENTS[kind], { response })).toBe('allowed')
    expect(await pay(bot, cent)).toBe(fate === 'kept' ? 'limit_exceeded' : 'allowed')
  })
})

describe('the payer', () => {
  it.each([
    ['a wallet that the token names, in any case', [accountOf(wallet).toLowerCase()], 'allowed'],
    ['any wallet if the token names none', undefined, 'allowed'],
    ['the same address on another chain', [accountOf(wallet, 'eip155:8453')], 'payment_refused'],
  ])('%s: %j gives %s', async (_, wallets, expected) => {
    const { agent, pay } = await createGate()
    expect(await pay(await agent({ wallets }), cent)).toBe(expected)
  })

  it('must be proven if the token names wallets', async () => {
    const { agent, pay } = await createGate()
    const forged = altered(await x402(newWallet()), { 'payload.authorization.from': wallet.address })
    for (const payment of [forged, mppStripe()]) {
      expect(await pay(await agent({ wallets: [accountOf(wallet)] }), headersOf(payment))).toBe(
        'payment_refused',
      )
      expect(await pay(await agent(), headersOf(payment))).toBe('allowed')
    }
  })

  it('is compared with case on Solana', async () => {
    const { agent, pay } = await createGate()
    const { payer, payment } = await x402Solana()
    const named = (address) => agent({ wallets: [`${payment.accepted.network}:${address}`] })
    expect(await pay(await named(payer), headersOf(payment))).toBe('allowed')
    expect(await pay(await named(payer.toLowerCase()), headersOf(payment))).toBe('payment_refused')
  })

  it("must be a wallet that a delegate was left, not just its parent's", async () => {
    const { agent, pay } = await createGate()
    const parent = await agent({ maxDepth: 1, wallets: [accountOf(wallet), `${NETWORK}:${other}`] })
    expect(await pay(await parent.child({ wallets: [`${NETWORK}:${other}`] }), cent)).toBe('payment_refused')
  })

  it('must be named by a token under requireOwnWallet', async () => {
    const { agent, pay } = await createGate({ requireOwnWallet: true })
    expect(await pay(await agent(), cent)).toBe('payment_refused')
    expect(await pay(await agent(), {})).toBe('allowed')
    expect(await pay(await agent({ wallets: [accountOf(wallet)] }), cent)).toBe('allowed')
    expect(await createReader({ requireOwnWallet: true })(cent)).toBe('payment_refused')
  })

  it('is shown to onDecision when the payment is refused, or would be', async () => {
    for (const mode of ['enforce', 'observe']) {
      const decisions = []
      const { agent, pay } = await createGate(
        { requireOwnWallet: true },
        { mode, onDecision: (decision) => decisions.push(decision) },
      )
      expect(await pay(await agent(), cent)).toBe(mode === 'enforce' ? 'payment_refused' : 'allowed')
      expect(decisions).toMatchObject([
        { code: 'payment_refused', locals: { payment: { payer: wallet.address } } },
      ])
    }
  })
})

describe('the payment header', () => {
  it.each([cent, CENTS.MPP, { 'payment-authorization': CENTS.MPP.authorization }])(
    'must be covered by the signature (%#)',
    async (headers) => {
      const { agent, verifier, pay } = await createGate()
      const bot = await agent()
      const request = await bot.request()
      request.headers.set(...Object.entries(headers)[0])
      expect(outcome(await verifier.verify(request))).toBe('signature_invalid')
      expect(await pay(bot, headers)).toBe('allowed')
    },
  )

  it('needs no cover beside a bearer token', async () => {
    const { token, verifier } = await createGate()
    const request = bearing(await token())
    request.headers.set('payment-signature', cent['payment-signature'])
    expect((await verifier.verify(request)).locals.amount.value).toBe('0.01')
  })
})

describe('a payment inside an MCP message', () => {
  const policy = mcpPolicy({ path: '/mcp', tools: { report: {} } })
  const call = (_meta) => ({ jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name: 'report', _meta } })

  it.each([
    [call({ 'org.paymentauth/credential': {} }), 'payment_refused'],
    [[call(), call({ 'x402/payment': {} })], 'payment_refused'],
    [call({ progressToken: 1 }), 'allowed'],
  ])('cannot settle unseen (%#)', async (message, expected) => {
    const { agent, verifier } = await createGate({}, { policy })
    const init = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(message),
    }
    expect(outcome(await verifier.verify(await (await agent()).request('/mcp', init)))).toBe(expected)
  })
})

describe('recipients.allow', () => {
  it.each([
    [[SELLER.toLowerCase()], 'allowed'],
    [[other, `${NETWORK}:${SELLER}`], 'allowed'],
    [[`eip155:8453:${SELLER}`], 'payment_refused'],
    [[other], 'payment_refused'],
    [[], 'payment_refused'],
  ])('of %j gives %s', async (allow, expected) => {
    const { agent, pay } = await createGate({ recipients: { allow } })
    expect(await pay(await agent(), cent)).toBe(expected)
  })

  it('holds for each share of a split, and refuses a payment that names no recipient', async () => {
    const split = headersOf(await mppTempo(wallet, { splits: [{ recipient: other, amount: '1' }] }))
    const allowing = (...allow) => createReader({ recipients: { allow } })
    expect(await allowing(SELLER)(split)).toBe('payment_refused')
    expect((await allowing(SELLER, other)(split)).proof).toBe('valid')
    expect(await allowing(SELLER)(headersOf(mppStripe()))).toBe('payment_refused')
  })
})

describe('recipients.noRepeatSeconds', () => {
  const options = { recipients: { noRepeatSeconds: 60 } }

  it('refuses the same amount to the same recipient, by any protocol, until the time is over', async () => {
    const { agent, clock, pay } = await createGate(options)
    const bot = await agent({ maxDepth: 1 })
    expect(await pay(bot, cent)).toBe('allowed')
    clock.advance(59)
    expect(await pay(bot, CENTS.MPP)).toBe('payment_refused')
    expect(await pay(await bot.child(), cent)).toBe('payment_refused')
    expect(await pay(bot, headersOf(await x402(wallet, { amount: '10001' })))).toBe('allowed')
    expect(await pay(bot, headersOf(await x402(wallet, { payTo: other })))).toBe('allowed')
    expect(await pay(await agent({ subject: 'stranger' }), cent)).toBe('allowed')
    clock.advance(1)
    expect(await pay(bot, cent)).toBe('allowed')
  })

  it('lets one of several parallel payments through', async () => {
    const { agent, pay } = await createGate(options)
    const bot = await agent()
    const outcomes = await Promise.all([1, 2, 3].map(() => pay(bot, cent)))
    expect(outcomes.sort()).toEqual(['allowed', 'payment_refused', 'payment_refused'])
  })

  it('does not count a payment that did not settle, or one of nothing', async () => {
    const { agent, pay } = await createGate(options)
    const bot = await agent()
    const proof = headersOf(await mppTempo(wallet, { amount: '0' }))
    expect(await pay(bot, cent, { response: { status: 402 } })).toBe('allowed')
    expect([await pay(bot, cent), await pay(bot, proof), await pay(bot, proof)]).toEqual(
      Array(3).fill('allowed'),
    )
  })

  it.each([undefined, ({ code }) => ({ code })])(
    'lets a payment that waited for approval be sent again (%#)',
    async (refusalBody) => {
      const { agent, verifier, pay } = await createGate(options, { refusalBody })
      const bot = await agent(usd({ approvalAbove: '0.001' }))
      const { problem } = await verifier.verify(await bot.request('/data', { headers: CENTS.MPP }))
      await verifier.approve(problem.approvalId)
      expect(await pay(bot, CENTS.MPP)).toBe('allowed')
    },
  )

  it("does not take back a later payment's mark", async () => {
    const { agent, clock, verifier, pay } = await createGate(options)
    const bot = await agent()
    const slow = await verifier.verify(await bot.request('/data', { headers: cent }))
    clock.advance(61)
    expect(await pay(bot, cent)).toBe('allowed')
    await slow.finish(new Response(null, { status: 402 }))
    expect(await pay(bot, cent)).toBe('payment_refused')
  })

  it('does not take a request under two checks for its own repeat, nor count it twice', async () => {
    const { agent, pay } = await createGate(options)
    const bot = await agent(usd({ dailyAmount: '0.01' }))
    expect(await pay(bot, cent, { rule: { checks: [payments(options)] } })).toBe('allowed')
  })
})

describe('set-up', () => {
  const key = `${NETWORK}/${USDC}`

  it.each([
    [{ requireOwnWallets: true }, /Did you mean "requireOwnWallet"/],
    [{ requireOwnWallet: 'yes' }, /must be a boolean/],
    [{ assets: [] }, /assets must be an object/],
    [{ assets: { USDC: {} } }, /must look like/],
    [{ assets: { [key]: { decimals: 1.5, currency: 'USD' } } }, /decimals must be/],
    [{ assets: { [key]: { decimals: 6 } } }, /currency must be/],
    [
      { assets: { [key]: { decimals: 6, currency: 'USD', eip712: { name: 'A', version: 2 } } } },
      /both strings/,
    ],
    [{ recipients: { allowed: [] } }, /unknown key/],
    [{ recipients: { allow: SELLER } }, /must be a list/],
    [{ recipients: { allow: ['0x1234'] } }, /must be a list/],
    [{ recipients: { noRepeatSeconds: 0 } }, /above 0/],
    [{ recipients: { coolingSeconds: '60' } }, /coolingSeconds must be a whole number/],
    [{ recipients: { dailyAmount: 5 } }, /decimal string/],
    [{ recipients: { dailyAmount: '-5' } }, /decimal string/],
    [{ recipients: { dailyAmount: '9'.repeat(20) } }, /at most/],
  ])('throws for %j', (options, message) => {
    expect(() => payments(options)).toThrow(message)
  })

  it('names the fix when the factory itself is given as the check', async () => {
    const { agent, verifier } = await createGate({}, { checks: [payments] })
    await expect(verifier.verify(await (await agent()).request())).rejects.toThrow(/checks: \[payments\(\)\]/)
  })
})
