// An agent that may spend a dollar a day buys a 50-cent report three times. Nothing leaves this machine.
import { once } from 'node:events'
import { createTestIssuer } from 'trustlatch/testing'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { createBuyer } from './buyer.js'
import { createFacilitator } from './facilitator.js'
import { createSeller } from './seller.js'

const [wallet, till] = [generatePrivateKey(), generatePrivateKey()].map((key) => privateKeyToAccount(key))
const issuer = await createTestIssuer()
const trust = { ...issuer.options, origin: 'loopback' }
const server = createSeller({ trust, facilitator: createFacilitator(), payTo: till.address }).listen(
  0,
  '127.0.0.1',
)
await once(server, 'listening')

const agent = await issuer.agent({
  subject: 'research-bot',
  trustLevel: 'L3',
  wallets: [`eip155:84532:${wallet.address}`],
  limits: { currency: 'USD', dailyAmount: '1.00' },
})
const buy = createBuyer(agent, wallet)
for (const purchase of [1, 2, 3]) {
  const response = await buy(`http://127.0.0.1:${server.address().port}/report`)
  const { code, soldTo } = await response.json()
  console.log(`purchase ${purchase}: ${response.status} ${code ?? `sold to ${soldTo}`}`)
}
server.close()
