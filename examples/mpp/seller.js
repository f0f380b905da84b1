import express from 'express'
import { evm, Mppx } from 'mppx/express'
import { getAgent, verifyAgentTrust } from 'trustlatch/express'
import { payments } from 'trustlatch/payments'

/** `trust` has the verifier's `issuers` and `origin`. `settle` sends the transfer, and gives its `{ reference }`. */
export function createSeller({ trust, recipient, settle, secretKey }) {
  const method = evm.charge({ currency: evm.assets.baseSepolia.USDC, recipient, settle })
  const mppx = Mppx.create({ methods: [method], secretKey })
  // mppx settles before the handler runs, so everything that can refuse goes in front of it.
  const guard = verifyAgentTrust({ ...trust, minTrust: 'L3', checks: [payments({ requireOwnWallet: true })] })

  return express().get('/report', guard, mppx.charge({ amount: '0.50' }), (req, res) => {
    res.json({ soldTo: getAgent(req).id })
  })
}
