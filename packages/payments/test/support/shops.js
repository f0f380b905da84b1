// The real payment middleware behind the guard, and the real clients around a signing fetch. Only the chain is a stub.
import { getRequestListener } from '@hono/node-server'
import { x402Facilitator } from '@x402/core/facilitator'
import { HTTPFacilitatorClient, x402HTTPResourceServer, x402ResourceServer } from '@x402/core/server'
import { ExactEvmScheme as ExactClient } from '@x402/evm/exact/client'
import { ExactEvmScheme as ExactFacilitator } from '@x402/evm/exact/facilitator'
import { ExactEvmScheme as ExactServer } from '@x402/evm/exact/server'
import * as x402Express from '@x402/express'
import { wrapFetchWithPayment, x402Client } from '@x402/fetch'
import * as x402Hono from '@x402/hono'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { Errors } from 'mppx'
import * as mppClient from 'mppx/client'
import * as mppExpress from 'mppx/express'
import * as mppHono from 'mppx/hono'
import * as mppServer from 'mppx/server'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import { listen } from '../../../../test/support/http.js'
import { NETWORK, SELLER, USDC } from './headers.js'

const TRANSACTION = `0x${'ab'.repeat(32)}`
const MPP_ASSET = {
  currency: USDC,
  chainId: 84532,
  decimals: 6,
  authorization: { name: 'USDC', version: '2' },
}

/** The real facilitator, over HTTP. */
async function serveFacilitator(shop) {
  const chain = {
    getAddresses: () => [SELLER],
    getCode: async ({ address }) => (address === USDC ? '0x60' : '0x'),
    readContract: async () => undefined,
    writeContract: async () => shop.transfer(),
    waitForTransactionReceipt: async () => ({ status: 'success' }),
  }
  const facilitator = new x402Facilitator().register(NETWORK, new ExactFacilitator(chain))
  const app = express().use(express.json())
  app.get('/supported', (_req, res) => res.json(facilitator.getSupported()))
  app.post('/:step', async ({ params: { step }, body }, res) => {
    shop.facilitatorCalls.push(step)
    const answer = await facilitator[step](body.paymentPayload, body.paymentRequirements)
    if (step === 'settle' && shop.answerSettle) shop.answerSettle(res)
    else res.json(answer)
  })
  return new HTTPFacilitatorClient({ url: await listen(app) })
}

/** Two hooks over x402's own HTTP server, in place of `@x402/fastify`. */
async function x402Hooks(routes, server) {
  const http = new x402HTTPResourceServer(server, routes)
  await http.initialize()
  const verified = new WeakMap()
  return {
    async onRequest(request, reply) {
      const adapter = {
        getHeader: (name) => request.headers[name.toLowerCase()],
        getMethod: () => request.method,
        getPath: () => request.url,
        getUrl: () => `http://${request.host}${request.url}`,
        getAcceptHeader: () => '',
        getUserAgent: () => '',
      }
      const result = await http.processHTTPRequest({ adapter, path: request.url, method: request.method })
      if (result.type === 'payment-verified') verified.set(request, result)
      else return reply.code(result.response.status).headers(result.response.headers).send({})
    },
    async onSend(request, reply) {
      const result = verified.get(request)
      if (!result || reply.statusCode >= 400) return
      const { success, headers } = await http.processSettlement(
        result.paymentPayload,
        result.paymentRequirements,
      )
      reply.headers(headers).code(success ? reply.statusCode : 402)
    },
  }
}

/** mppx has no Fastify adapter, so this hands the request to its Fetch handler. */
function mppHooks(charge) {
  return {
    async onRequest({ host, url, headers }, reply) {
      const result = await charge(new Request(`http://${host}${url}`, { headers }))
      if (result.status === 402) return reply.send(result.challenge)
      reply.headers(Object.fromEntries((await result.withReceipt(new Response())).headers))
    },
  }
}

const PAYWALLS = {
  async x402(framework, shop, extra) {
    const server = new x402ResourceServer(await serveFacilitator(shop)).register(NETWORK, new ExactServer())
    const routes = {
      'GET /report': { accepts: { scheme: 'exact', price: '$0.50', network: NETWORK, payTo: SELLER, extra } },
    }
    const mount = {
      Express: x402Express.paymentMiddleware,
      Hono: x402Hono.paymentMiddleware,
      Fastify: x402Hooks,
    }
    await server.initialize()
    return mount[framework](routes, server, undefined, undefined, false)
  },
  MPP(framework, shop) {
    async function settle() {
      shop.facilitatorCalls.push('settle')
      if (!shop.funds) throw new Errors.VerificationFailedError({ reason: 'insufficient funds' })
      return { reference: shop.transfer() }
    }
    const { Mppx } = { Express: mppExpress, Hono: mppHono, Fastify: mppServer }[framework]
    const methods = [mppServer.evm.charge({ ...MPP_ASSET, recipient: SELLER, settle })]
    const charge = Mppx.create({ methods, realm: 'shop', secretKey: 'k'.repeat(32) }).charge({
      amount: '0.5',
    })
    return framework === 'Fastify' ? mppHooks(charge) : charge
  },
  /** It runs on Express only. */
  async 'MPP through a facilitator'(_framework, shop) {
    const x402 = { facilitator: await serveFacilitator(shop) }
    const methods = [mppServer.evm.charge({ ...MPP_ASSET, recipient: SELLER, x402 })]
    return mppExpress.Mppx.create({ methods, realm: 'shop', secretKey: 'k'.repeat(32) }).charge({
      amount: '0.5',
    })
  },
}

const APPS = {
  Express(guard, paywall, handle, lateRules) {
    const late = lateRules.map(forExpress.requireTrust)
    return express().get('/report', forExpress.verifyAgentTrust(guard), paywall, ...late, (req, res) => {
      const status = handle(req.agent, forExpress.getLocals(req))
      // Only `res.json` gets a receipt from mppx, so failures go the other way.
      if (status === 200) res.json({})
      else res.sendStatus(status)
    })
  },
  Hono(guard, paywall, handle, lateRules) {
    const late = lateRules.map(forHono.requireTrust)
    const app = new Hono().get('/report', forHono.verifyAgentTrust(guard), paywall, ...late, (c) =>
      c.json({}, handle(c.get('agent'), forHono.getLocals(c))),
    )
    return getRequestListener(app.fetch, { overrideGlobalObjects: false })
  },
  async Fastify(guard, hooks, handle) {
    const app = Fastify()
    await app.register(forFastify.verifyAgentTrust, guard)
    app.get('/report', hooks, (request, reply) =>
      reply.code(handle(request.agent, forFastify.getLocals(request))).send({}),
    )
    await app.ready()
    return app.server
  },
}

/**
 * Sells `/report` for 50 cents. A test may set the handler's `status`, take the payer's `funds` away, or replace the
 * facilitator's answer with `answerSettle`. `lateRules` are guards behind the payment middleware, on Express and Hono.
 */
export async function openShop(protocol, framework, guard, extra, lateRules = []) {
  const shop = {
    status: 200,
    funds: true,
    calls: [],
    facilitatorCalls: [],
    transfers: 0,
    transfer() {
      if (!shop.funds) throw new Error('transfer amount exceeds balance')
      shop.transfers++
      return TRANSACTION
    },
  }
  const paywall = await PAYWALLS[protocol](framework, shop, extra)
  function handle(agent, locals) {
    shop.calls.push({ agent, locals })
    return shop.status
  }
  const app = await APPS[framework](guard, paywall, handle, lateRules)
  return Object.assign(shop, { url: `${await listen(app)}/report` })
}

export function payingFetch(protocol, transport, account) {
  if (protocol === 'x402')
    return wrapFetchWithPayment(transport, new x402Client().register(NETWORK, new ExactClient(account)))
  const methods = [
    mppClient.evm.charge({
      account,
      currencies: [mppClient.evm.assets.baseSepolia.USDC],
      authorization: MPP_ASSET.authorization,
    }),
  ]
  return mppClient.Mppx.create({ fetch: transport, polyfill: false, methods }).fetch
}
