import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { expect, it } from 'vitest'
import { listen } from '../../test/support/http.js'
import { createWorld, ISSUER } from '../../test/support/world.js'
import { createApp } from './app.js'

const sessions = new Map([
  ['customer', { name: 'customer' }],
  ['operator', { name: 'operator', operator: true }],
])

async function setUp(options) {
  const world = await createWorld({ origin: 'loopback' })
  const url = await listen(createApp({ ...world.options, sessions, ...options }))

  /** Calls give the status, the reply, and a `result` that is the refusal's code or else the status. */
  function client(send, session, key) {
    async function call(path, body, method = 'POST') {
      const headers = {
        'content-type': 'application/json',
        ...(session && { cookie: `session=${session}` }),
        ...(key && { 'idempotency-key': key }),
      }
      const response = await send(url + path, { method, headers, body: JSON.stringify(body) })
      const reply = response.status === 204 ? {} : await response.json()
      return { ...reply, reply, result: reply.code ?? response.status }
    }
    return { call, charge: (amount) => call('/charges', { amount, payee: 'acme' }) }
  }
  const identity = (grant) => world.agent({ trustLevel: 'L3', scopes: ['payments:*'], maxDepth: 1, ...grant })
  const bot = await identity()
  return { world, client, identity, bot, agent: client(bot.fetch), operator: client(fetch, 'operator') }
}

const result = async (pending) => (await pending).result

it('serves people and agents on one route, and nobody else', async () => {
  const { client, identity, agent } = await setUp()
  expect(await client(fetch, 'customer').charge('5000.00')).toMatchObject({
    result: 201,
    by: 'person customer',
  })
  expect(await agent.charge('19.99')).toMatchObject({ result: 201, by: `agent ${ISSUER} bot` })
  expect(await result(client(fetch).charge('1.00'))).toBe('credential_missing')
  expect(await result(client(fetch, 'made-up').charge('1.00'))).toBe('credential_missing')
  expect(await result(client((await identity({ trustLevel: 'L2' })).fetch, 'customer').charge('1.00'))).toBe(
    'trust_too_low',
  )
})

it('refuses a malformed charge from either', async () => {
  const { client, agent } = await setUp()
  for (const caller of [agent, client(fetch, 'customer')]) {
    for (const amount of ['-1', '1e3', 5, undefined])
      expect(await result(caller.charge(amount))).toBe('malformed_request')
    expect(await result(caller.call('/charges'))).toBe('malformed_request')
  }
})

it('caps an agent and its delegates together, until a refund or the next day', async () => {
  const { world, client, identity, bot, agent } = await setUp()
  const child = client((await bot.child()).fetch)
  const { id } = await agent.charge('250.00')
  for (let count = 0; count < 3; count++) expect(await result(child.charge('250.00'))).toBe(201)
  expect(await result(agent.charge('0.01'))).toBe('limit_exceeded')

  expect(await result(client(fetch, 'customer').call(`/charges/${id}/refund`))).toBe('unknown_charge')
  expect(await result(child.call(`/charges/${id}/refund`))).toBe('unknown_charge')
  expect(await agent.call(`/charges/${id}/refund`)).toMatchObject({ result: 200, refunded: true })
  expect(await result(agent.call(`/charges/${id}/refund`))).toBe('already_refunded')
  expect(await result(agent.charge('250.00'))).toBe(201)
  expect(await result(agent.charge('0.01'))).toBe('limit_exceeded')

  world.clock.advance(86_400)
  expect(await result(client((await identity()).fetch).charge('250.00'))).toBe(201)
})

it('holds a large charge until an operator approves it, once', async () => {
  const { client, bot, agent, operator } = await setUp()
  const { approvalId: id, code } = await agent.charge('250.01')
  expect(code).toBe('approval_required')
  expect((await operator.call('/operator/approvals', undefined, 'GET')).reply).toMatchObject([
    {
      id,
      agent: { issuer: ISSUER, id: 'bot' },
      amount: { value: '250.01', currency: 'USD' },
      details: { payee: 'acme' },
    },
  ])
  for (const other of [agent, client(bot.fetch, 'operator'), client(fetch, 'customer')]) {
    expect(await result(other.call(`/operator/approvals/${id}/approve`))).toBe('operators_only')
  }
  expect(await result(operator.call(`/operator/approvals/${id}/approve`))).toBe(204)
  expect(await result(agent.charge('250.01'))).toBe(201)

  const { approvalId: next } = await agent.charge('250.01')
  expect(await result(operator.call(`/operator/approvals/${next}/deny`))).toBe(204)
  expect(await result(operator.call(`/operator/approvals/${next}/approve`))).toBe('unknown_approval')
  expect(await result(agent.charge('250.01'))).toBe('approval_required')
})

it('pays once per key, for an agent and for a person', async () => {
  const paid = []
  const { client, bot } = await setUp({ pay: async (charge) => paid.push(charge.id) })
  const agent = client(bot.fetch, undefined, 'order-1')
  for (const caller of [agent, client(fetch, 'customer', 'order-1')]) {
    const { id } = await caller.charge('250.00')
    for (let retry = 0; retry < 4; retry++)
      expect(await caller.charge('250.00')).toMatchObject({ result: 201, id })
  }
  expect(await result(agent.charge('1.00'))).toBe('idempotency_conflict')
  expect(paid).toHaveLength(2)
})

it('returns the amount and the approval of a charge that the bank declines', async () => {
  const answers = [false, true]
  const { agent, operator } = await setUp({ pay: async () => answers.shift() })
  await operator.call(`/operator/approvals/${(await agent.charge('1000.00')).approvalId}/approve`)
  expect([await result(agent.charge('1000.00')), await result(agent.charge('1000.00'))]).toEqual([
    'declined',
    201,
  ])
})

it('lets an operator freeze an agent and its delegates', async () => {
  const { client, bot, agent, operator } = await setUp()
  expect(await result(operator.call('/operator/freeze', { id: 'bot' }))).toBe('malformed_request')
  expect(await result(operator.call('/operator/freeze', { issuer: ISSUER, id: 'bot' }))).toBe(204)
  expect(await result(agent.charge('1.00'))).toBe('agent_frozen')
  expect(await result(client((await bot.child()).fetch).charge('1.00'))).toBe('agent_frozen')
  await operator.call('/operator/unfreeze', { issuer: ISSUER, id: 'bot' })
  expect(await result(agent.charge('1.00'))).toBe(201)
})

it('has a demo that runs', async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [
    fileURLToPath(new URL('./demo.js', import.meta.url)),
  ])
  expect(stdout.match(/(?<=: ).*/g)).toEqual([
    '201 ok',
    '201 ok',
    '403 approval_required',
    '204 ok',
    'timed out',
    '201 ok',
    '403 limit_exceeded',
    '200 ok',
    '201 ok',
    '204 ok',
    '403 agent_frozen',
    '4 payments',
  ])
})
