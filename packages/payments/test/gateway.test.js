// Payments by Circle's own client, and purchases through its middleware. The hosted Gateway is a stub.
import { BatchEvmScheme, CHAIN_CONFIGS } from '@circle-fin/x402-batching/client'
import { createGatewayMiddleware } from '@circle-fin/x402-batching/server'
import express from 'express'
import { requireTrust, verifyAgentTrust } from 'trustlatch/express'
import { payments } from 'trustlatch/payments'
import { describe, expect, it, vi } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { createGate, createReader } from './support/gate.js'
import { accountOf, headersOf, NETWORK, newWallet, SELLER, USDC } from './support/headers.js'
import { stayOffline } from './support/offline.js'

stayOffline()

const wallet = newWallet()
const { baseSepolia } = CHAIN_CONFIGS
const domainOf = (verifyingContract) => ({ name: 'GatewayWalletBatched', version: '1', verifyingContract })

/** Fifty cents. `claims` change what the payment says of itself after it was signed. */
async function gatewayPayment(signer, { chain, usdc, gatewayWallet } = baseSepolia, claims) {
  const accepted = {
    scheme: 'exact',
    network: `eip155:${chain.id}`,
    asset: usdc,
    amount: '500000',
    payTo: SELLER,
    maxTimeoutSeconds: 604_900,
    extra: domainOf(gatewayWallet),
  }
  const signed = await new BatchEvmScheme(signer).createPaymentPayload(2, accepted)
  return headersOf({ ...signed, accepted: { ...accepted, ...claims } })
}

it('proves the payer on every network that Circle lists', async () => {
  const read = createReader()
  for (const [name, config] of Object.entries(CHAIN_CONFIGS)) {
    expect(await read(await gatewayPayment(wallet, config)), name).toMatchObject({
      payer: wallet.address,
      proof: 'valid',
      spend: { value: '0.5', currency: 'USD' },
    })
  }
})

it.each([
  ['its own wallet', wallet, baseSepolia, 'allowed'],
  ['another wallet', newWallet(), baseSepolia, 'payment_refused'],
  [
    'its wallet, signed by another key',
    { ...newWallet(), address: wallet.address },
    baseSepolia,
    'payment_refused',
  ],
  ['its wallet, for another contract', wallet, { ...baseSepolia, gatewayWallet: SELLER }, 'payment_refused'],
])("a bound agent's payment from %s", async (_, signer, config, expected) => {
  const { agent, pay } = await createGate()
  const bound = await agent({ wallets: [accountOf(wallet)] })
  expect(await pay(bound, await gatewayPayment(signer, config))).toBe(expected)
})

it('refuses a payment that claims a token of less worth, which its signature does not name', async () => {
  const asset = newWallet().address
  const read = createReader({ assets: { [`${NETWORK}/${asset}`]: { decimals: 18, currency: 'USD' } } })
  expect(await read(await gatewayPayment(wallet, baseSepolia, { asset }))).toBe('malformed_request')
})

describe("through Circle's middleware, under a cap for one purchase", () => {
  const SETTLED = (res) => res.json({ success: true, transaction: 'id', network: NETWORK })
  const failure = (errorReason) => (res) => res.json({ success: false, errorReason })

  it.each([
    ['a success is kept', SETTLED, {}, [200, 403], 1],
    ['a lost answer is kept', (res) => res.socket.destroy(), {}, [500, 403], 1],
    ['a payment that a later guard refuses is kept', SETTLED, { minTrust: 'L4' }, [403, 403], 1],
    ['a payment that was turned down is returned', failure('insufficient_balance'), {}, [402, 402], 2],
    ['an unexpected error is kept', failure('unexpected_error'), {}, [402, 403], 1],
    ['a nonce that was used is kept', failure('nonce_already_used'), {}, [402, 403], 1],
    ['a failure with no reason is kept', failure(), {}, [402, 403], 1],
  ])('%s', async (_, answer, lateRule, statuses, attempts) => {
    const settle = vi.fn((_req, res) => answer(res))
    const extra = { ...domainOf(baseSepolia.gatewayWallet), assets: [{ symbol: 'USDC', address: USDC }] }
    const hosted = express()
      .get('/v1/x402/supported', (_req, res) =>
        res.json({ kinds: [{ x402Version: 2, scheme: 'exact', network: NETWORK, extra }] }),
      )
      .post('/v1/x402/verify', (_req, res) => res.json({ isValid: true }))
      .post('/v1/x402/settle', settle)
    const gateway = createGatewayMiddleware({ sellerAddress: SELLER, facilitatorUrl: await listen(hosted) })
    const world = await createWorld({ origin: 'loopback' })
    const onDecision = vi.fn()
    const guard = verifyAgentTrust({ ...world.options, checks: [payments()], onDecision })
    const shop = await listen(
      express().get('/', guard, gateway.require('$0.50'), requireTrust(lateRule), (_req, res) =>
        res.json({}),
      ),
    )
    const agent = await world.agent({ limits: { currency: 'USD', dailyAmount: '0.5' } })
    for (const [turn, status] of statuses.entries()) {
      // The middleware takes a payment that does not say that it is for the Gateway.
      const headers = await gatewayPayment(wallet, baseSepolia, { extra: {} })
      expect((await agent.fetch(shop, { headers })).status).toBe(status)
      await vi.waitFor(() => expect(onDecision).toHaveBeenCalledTimes(turn + 1), {
        interval: 2,
        timeout: 20_000,
      })
    }
    expect(settle).toHaveBeenCalledTimes(attempts)
  })
})
