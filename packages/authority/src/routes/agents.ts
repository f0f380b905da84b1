import { hasWallet, PublicKey } from '@trustlatch/core/internal'
import { z } from 'zod'
import { change } from '../db/change.js'
import { byId, rowsBelow, toPage } from '../db/paging.js'
import { type AgentRow, flag, readList } from '../db/tables.js'
import * as fields from '../http/fields.js'
import { type Call, route } from '../http/route.js'
import * as views from '../http/views.js'
import { type AgentRecord, loadAgent, STATUS, selectAgents, updateAgent, viewAgent } from '../model/agents.js'
import { profileColumns } from '../model/enrolment.js'
import { DAILY_CAPS, LEVEL, NEXT_STEPS } from '../model/levels.js'
import { assertScopes } from '../model/owners.js'
import { fail, notFound } from '../problem.js'

const reasoned = z.strictObject({ reason: fields.text(500).optional().describe('For the trail.') })

/** Sets the columns that `decide` gives on the agent in the path, if the actor may reach it. */
function alter(
  { services, actor, params }: Call,
  entry: [action: string, detail?: object],
  decide: (agent: AgentRecord) => Partial<AgentRow>,
): Promise<views.AgentView> {
  return change(services, actor, async (tx) => {
    const agent = await loadAgent(tx, params.id, actor)
    return viewAgent(await updateAgent(tx, agent, decide(agent), entry), tx.settings)
  })
}

export const listAgents = route({
  method: 'GET',
  path: '/v1/agents',
  access: 'owner',
  summary: 'List agents, newest first',
  query: fields.paging.extend({
    owner: fields.id.optional(),
    trustLevel: fields.level.optional(),
    status: fields.agentStatus.optional(),
  }),
  reply: views.pageOf(views.agent),
  async handle({ services, actor, query: { cursor, limit, owner, trustLevel, status } }) {
    let query = selectAgents(services)
    if (actor.role === 'owner') query = query.where('agents.owner_id', '=', actor.id)
    if (owner) query = query.where('agents.owner_id', '=', owner)
    if (trustLevel) query = query.where(LEVEL, '=', trustLevel)
    if (status) query = query.where(STATUS, '=', status)
    const rows = await rowsBelow(query, 'agents.id', cursor, limit)
    return toPage(rows, limit, byId, (agent) => viewAgent(agent, services.settings))
  },
})

export const countAgents = route({
  method: 'GET',
  path: '/v1/levels',
  access: 'owner',
  summary: 'Count the active agents at each level',
  reply: z.object({
    items: z.array(z.object({ trustLevel: fields.level, dailyCap: z.string(), agents: z.number() })),
  }),
  async handle({ services, actor }) {
    let query = services.db
      .selectFrom('agents')
      .innerJoin('owners', 'owners.id', 'agents.owner_id')
      .select((eb) => [LEVEL.as('level'), eb.fn.countAll<number>().as('agents')])
      .where(STATUS, '=', 'active')
    if (actor.role === 'owner') query = query.where('agents.owner_id', '=', actor.id)
    const rows = await query.groupBy('level').execute()
    const items = fields.level.options.map((trustLevel) => ({
      trustLevel,
      dailyCap: DAILY_CAPS[trustLevel],
      agents: rows.find(({ level }) => level === trustLevel)?.agents ?? 0,
    }))
    return { items }
  },
})

export const getAgent = route({
  method: 'GET',
  path: '/v1/agents/{id}',
  access: 'owner',
  summary: 'Read an agent, with its score and its next step up',
  reply: views.agent,
  handle: async ({ services, actor, params }) =>
    viewAgent(await loadAgent(services, params.id, actor), services.settings),
})

export const changeAgent = route({
  method: 'PATCH',
  path: '/v1/agents/{id}',
  access: 'owner',
  summary: 'Change an agent. Taking a right away ends its live tokens',
  body: fields.profile.partial(),
  reply: views.agent,
  handle: (call) =>
    alter(call, ['agent.changed', call.body], (agent) => {
      assertScopes(agent.owner_scopes, call.body.scopes ?? [])
      return profileColumns(call.body)
    }),
})

export const suspendAgent = route({
  method: 'POST',
  path: '/v1/agents/{id}/suspend',
  access: 'owner',
  summary: "End an agent's tokens, and give it none until it is resumed",
  body: reasoned,
  reply: views.agent,
  handle: (call) =>
    alter(call, ['agent.suspended', call.body], ({ held }) => ({
      status: 'suspended',
      held: flag(held === 1 || call.actor.role === 'admin'),
    })),
})

export const resumeAgent = route({
  method: 'POST',
  path: '/v1/agents/{id}/resume',
  access: 'owner',
  summary: 'Let a suspended agent get new tokens. Its old ones stay dead',
  body: reasoned,
  reply: views.agent,
  handle: (call) =>
    alter(call, ['agent.resumed', call.body], ({ held }) => {
      if (held && call.actor.role !== 'admin')
        throw fail('forbidden', 'Only the admin can lift its own suspension.')
      return { status: 'active', held: 0 }
    }),
})

export const revokeAgent = route({
  method: 'POST',
  path: '/v1/agents/{id}/revoke',
  access: 'owner',
  summary: 'End an agent for good',
  body: reasoned,
  reply: views.agent,
  handle: (call) => alter(call, ['agent.revoked', call.body], () => ({ status: 'revoked' })),
})

export const rotateAgentKey = route({
  method: 'PUT',
  path: '/v1/agents/{id}/key',
  access: 'owner',
  summary: "Replace an agent's key, and end the tokens of the old one",
  body: z.strictObject({ publicJwk: fields.publicJwk }),
  reply: views.agent,
  async handle(call) {
    const stored = JSON.stringify(call.body.publicJwk)
    const keyId = await PublicKey.from(call.body.publicJwk)?.thumbprint()
    return alter(call, ['agent.key_rotated', { keyId }], (agent) => {
      if (agent.public_jwk === stored) throw fail('conflict', "This is the agent's key already.")
      return { public_jwk: stored, key_proved: 0 }
    })
  },
})

export const removeWallet = route({
  method: 'DELETE',
  path: '/v1/agents/{id}/wallets',
  access: 'owner',
  summary: "Remove one of an agent's wallets",
  query: z.strictObject({ account: fields.account }),
  reply: views.agent,
  handle: (call) =>
    alter(call, ['agent.wallet_removed', call.query], (agent) => {
      const wallets = readList(agent.wallets)
      if (!hasWallet(wallets, call.query.account)) throw notFound('wallet')
      return { wallets: JSON.stringify(wallets.filter((wallet) => !hasWallet([wallet], call.query.account))) }
    }),
})

export const certifyAgent = route({
  method: 'PUT',
  path: '/v1/agents/{id}/certification',
  access: 'admin',
  summary: 'Lift an L3 agent to L4',
  body: reasoned,
  reply: views.agent,
  handle: (call) =>
    alter(call, ['agent.certified', call.body], ({ level }) => {
      if (level < 'L3')
        throw fail('conflict', `Only an L3 agent can be certified. ${NEXT_STEPS[level]?.action}`)
      return { certified: 1 }
    }),
})

export const decertifyAgent = route({
  method: 'DELETE',
  path: '/v1/agents/{id}/certification',
  access: 'admin',
  summary: "Withdraw an agent's certification",
  reply: views.agent,
  handle: (call) => alter(call, ['agent.decertified'], () => ({ certified: 0 })),
})
