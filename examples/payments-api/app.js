// A payments API that serves people, by cookie, and agents on the same routes.
import { randomUUID } from 'node:crypto'
import cookieParser from 'cookie-parser'
import express from 'express'
import { createVerifier } from 'trustlatch'
import { getLocals, requireTrust, verifyAgentTrust } from 'trustlatch/express'

/** For each root agent and its delegates together. A token's own limits apply as well. */
const LIMITS = {
  currency: 'USD',
  dailyAmount: '1000',
  approvalAbove: '250',
  rate: { max: 120, perSeconds: 60 },
}
const MAX_WAITING = 1000

const isDollars = (value) => typeof value === 'string' && /^\d{1,7}(\.\d\d)?$/.test(value)
const isName = (value) => typeof value === 'string' && value.length > 0 && value.length <= 256
const fail = (res, status, code) => res.status(status).json({ code })

/** An agent is itself even if it also holds a cookie. Its id means something only together with its issuer. */
const callerOf = ({ agent, user }) => (agent ? `agent ${agent.issuer} ${agent.id}` : `person ${user.name}`)

/**
 * `options` are the verifier's, and must name a `store`. `sessions` stands for the login that you already have: it
 * maps a session cookie, which must be SameSite, to `{ name, operator? }`. The two maps below stand for your database.
 */
export function createApp({ sessions, ...options }) {
  const charges = new Map()
  const waiting = new Map()

  /** This is where you would send a person a message. */
  function askForApproval({ agent, locals: { approval, amount, payee } }) {
    if (approval?.state !== 'requested') return
    if (waiting.size >= MAX_WAITING) waiting.delete(waiting.keys().next().value)
    waiting.set(approval.id, { id: approval.id, issuer: agent.issuer, agent: agent.id, amount, payee })
  }

  const verifier = createVerifier({ ...options, onDecision: askForApproval })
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
    limits: LIMITS,
    // Checks run before the limits, so nobody is asked to approve a malformed charge.
    checks: [
      ({ request, locals }) => {
        const { amount, payee } = request.native.body ?? {}
        if (!isDollars(amount) || !isName(payee)) {
          return { code: 'malformed_request', detail: 'Send JSON such as {"amount":"19.99","payee":"acme"}.' }
        }
        locals.payee = payee
      },
    ],
  })

  app.post('/charges', mayCharge, (req, res) => {
    const { amount, payee } = req.body
    const charge = { id: randomUUID(), amount, payee, by: callerOf(req), refunded: false }
    charges.set(charge.id, { charge, spendId: getLocals(req).spendId })
    res.status(201).json(charge)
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

  app.use('/operator', operatorRoutes(verifier, waiting))
  app.use((error, _req, res, next) =>
    error.code === 'store_unavailable' ? fail(res, 503, error.code) : next(error),
  )
  return app
}

/** No agent is an operator, whatever cookie it has found: it could approve its own charges. */
const isOperator = ({ agent, user }) => !agent && user?.operator === true

function operatorRoutes(verifier, waiting) {
  const router = express.Router()
  router.use((req, res, next) => (isOperator(req) ? next() : fail(res, 403, 'operators_only')))
  router.get('/approvals', (_req, res) => res.json([...waiting.values()]))

  for (const action of ['approve', 'deny']) {
    router.post(`/approvals/:id/${action}`, async (req, res) => {
      const decided = await verifier[action](req.params.id)
      waiting.delete(req.params.id)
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
