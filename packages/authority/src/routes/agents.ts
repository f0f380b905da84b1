import { PublicKey } from '@trustlatch/core/extend'
import { hasWallet } from '@trustlatch/core/internal'
import { z } from 'zod'
import { change } from '../db/change.js'
import { contains, mapPage, readPage } from '../db/paging.js'
import { type AgentRow, flag, readList } from '../db/tables.js'
import { type Call, route } from '../http/route.js'
import { fail, failAt, notFound } from '../lib/problem.js'
import { viewAgent } from '../model/agent-views.js'
import { type AgentRecord, loadAgent, ownedBy, STATUS, selectAgents, updateAgent } from '../model/agents.js'
import { changedFields } from '../model/changed-fields.js'
import { profileColumns } from '../model/enrolment.js'
import { LEVEL, NEXT_STEPS } from '../model/levels.js'
import { assertScopes } from '../model/owners.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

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
    q: fields.search.describe("A part of its name, its id or its owner's name."),
  }),
  reply: views.pageOf(views.agent),
  async handle({ services, actor, query: { owner, trustLevel, status, q, ...paging } }) {
    let query = selectAgents(services).where(ownedBy(actor, owner))
    if (trustLevel) query = query.where(LEVEL, '=', trustLevel)
    if (status) query = query.where(STATUS, '=', status)
    if (q) query = query.where(contains(['agents.name', 'agents.id', 'owners.name'], q))
    return mapPage(await readPage(query, 'agents.id', paging), (agent) => viewAgent(agent, services.settings))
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
  handle: ({ services, actor, params, body }) =>
    change(services, actor, async (tx) => {
      const agent = await loadAgent(tx, params.id, actor)
      const granted = readList(agent.scopes)
      // A scope that is withheld may stay, so that it comes back when the owner may grant it again.
      assertScopes(agent.owner_scopes, body.scopes?.filter((scope) => !granted.includes(scope)) ?? [])
      const current = { ...viewAgent(agent, tx.settings), scopes: granted, dailyCap: agent.daily_cap }
      const detail = changedFields(body, current)
      return viewAgent(
        await updateAgent(tx, agent, profileColumns(body), ['agent.changed', detail]),
        tx.settings,
      )
    }),
})

export const suspendAgent = route({
  method: 'POST',
  path: '/v1/agents/{id}/suspend',
  access: 'owner',
  summary: "End an agent's tokens, and give it none until it is resumed",
  body: fields.reasoned,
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
  body: fields.reasoned,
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
  body: fields.reasoned,
  reply: views.agent,
  handle: (call) => alter(call, ['agent.revoked', call.body], () => ({ status: 'revoked' })),
})

export const rotateAgentKey = route({
  method: 'PUT',
  path: '/v1/agents/{id}/key',
  access: 'owner',
  summary: "Replace an agent's key, and end the tokens of the old one",
  body: z.strictObject({
    publicJwk: fields.publicJwk,
    removeWallets: z.boolean().optional().describe('After a leak: a thief may have proved a wallet.'),
  }),
  reply: views.agent,
  async handle(call) {
    const stored = JSON.stringify(call.body.publicJwk)
    const keyId = await PublicKey.from(call.body.publicJwk)?.thumbprint()
    const { removeWallets } = call.body
    return alter(call, ['agent.key_rotated', { keyId, removeWallets }], (agent) => {
      if (agent.public_jwk === stored)
        throw failAt('publicJwk', 'conflict', "This is the agent's key already.")
      return { public_jwk: stored, key_proved: 0, wallets: removeWallets ? '[]' : agent.wallets }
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
  body: fields.reasoned,
  reply: views.agent,
  handle: (call) =>
    alter(call, ['agent.certified', call.body], ({ level, assigned_level: assigned }) => {
      if (assigned) throw fail('conflict', "The admin has set this agent's level. Set it to L4 instead.")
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

export const setAgentLevel = route({
  method: 'PUT',
  path: '/v1/agents/{id}/level',
  access: 'admin',
  summary: "Set an agent's level in place of its proofs. It stays L0 until it has proved its key",
  body: z.strictObject({ trustLevel: fields.level, reason: fields.text(500).describe('For the trail.') }),
  reply: views.agent,
  handle: (call) =>
    alter(call, ['agent.level_set', call.body], () => ({
      assigned_level: call.body.trustLevel,
      assigned_reason: call.body.reason,
    })),
})

export const clearAgentLevel = route({
  method: 'DELETE',
  path: '/v1/agents/{id}/level',
  access: 'admin',
  summary: "Let an agent's proofs decide its level again",
  body: fields.reasoned,
  reply: views.agent,
  handle: (call) =>
    alter(call, ['agent.level_cleared', call.body], () => ({ assigned_level: null, assigned_reason: null })),
})
