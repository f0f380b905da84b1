import { ExactEvmScheme } from '@x402/evm/exact/server'
import { paymentMiddleware, x402ResourceServer } from '@x402/express'
import express from 'express'
import { getAgent, getLocals, verifyAgentTrust } from 'trustlatch/express'
import { payments } from 'trustlatch/payments'

const network = 'eip155:84532' // Base Sepolia

/** `trust` has the verifier's `issuers` and `origin`. `facilitator` is `new HTTPFacilitatorClient({ url })`. */
export function createSeller({ trust, facilitator, payTo }) {
  const paywall = paymentMiddleware(
    { 'GET /report': { accepts: { scheme: 'exact', price: '$0.50', network, payTo } } },
    new x402ResourceServer(facilitator).register(network, new ExactEvmScheme()),
  )
  const guard = verifyAgentTrust({ ...trust, minTrust: 'L3', checks: [payments()] })

  return express().get('/report', guard, paywall, (req, res) => {
    res.json({ soldTo: getAgent(req).id, paidFrom: getLocals(req).payment.payer })
  })
}
