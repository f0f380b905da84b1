import { createTestIssuer } from 'trustlatch/testing'
import { expect, it } from 'vitest'
import { newWallet } from '../../packages/payments/test/support/headers.js'
import { stayOffline } from '../../packages/payments/test/support/offline.js'
import { listen } from '../../test/support/http.js'
import { createBuyer } from './buyer.js'
import { createFacilitator } from './facilitator.js'
import { createSeller } from './seller.js'

stayOffline()

it('sells to an L3 agent, and takes no money from an L2 one', async () => {
  const [wallet, till] = [newWallet(), newWallet()]
  const { options, agent } = await createTestIssuer()
  const facilitator = createFacilitator()
  const url = await listen(
    createSeller({ trust: { ...options, origin: 'loopback' }, facilitator, payTo: till.address }),
  )
  const buyAs = async (trustLevel) =>
    createBuyer(await agent({ subject: 'bot', trustLevel }), wallet)(`${url}/report`)

  expect((await buyAs('L2')).status).toBe(403)
  expect(await (await buyAs('L3')).json()).toEqual({ soldTo: 'bot', paidFrom: wallet.address })
  expect(facilitator.transfers).toEqual([{ from: wallet.address, to: till.address, value: 500_000n }])
})
