import { z } from 'zod'
import { isoTime, mapPage, readPage } from '../db/paging.js'
import { route } from '../http/route.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

/** The changes to an owner that reach each of its agents. */
const OWNER_ACTIONS = ['owner.changed', 'owner.domain_proved', 'owner.domain_removed']

const position = z
  .string()
  .regex(/^\d{1,15}$/)
  .optional()

export const readTrail = route({
  method: 'GET',
  path: '/v1/trail',
  access: 'owner',
  summary: "Every change, newest first. An agent's trail includes the changes to its owner since it enrolled",
  query: fields.paging.extend({
    cursor: position,
    before: position,
    agent: fields.id.optional(),
    owner: fields.id.optional(),
  }),
  reply: views.pageOf(views.trailEntry),
  async handle({ services: { db }, actor, query: { agent, owner, ...paging } }) {
    let query = db
      .selectFrom('trail')
      .leftJoin('owners', 'owners.id', 'trail.owner_id')
      .leftJoin('agents', 'agents.id', 'trail.agent_id')
      .leftJoin('owners as acting', 'acting.id', 'trail.actor')
      .selectAll('trail')
      .select(['owners.name as owner_name', 'agents.name as agent_name', 'acting.name as actor_name'])
    if (actor.role === 'owner') query = query.where('trail.owner_id', '=', actor.id)
    if (owner) query = query.where('trail.owner_id', '=', owner)
    if (agent) {
      const enrolled = db.selectFrom('agents').select(['owner_id', 'created_at']).where('id', '=', agent)
      const { owner_id: ownerId = '', created_at: since = 0 } = (await enrolled.executeTakeFirst()) ?? {}
      query = query.where((eb) =>
        eb('trail.agent_id', '=', agent).or(
          eb('trail.owner_id', '=', ownerId).and('action', 'in', OWNER_ACTIONS).and('at', '>=', since),
        ),
      )
    }
    return mapPage(await readPage(query, 'trail.seq', paging), (row) => ({
      seq: row.seq,
      at: isoTime(row.at),
      actor: row.actor,
      actorName: row.actor === row.agent_id ? row.agent_name : row.actor_name,
      keyId: actor.role === 'admin' || actor.id === row.actor ? row.key_id : null,
      action: row.action,
      ownerId: row.owner_id,
      ownerName: row.owner_name,
      agentId: row.agent_id,
      agentName: row.agent_name,
      detail: JSON.parse(row.detail),
    }))
  },
})
