// A payments API that serves people, by cookie, and agents on the same routes.
import { randomUUID } from 'node:crypto'
import cookieParser from 'cookie-parser'
import express from 'express'
import { createVerifier } from 'trustlatch'
import { getLocals, getTrust, requireTrust, verifyAgentTrust } from 'trustlatch/express'

/** For each root agent and its delegates together. A token's own limits apply as well. */
const LIMITS = {
  currency: 'USD',
  dailyAmount: '1000',
  monthlyAmount: '10000',
  approvalAbove: '250',
  rate: { max: 120, perSeconds: 60 },
}

const isDollars = (value) => typeof value === 'string' && /^\d{1,7}(\.\d\d)?$/.test(value)
const isName = (value) => typeof value === 'string' && value.length > 0 && value.length <= 256
const fail = (res, status, code) => res.status(status).json({ code })

/** An agent is itself even if it also holds a cookie. Its id means something only together with its issuer. */
const callerOf = ({ agent, user }) => (agent ? `agent ${agent.issuer} ${agent.id}` : `person ${user.name}`)

/**
 * `options` are the verifier's, and must name a `store`. `sessions` stands for the login that you already have: it
 * maps a session cookie, which must be SameSite, to `{ name, operator? }`. `pay(charge)` stands for your bank, and
 * gives false if that declines. The two maps below stand for your database.
 */
export function createApp({ sessions, pay = async () => true, ...options }) {
  const charges = new Map()
  const outcomesByKey = new Map()

  const verifier = createVerifier(options)
  // A person needs no agent credential. One that is sent is checked all the same.
  const optional = (req) => req.user !== undefined

  const app = express()
  app.use(cookieParser(), (req, _res, next) => {
    req.user = sessions.get(req.cookies.session)
    next()
  })
  // The guard goes before the parser, since a signature covers the bytes of the body.
  app.use(verifyAgentTrust({ verifier, optional }), express.json())

  const mayCharge = requireTrust({
    optional,
    minTrust: 'L3',
    scopes: ['payments:write'],
    requireSignature: true,
    amount: (req) => ({ value: req.body.amount, currency: 'USD' }),
    approvalDetails: (req) => ({ payee: req.body.payee }),
    idempotentHandler: true,
    limits: LIMITS,
    // Checks run before the limits, so nobody is asked to approve a malformed charge.
    checks: [
      ({ request }) => {
        const { amount, payee } = request.native.body ?? {}
        if (!isDollars(amount) || !isName(payee)) {
          return { code: 'malformed_request', detail: 'Send JSON such as {"amount":"19.99","payee":"acme"}.' }
        }
      },
    ],
  })

  /** Gives the charge, or nothing if the bank declined it. */
  async function makeCharge(req) {
    const { amount, payee } = req.body
    const charge = { id: randomUUID(), amount, payee, by: callerOf(req), refunded: false }
    if (!(await pay(charge))) return undefined
    charges.set(charge.id, { charge, spendId: getLocals(req).spendId })
    return charge
  }

  // This keeps the promise of `idempotentHandler`: a key pays once, and a retry gets the outcome of the first attempt.
  app.post('/charges', mayCharge, async (req, res) => {
    const key = JSON.stringify([
      callerOf(req),
      req.agent?.onBehalfOf?.id,
      req.get('idempotency-key') ?? randomUUID(),
    ])
    if (!outcomesByKey.has(key)) outcomesByKey.set(key, makeCharge(req))
    const charge = await outcomesByKey.get(key)
    if (charge) return res.status(201).json(charge)
    // A 4xx would return the amount too, but not the approval, and not if the caller has hung up.
    await getTrust(req).cancel()
    fail(res, 402, 'declined')
  })

  const mayRefund = requireTrust({
    optional,
    minTrust: 'L3',
    scopes: ['payments:refund'],
    requireSignature: true,
  })

  app.post('/charges/:id/refund', mayRefund, async (req, res) => {
    const { charge, spendId } = charges.get(req.params.id) ?? {}
    if (!charge || (charge.by !== callerOf(req) && !isOperator(req))) return fail(res, 404, 'unknown_charge')
    // A spend is returned at most once, so this can safely come first and be tried again.
    if (spendId) await verifier.release(spendId)
    if (charge.refunded) return fail(res, 409, 'already_refunded')
    charge.refunded = true
    res.json(charge)
  })

  app.use('/operator', operatorRoutes(verifier))
  app.use((error, _req, res, next) =>
    error.code === 'store_unavailable' ? fail(res, 503, error.code) : next(error),
  )
  return app
}

/** No agent is an operator, whatever cookie it has found: it could approve its own charges. */
const isOperator = ({ agent, user }) => !agent && user?.operator === true

function operatorRoutes(verifier) {
  const router = express.Router()
  router.use((req, res, next) => (isOperator(req) ? next() : fail(res, 403, 'operators_only')))
  router.get('/approvals', async (_req, res) => res.json(await verifier.approvals()))

  for (const action of ['approve', 'deny']) {
    router.post(`/approvals/:id/${action}`, async (req, res) => {
      const decided = await verifier[action](req.params.id, { by: req.user.name })
      return decided ? res.sendStatus(204) : fail(res, 404, 'unknown_approval')
    })
  }
  for (const action of ['freeze', 'unfreeze']) {
    router.post(`/${action}`, async (req, res) => {
      const { issuer, id } = req.body ?? {}
      if (typeof issuer !== 'string' || typeof id !== 'string') return fail(res, 400, 'malformed_request')
      await verifier[action]({ issuer, id })
      res.sendStatus(204)
    })
  }
  return router
}
