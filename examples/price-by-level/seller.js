import { Hono } from 'hono'
import { evm, Mppx } from 'mppx/hono'
import { getAgent, getLocals, verifyAgentTrust } from 'trustlatch/hono'
import { payments } from 'trustlatch/payments'

const PRICES = { L1: '0.10', L2: '0.05', L3: '0.01', L4: '0.01' }

/** `trust` has the verifier's `issuers` and `origin`. `settle` sends the transfer, and gives its `{ reference }`. */
export function createSeller({ trust, recipient, settle, secretKey }) {
  const mppx = Mppx.create({
    methods: [evm.charge({ currency: evm.assets.baseSepolia.USDC, recipient, settle })],
    secretKey,
  })

  return new Hono().get(
    '/quote',
    verifyAgentTrust({ ...trust, minTrust: 'L1', checks: [payments()] }),
    // The price is worked out again for the paid request, so an offer made to a better agent is of no use.
    (c, next) => mppx.charge({ amount: PRICES[getAgent(c).trustLevel] })(c, next),
    (c) => c.json({ paid: getLocals(c).amount.value }),
  )
}
