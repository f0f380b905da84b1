// Starts the API on a free port and walks through a day of one agent and one operator.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createTestIssuer } from 'trustlatch/testing'
import { createApp } from './app.js'

const issuer = await createTestIssuer()
const session = randomUUID()
const sessions = new Map([[session, { name: 'operator', operator: true }]])
const server = createApp({ ...issuer.options, origin: 'loopback', sessions }).listen(0, '127.0.0.1')
await once(server, 'listening')

const caller =
  (send, headers) =>
  async (label, path, body = {}) => {
    const response = await send(`http://127.0.0.1:${server.address().port}${path}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body),
    })
    const reply = response.status === 204 ? {} : await response.json()
    console.log(`${label}: ${response.status} ${reply.code ?? 'ok'}`)
    return reply
  }
const agent = caller(
  (await issuer.agent({ subject: 'billing-bot', trustLevel: 'L3', scopes: ['payments:*'] })).fetch,
)
const person = caller(fetch, { cookie: `session=${session}` })

const small = { amount: '200.00', payee: 'acme' }
const large = { amount: '750.00', payee: 'acme' }
await person('A person charges $750', '/charges', large)
const { id } = await agent('The agent charges $200', '/charges', small)
const { approvalId } = await agent('The agent charges $750', '/charges', large)
await person('The operator approves it', `/operator/approvals/${approvalId}/approve`)
await agent('The agent tries again', '/charges', large)
await agent('Another $200 would pass the daily $1,000', '/charges', small)
await agent('The agent refunds its first charge', `/charges/${id}/refund`)
await agent('Now $200 fits', '/charges', small)
await person('The operator freezes the agent', '/operator/freeze', {
  issuer: issuer.options.issuers[0].issuer,
  id: 'billing-bot',
})
await agent('The agent charges $1', '/charges', { ...small, amount: '1.00' })
server.close()
