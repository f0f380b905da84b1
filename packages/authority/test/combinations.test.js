// Levels, proofs, caps, suspensions and restarts, in random order and several at once, on two replicas.
import { createAuthority } from '@trustlatch/authority'
import { decodeStatusList, statusAt } from '@trustlatch/core/internal'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { FULL } from '../../../test/support/needs.js'
import { claimsOf, describeDatabases, ok, solanaWallet, startAuthority } from './support.js'

const LEVELS = ['L0', 'L1', 'L2', 'L3', 'L4']
const AMOUNTS = ['dailyAmount', 'maxAmount', 'approvalAbove']
const ROUNDS = FULL ? 80 : 20

const amount = fc.constantFrom('5', '50', '500')
const limits = fc.record(Object.fromEntries(AMOUNTS.map((name) => [name, amount])), { requiredKeys: [] })
const levelsOption = fc.record(Object.fromEntries(LEVELS.map((level) => [level, limits])))
const step = fc.record({
  action: fc.nat(),
  replica: fc.nat(1),
  agent: fc.nat(2),
  trustLevel: fc.constantFrom(...LEVELS),
  dailyCap: fc.option(amount),
  levels: levelsOption,
})

/** Each gets the admin's client at one replica, an agent, and the random values of its step. */
const ACTIONS = [
  (admin, { path }, { trustLevel }) => admin('PUT', `${path}/level`, { trustLevel, reason: 'Reviewed' }),
  (admin, { path }) => admin('DELETE', `${path}/level`),
  (admin, { path }) => admin('DELETE', `${path}/level`),
  (admin, { path }, { dailyCap }) => admin('PATCH', path, { dailyCap }),
  (admin, { path }) => admin('PUT', `${path}/certification`),
  (admin, { path }) => admin('POST', `${path}/suspend`),
  (admin, { path }) => admin('POST', `${path}/resume`),
  (admin, { path }) => admin('POST', `${path}/resume`),
  (admin, { ownerPath }) => admin('PATCH', ownerPath, { suspended: true }),
  (admin, { ownerPath }) => admin('PATCH', ownerPath, { vouched: true, suspended: false }),
  (admin, { ownerPath }) => admin('PATCH', ownerPath, { vouched: false, suspended: false }),
  (admin, { path, wallet }) => admin('DELETE', `${path}/wallets?account=${wallet.account}`),
]

function expectWithinRights(claims, agent) {
  expect(agent.status).toBe('active')
  expect(LEVELS.indexOf(claims.trust_level)).toBeLessThanOrEqual(LEVELS.indexOf(agent.trustLevel))
  const allowed = { ...agent, dailyAmount: agent.dailyCap }
  for (const name of AMOUNTS) {
    expect(Number(claims.limits[name] ?? Infinity), name).toBeLessThanOrEqual(
      Number(allowed[name] ?? Infinity),
    )
  }
}

describeDatabases('changes in combination', (storage) => {
  it('leave no token alive that allows more than its agent may do', { timeout: 180_000 }, async () => {
    const options = { ...(await storage()), signup: 'review', rateLimit: 100_000 }
    const one = await startAuthority(options)
    const shared = { ...options, issuer: one.url }
    // Two SQLite connections in one process would block each other, and only PostgreSQL is meant to be shared.
    const replicas = [one, options.databaseUrl ? await startAuthority(shared, one.clock) : one]
    const agents = []
    for (const name of ['Acme', 'Globex', 'Initech']) {
      const agent = await one.apply({ name })
      const { owner } = await ok(replicas[1].admin('POST', `/v1/applications/${agent.id}/accept`))
      agents.push({ ...agent, ownerPath: `/v1/owners/${owner.id}`, wallet: await solanaWallet() })
    }

    let live = []
    const tally = { ended: 0, checked: 0 }
    async function renew(agent, replica) {
      const send = await one.prepare(agent.privateJwk, `${agent.path}/token`)
      const { status, body } = await send(replica.url)
      expect([200, 403]).toContain(status)
      if (body.token) live.push(claimsOf(body.token))
    }
    async function act(values) {
      const agent = agents[values.agent]
      const action = ACTIONS[values.action % ACTIONS.length]
      expect([200, 404, 409]).toContain((await action(replicas[values.replica].admin, agent, values)).status)
      await renew(agent, replicas[1 - values.replica])
    }
    const restart = async (levels) =>
      (await createAuthority({ ...shared, levels, now: one.clock.now })).close()

    for (const [round, steps] of fc.sample(fc.tuple(step, step, step), ROUNDS).entries()) {
      const [{ levels, agent: chosen, replica }] = steps
      if (round % 4 === 0) await restart(levels)
      const agent = agents[chosen]
      if (round % 4 === 2 && (await ok(one.admin('GET', agent.path))).status === 'active') {
        await ok(agent.prove(agent.wallet))
      }
      await Promise.all([...steps.map(act), renew(agent, replicas[replica])])

      const signed = await ok(replicas[replica].anyone('GET', '/.well-known/agent-trust-status'))
      const list = await decodeStatusList(claimsOf(signed).status_list)
      const { items } = await ok(one.admin('GET', '/v1/agents'))
      const before = live.length
      live = live.filter(({ status }) => statusAt(list, status.status_list.idx) === 0)
      for (const claims of live)
        expectWithinRights(
          claims,
          items.find(({ id }) => id === claims.sub),
        )
      tally.ended += before - live.length
      tally.checked += live.length
    }
    expect(Math.min(tally.ended, tally.checked), 'tokens of both kinds').toBeGreaterThan(10)
  })
})
