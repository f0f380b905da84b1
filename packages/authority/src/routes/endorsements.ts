import { z } from 'zod'
import { change } from '../db/change.js'
import { mapPage, readPage } from '../db/paging.js'
import { route } from '../http/route.js'
import { fail, notFound } from '../lib/problem.js'
import { loadAgent, loadListed } from '../model/agents.js'
import { isVerified, loadOwner } from '../model/owners.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

export const endorseAgent = route({
  method: 'PUT',
  path: '/v1/directory/{id}/endorsement',
  access: 'owner',
  summary: "Endorse another owner's listed agent",
  handle: ({ services, actor, params }) =>
    change(services, actor, async (tx) => {
      const agent = await loadListed(tx, params.id)
      if (actor.role !== 'owner' || actor.id === agent.owner_id) {
        throw fail('forbidden', 'Only another owner can endorse an agent.')
      }
      if (!isVerified(await loadOwner(tx, actor.id))) {
        throw fail('forbidden', 'Prove a domain, or have the admin vouch for you, before you endorse.')
      }
      const { numInsertedOrUpdatedRows: added } = await tx.db
        .insertInto('endorsements')
        .values({ agent_id: agent.id, owner_id: actor.id })
        .onConflict((conflict) => conflict.doNothing())
        .executeTakeFirstOrThrow()
      if (added) await tx.record('agent.endorsed', { ownerId: agent.owner_id, agentId: agent.id })
    }),
})

export const withdrawEndorsement = route({
  method: 'DELETE',
  path: '/v1/directory/{id}/endorsement',
  access: 'owner',
  summary: 'Withdraw your endorsement',
  handle: ({ services, actor, params }) =>
    change(services, actor, async (tx) => {
      const query = tx.db
        .deleteFrom('endorsements')
        .where('agent_id', '=', params.id)
        .where('owner_id', '=', actor.id)
      if (!(await query.executeTakeFirst()).numDeletedRows) throw notFound('endorsement')
      const agent = await loadAgent(tx, params.id)
      await tx.record('agent.endorsement_withdrawn', { ownerId: agent.owner_id, agentId: agent.id })
    }),
})

export const listEndorsements = route({
  method: 'GET',
  path: '/v1/endorsements',
  access: 'owner',
  summary: 'List the agents that you endorse. One that is no longer listed has no name',
  query: fields.paging.extend({ agent: fields.id.optional() }),
  reply: views.pageOf(z.object({ agentId: z.string(), agentName: z.string().nullable() })),
  async handle({ services, actor, query: { agent, ...paging } }) {
    let query = services.db
      .selectFrom('endorsements')
      .innerJoin('agents', 'agents.id', 'endorsements.agent_id')
      .select(['agent_id', 'name', 'listed'])
      .where('endorsements.owner_id', '=', actor.id)
    if (agent) query = query.where('agent_id', '=', agent)
    return mapPage(await readPage(query, 'agent_id', paging), (row) => ({
      agentId: row.agent_id,
      agentName: row.listed ? row.name : null,
    }))
  },
})
