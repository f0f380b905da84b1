// mppx answers 402 both for a declined card and for a charge whose answer was lost. Only the body tells them apart.
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import * as mppClient from 'mppx/client'
import * as mppExpress from 'mppx/express'
import * as mppHono from 'mppx/hono'
import * as mppServer from 'mppx/server'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import { createAgentTrust } from 'trustlatch/next'
import { payments } from 'trustlatch/payments'
import { describe, expect, it, vi } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { createGate } from './support/gate.js'
import { headersOf, mppStripe } from './support/headers.js'
import { stayOffline } from './support/offline.js'

stayOffline()

const PRICE = { amount: '2.50', currency: 'usd', decimals: 2 }
const limits = { currency: 'USD', dailyAmount: '2.50' }
const chargeOf = ({ Mppx }, config) => Mppx.create(config).charge(PRICE)

const expressShop = (guard, config) =>
  express().get('/', forExpress.verifyAgentTrust(guard), chargeOf(mppExpress, config), (_req, res) =>
    res.json({}),
  )
const honoShop = (guard, config) =>
  new Hono().get('/', forHono.verifyAgentTrust(guard), chargeOf(mppHono, config), (c) => c.json({}))
const fetchHandler = (config) => {
  const charge = chargeOf(mppServer, config)
  return async (request) => {
    const result = await charge(request)
    return result.status === 402 ? result.challenge : result.withReceipt(Response.json({}))
  }
}

/** The guard sees only the `Response` that the handler returns. */
const withoutBindings = (handler) =>
  getRequestListener((request) => handler(new Request(request.url, { headers: request.headers })), {
    overrideGlobalObjects: false,
  })

const SHOPS = {
  Express: expressShop,
  'Express on a host that pauses': (guard, config) =>
    express().use(
      (_req, res, next) => {
        res.locals.functionExecutionFinished = false
        next()
      },
      expressShop(guard, config),
    ),
  'Hono on Node': (guard, config) =>
    getRequestListener(honoShop(guard, config).fetch, { overrideGlobalObjects: false }),
  'Hono elsewhere': (guard, config) => withoutBindings(honoShop(guard, config).fetch),
  'Next.js': (guard, config) => withoutBindings(createAgentTrust(guard)(fetchHandler(config))),
  async Fastify(guard, config) {
    const handle = fetchHandler(config)
    const app = Fastify().register(forFastify.verifyAgentTrust, guard)
    app.get('/', ({ host, headers }) => handle(new Request(`http://${host}/`, { headers })))
    return (await app.ready()).server
  },
}

/** Buys twice under a cap for one purchase, while Stripe's client does `create`. Gives how often it was called. */
async function countCharges(shop, create) {
  const world = await createWorld({ origin: 'loopback' })
  const onDecision = vi.fn()
  const paymentIntents = { create: vi.fn(create) }
  const stripe = { client: { paymentIntents }, networkId: 'internal', paymentMethodTypes: ['card'] }
  const config = { methods: [mppServer.stripe.charge(stripe)], realm: 'shop', secretKey: 'k'.repeat(32) }
  const url = await listen(await SHOPS[shop]({ ...world.options, checks: [payments()], onDecision }, config))
  const agent = await world.agent({ limits })
  const methods = [mppClient.stripe.charge({ createToken: async () => 'spt_1', paymentMethod: 'pm_1' })]
  const buyer = mppClient.Mppx.create({ polyfill: false, methods })
  for (const requests of [2, 4]) {
    const authorization = await buyer.createCredential(await agent.fetch(url))
    const response = await agent.fetch(url, { headers: { authorization } })
    expect(await response.text()).toMatch(/"detail"/)
    await vi.waitFor(() => expect(onDecision).toHaveBeenCalledTimes(requests), {
      interval: 2,
      timeout: 20_000,
    })
  }
  return paymentIntents.create.mock.calls.length
}

const failWith = (message) => () => Promise.reject(new Error(message))
const LOST = failWith('An error occurred with our connection to Stripe. Request was retried 2 times.')

describe.each(Object.keys(SHOPS))('a Stripe charge through mppx on %s', (shop) => {
  it('stays counted if its answer was lost', async () => {
    expect(await countCharges(shop, LOST)).toBe(1)
  })

  it('is returned if the card has no funds', async () => {
    expect(await countCharges(shop, failWith('Your card has insufficient funds.'))).toBe(2)
  })
})

it.each([
  ['a garbled answer', failWith('Invalid JSON received from the Stripe API')],
  ['an error that nobody knows', failWith('Something went wrong on our end.')],
  ['a refusal that is too long to read', failWith(`Your card was declined.${' '.repeat(20_000)}`)],
  ['a charge that needs an action', async () => ({ id: 'pi_1', status: 'requires_action' })],
  [
    "a success that only the client's own retry heard of",
    async () => ({
      id: 'pi_1',
      status: 'succeeded',
      lastResponse: { headers: { 'idempotent-replayed': 'true' } },
    }),
  ],
])('keeps a Stripe charge after %s', async (_, create) => {
  expect(await countCharges('Express', create)).toBe(1)
})

it.each([
  ['Challenge "a" is invalid: it was not issued by this server.', 'allowed'],
  ['Payment has expired.', 'allowed'],
  ['Payment is required.', 'allowed'],
  ['Payment verification failed: no matching transfer found.', 'limit_exceeded'],
  [
    'Payment verification failed: Broadcast transaction hash does not match the signed transaction.',
    'limit_exceeded',
  ],
  [undefined, 'limit_exceeded'],
])('after a 402 whose detail is %j, the next payment gives %s', async (detail, next) => {
  const { agent, pay, verifier } = await createGate()
  const bot = await agent({ limits })
  const verdict = await verifier.verify(await bot.request('/data', { headers: headersOf(mppStripe()) }))
  const headers = { 'www-authenticate': 'Payment id="next"', 'content-type': 'application/problem+json' }
  // With no detail, it is a body that never ends.
  await verdict.finish(
    new Response(detail ? JSON.stringify({ detail }) : new ReadableStream(), { status: 402, headers }),
  )
  expect(await pay(bot, headersOf(mppStripe()))).toBe(next)
})
