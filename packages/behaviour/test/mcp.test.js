// biome-ignore-all lint/suspicious/noThenProperty: it is the option's name, and never a function
import { behaviour, sequence } from 'trustlatch/behaviour'
import { mcpPolicy } from 'trustlatch/mcp'
import { expect, it } from 'vitest'
import { createWorld, ORIGIN, outcome } from '../../../test/support/world.js'

async function setUp(check) {
  const world = await createWorld()
  const policy = mcpPolicy({ path: '/mcp', tools: { read: {}, set_payee: {}, pay: {} } })
  const verifier = world.verifier({ policy, checks: [check] })
  const headers = { 'content-type': 'application/json', 'x-agent-trust': await world.token({ exp: 2e9 }) }
  /** Several names make a batch. */
  async function call(...names) {
    const batch = names.map((name, id) => ({ jsonrpc: '2.0', id, method: 'tools/call', params: { name } }))
    const body = JSON.stringify(batch.length > 1 ? batch : batch[0])
    const verdict = await verifier.verify(new Request(`${ORIGIN}/mcp`, { method: 'POST', headers, body }))
    await verdict.finish?.(new Response())
    return verdict
  }
  return { clock: world.clock, call }
}

it('follows a sequence of tools into and across batches', async () => {
  const { call } = await setUp(
    sequence({ forbid: [{ after: 'tool:set_payee', then: 'tool:pay', withinSeconds: 60 }] }),
  )
  const outcomes = []
  for (const names of [
    ['pay', 'set_payee'],
    ['pay'],
    ['read', 'set_payee'],
    ['read'],
    ['pay'],
    ['read', 'pay'],
  ]) {
    outcomes.push(outcome(await call(...names)))
  }
  expect(outcomes).toEqual(['check_failed', 'allowed', 'allowed', 'allowed', 'check_failed', 'check_failed'])
})

it('judges and counts each tool of a batch, and learns none of a refused one', async () => {
  const { call, clock } = await setUp(behaviour({ maxRisk: 10 }))
  for (let day = 0; day < 4; day++) {
    await call('read')
    clock.advance(86_400)
  }
  expect(outcome(await call('read', 'set_payee', 'pay'))).toBe('check_failed')
  expect((await call('pay', 'read')).locals.behaviour.risk).toBe(10)
  expect((await call(...Array(8).fill('read'))).locals.behaviour.reasons).toMatchObject([
    { type: 'frequency_spike' },
  ])
})
