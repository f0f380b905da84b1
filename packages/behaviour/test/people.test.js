// biome-ignore-all lint/suspicious/noThenProperty: it is the option's name, and never a function
import { behaviour, sequence } from 'trustlatch/behaviour'
import { expect, it } from 'vitest'
import { createWorld, outcome } from '../../../test/support/world.js'

const DAY = 86_400

/** One agent that acts for Alice, and all those who differ from that pair in one way. */
async function setUp(check) {
  const world = await createWorld()
  const verifier = world.verifier({ checks: [check] })
  const actingFor = (id, more) =>
    world.agent({ expiresIn: 30 * DAY, ...(id && { onBehalfOf: { id } }), ...more })
  async function call(agent, method, path) {
    const verdict = await verifier.verify(await agent.request(path, { method }))
    await verdict.finish?.(new Response())
    return outcome(verdict)
  }
  const others = [await actingFor('bob'), await actingFor(), await actingFor('alice', { subject: 'other' })]
  return { clock: world.clock, actingFor, call, forAlice: await actingFor('alice', { maxDepth: 1 }), others }
}

it('a baseline belongs to the pair of agent and person, and to its delegates', async () => {
  const { clock, actingFor, call, forAlice, others } = await setUp(behaviour({ maxRisk: 0 }))
  for (let day = 0; day < 4; day++) {
    expect(await call(forAlice, 'GET', '/orders')).toBe('allowed')
    for (const agent of others) expect(await call(agent, 'GET', '/invoices')).toBe('allowed')
    clock.advance(DAY)
  }
  for (const agent of others) expect(await call(agent, 'GET', '/orders')).toBe('check_failed')
  for (const agent of [forAlice, await forAlice.child(), await actingFor('alice')]) {
    expect([await call(agent, 'GET', '/orders'), await call(agent, 'GET', '/invoices')]).toEqual([
      'allowed',
      'check_failed',
    ])
  }
})

it('a first action binds only the same agent for the same person, and its delegates', async () => {
  const forbid = [{ after: 'PUT /payees/:id', then: 'POST /payments', withinSeconds: 600 }]
  const { call, forAlice, others } = await setUp(sequence({ forbid }))
  await call(forAlice, 'PUT', '/payees/7')
  for (const agent of others) expect(await call(agent, 'POST', '/payments')).toBe('allowed')
  for (const agent of [forAlice, await forAlice.child()])
    expect(await call(agent, 'POST', '/payments')).toBe('check_failed')
})
