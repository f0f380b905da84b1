// Starts the API on a free port and walks through a day of one agent and one operator.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { createTestIssuer } from 'trustlatch/testing'
import { createApp } from './app.js'

const issuer = await createTestIssuer()
const session = randomUUID()
const sessions = new Map([[session, { name: 'operator', operator: true }]])

// The bank stalls on the agent's large charge, and at that moment the agent's patience runs out.
const patience = new AbortController()
const payments = []
async function pay(charge) {
  payments.push(charge)
  if (charge.amount === '750.00' && charge.by.startsWith('agent')) {
    patience.abort()
    await sleep(200)
  }
  return true
}

const server = createApp({ ...issuer.options, origin: 'loopback', sessions, pay }).listen(0, '127.0.0.1')
await once(server, 'listening')

const caller = (send, headers) =>
  async function call(label, path, body = {}, { key = randomUUID(), signal } = {}) {
    const response = await send(`http://127.0.0.1:${server.address().port}${path}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'idempotency-key': key, ...headers },
      body: JSON.stringify(body),
      signal,
    })
    const reply = response.status === 204 ? {} : await response.json()
    if (reply.code === 'request_in_progress') {
      await sleep(1000 * response.headers.get('retry-after'))
      return call(label, path, body, { key })
    }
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
const key = randomUUID()
const { approvalId } = await agent('The agent charges $750', '/charges', large, { key })
await person('The operator approves it', `/operator/approvals/${approvalId}/approve`)
const again = 'The agent sends it again, and the bank is slow'
await agent(again, '/charges', large, { key, signal: patience.signal }).catch(() =>
  console.log(`${again}: timed out`),
)
await agent('Its retry needs no second approval, and is not counted', '/charges', large, { key })
await agent('Another $200 would pass the daily $1,000', '/charges', small)
await agent('The agent refunds its first charge', `/charges/${id}/refund`)
await agent('Now $200 fits', '/charges', small)
await person('The operator freezes the agent', '/operator/freeze', {
  issuer: issuer.options.issuers[0].issuer,
  id: 'billing-bot',
})
await agent('The agent charges $1', '/charges', { ...small, amount: '1.00' })
console.log(`The bank was asked for: ${payments.length} payments`)
server.close()
