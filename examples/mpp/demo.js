// An agent pays from the wallet that its token names, and then from another. Nothing leaves this machine.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createTestIssuer } from 'trustlatch/testing'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'
import { createBuyer } from './buyer.js'
import { createSeller } from './seller.js'

const [own, foreign, till] = Array.from({ length: 3 }, () => privateKeyToAccount(generatePrivateKey()))
const issuer = await createTestIssuer()
const server = createSeller({
  trust: { ...issuer.options, origin: 'loopback' },
  recipient: till.address,
  secretKey: randomUUID(),
  settle: async ({ payload }) => ({ reference: payload.nonce }), // Stands in for the chain.
}).listen(0, '127.0.0.1')
await once(server, 'listening')

const agent = await issuer.agent({
  subject: 'research-bot',
  trustLevel: 'L3',
  wallets: [`eip155:84532:${own.address}`],
})
for (const [name, wallet] of Object.entries({ own, foreign })) {
  const response = await createBuyer(agent, wallet)(`http://127.0.0.1:${server.address().port}/report`)
  const { code, soldTo } = await response.json()
  console.log(`${name} wallet: ${response.status} ${code ?? `sold to ${soldTo}`}`)
}
server.close()
