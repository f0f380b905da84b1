// Ten ways round a gate that believes what a payment says of itself.
import { payments, requireScore } from 'trustlatch/payments'
import { describe, expect, it } from 'vitest'
import { FRAMEWORKS, jsonOf, serveApp } from '../../../test/support/apps.js'
import { expectRefusal } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import {
  accountOf,
  altered,
  headersOf,
  MEGA_USD,
  mppEvm,
  mppStripe,
  newWallet,
  x402,
  x402v1,
} from './support/headers.js'
import { stayOffline } from './support/offline.js'
import { openShop } from './support/shops.js'

stayOffline()

const [trusted, stranger] = [newWallet(), newWallet()]
const CAP = { limits: { currency: 'USD', maxAmount: '100' } }

async function setUp(framework, rule) {
  const world = await createWorld({ origin: 'loopback' })
  const routes = [{ path: '/a', rules: [{ checks: [payments()], ...rule }] }]
  const app = await serveApp(framework, { guard: world.options, routes })
  const agent = await world.agent({
    wallets: [accountOf(trusted), accountOf(trusted, MEGA_USD.network)],
    ...CAP,
  })
  const url = `${app.url}/a`
  const send = (headers, init) => agent.fetch(url, { headers, ...init })
  return {
    world,
    app,
    agent,
    url,
    send,
    refused: (headers, ...expected) => expectRefusal(app, send(headers), ...expected),
  }
}

describe.each(FRAMEWORKS)('on %s', (framework) => {
  it('a forged from is nobody, and has no score', async () => {
    const { app, url, refused } = await setUp(framework)
    const headers = headersOf(
      altered(await x402(stranger), { 'payload.authorization.from': trusted.address }),
    )
    await expectRefusal(app, fetch(url, { headers }), 401, 'credential_missing')
    await refused(headers, 403, 'payment_refused')
    const scored = await serveApp(framework, {
      guard: requireScore({ minScore: 60, score: async () => 100 }),
    })
    await expectRefusal(scored, fetch(`${scored.url}/data`, { headers }), 403, 'payment_refused')
  })

  it('a copied header is of no use alone, to another agent, or on a signed request', async () => {
    const { world, app, agent, url } = await setUp(framework)
    const headers = headersOf(await x402(trusted))
    const copier = await world.agent({ subject: 'copier', wallets: [accountOf(stranger)] })
    await expectRefusal(app, fetch(url, { headers }), 401, 'credential_missing')
    await expectRefusal(app, copier.fetch(url, { headers }), 403, 'payment_refused')
    const signed = Object.fromEntries(new Headers(await agent.sign({ method: 'GET', url })))
    await expectRefusal(app, fetch(url, { headers: { ...signed, ...headers } }), 401, 'signature_invalid')
  })

  it('a decoy in another header is refused', async () => {
    const { refused } = await setUp(framework)
    const mpp = headersOf(await mppEvm(stranger))
    const all = [
      headersOf(await x402v1(trusted)),
      headersOf(await x402(stranger)),
      mpp,
      { 'payment-authorization': mpp.authorization },
    ]
    for (const [at, first] of all.entries())
      for (const second of all.slice(at + 1)) await refused({ ...first, ...second }, 400, 'malformed_request')
    await refused({ authorization: `${mpp.authorization}, ${mpp.authorization}` }, 400, 'malformed_request')
  })

  it('a decoy authorization beside a Permit2 one is refused', async () => {
    const { refused } = await setUp(framework)
    const { authorization } = (await x402(trusted)).payload
    const payment = altered(await x402(stranger, { kind: 'permit2' }), {
      'payload.authorization': authorization,
    })
    await refused(headersOf(payment), 400, 'malformed_request')
  })

  it('an unsigned payer member is not read', async () => {
    const { refused } = await setUp(framework)
    const claims = { payer: trusted.address, from: trusted.address, 'payload.fromAddress': trusted.address }
    await refused(headersOf(altered(await x402(stranger), claims)), 403, 'payment_refused')
  })

  it('the Payment scheme is found after a comma, in any case, before a tab', async () => {
    const { refused } = await setUp(framework)
    const { authorization } = headersOf(await mppEvm(stranger))
    await refused(
      { authorization: authorization.replace('Payment ', 'Bearer x, pAyMeNt\t') },
      403,
      'payment_refused',
    )
  })

  it('a false MPP source proves nothing', async () => {
    const { refused } = await setUp(framework)
    const source = `did:pkh:${accountOf(trusted)}`
    await refused(headersOf({ ...mppStripe(), source }), 403, 'payment_refused')
    await refused(headersOf({ ...(await mppEvm(stranger)), source }), 400, 'malformed_request')
  })

  it('the signed amount counts, whatever the body or the offer says', async () => {
    const amount = async (native) => ({ value: (await jsonOf(native)).amount, currency: 'USD' })
    const { app, send, refused } = await setUp(framework, { amount })
    const payment = await x402(trusted, { amount: '500000000' })
    const headers = { ...headersOf(payment), 'content-type': 'application/json' }
    await expectRefusal(app, send(headers, { method: 'POST', body: '{"amount":"1"}' }), 403, 'limit_exceeded')
    await refused(headersOf(altered(payment, { 'accepted.amount': '1' })), 400, 'malformed_request')
  })

  it("decimals are each asset's own", async () => {
    const { send, refused } = await setUp(framework)
    const mega = async (amount) => headersOf(await x402(trusted, { kind: 'permit2', ...MEGA_USD, amount }))
    const claimed = { 'challenge.request.methodDetails.decimals': 18 }
    await refused(
      headersOf(altered(await mppEvm(trusted, { amount: '500000000' }), claimed)),
      403,
      'limit_exceeded',
    )
    await refused(await mega('100000000000000000001'), 403, 'limit_exceeded')
    await refused(headersOf(await x402(trusted, { asset: stranger.address })), 403, 'payment_refused')
    expect((await send(await mega('500000000000000000'))).status).toBe(200)
  })
})

it('a guard on the route holds for each spelling that Express routes and x402 charges', async () => {
  const world = await createWorld({ origin: 'loopback' })
  const shop = await openShop('x402', 'Express', { ...world.options, checks: [payments()] })
  const agent = await world.agent({ wallets: [accountOf(trusted)] })
  const url = shop.url.replace('report', 'REPORT/')
  expect((await agent.fetch(url)).status).toBe(402)
  const headers = headersOf(await x402(stranger, { amount: '500000' }))
  await expectRefusal(shop, agent.fetch(url, { headers }), 403, 'payment_refused')
  expect(shop.facilitatorCalls).toEqual([])
})
