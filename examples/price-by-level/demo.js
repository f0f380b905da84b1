// Three agents buy the same quote, each at the price of its level. Nothing leaves this machine.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { serve } from '@hono/node-server'
import { evm, Mppx } from 'mppx/client'
import { createTestIssuer } from 'trustlatch/testing'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { createSeller } from './seller.js'

const newWallet = () => privateKeyToAccount(generatePrivateKey())
const { options, agent } = await createTestIssuer()
const seller = createSeller({
  trust: { ...options, origin: 'loopback' },
  settle: async () => ({ reference: randomUUID() }), // Stands in for the chain.
  recipient: newWallet().address,
  secretKey: randomUUID(),
})
const server = serve({ fetch: seller.fetch, hostname: '127.0.0.1', port: 0 })
await once(server, 'listening')

for (const trustLevel of ['L1', 'L2', 'L3']) {
  const { fetch } = await agent({ subject: `bot-${trustLevel}`, trustLevel })
  const methods = [evm.charge({ account: newWallet(), currencies: [evm.assets.baseSepolia.USDC] })]
  const response = await Mppx.create({ fetch, polyfill: false, methods }).fetch(
    `http://127.0.0.1:${server.address().port}/quote`,
  )
  console.log(`${trustLevel} paid ${(await response.json()).paid} USD`)
}
server.close()
