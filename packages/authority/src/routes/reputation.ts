import { z } from 'zod'
import type { Actor } from '../context.js'
import { change } from '../db/change.js'
import { byId, isoTime, rowsBelow, toPage } from '../db/paging.js'
import type { ReportRow } from '../db/tables.js'
import * as fields from '../http/fields.js'
import { route } from '../http/route.js'
import * as views from '../http/views.js'
import { loadAgent, loadListed } from '../model/agents.js'
import { isVerified, loadOwner } from '../model/owners.js'
import { fail, notFound } from '../problem.js'
import { newId } from '../secrets.js'

const MAX_OPEN_REPORTS = 100

function viewReport(
  { id, agent_id: agentId, reporter, summary, status, created_at: at }: ReportRow,
  viewer: Actor,
): views.ReportView {
  const isShown = viewer.role === 'admin' || viewer.id === reporter
  return { id, agentId, reporter: isShown ? reporter : null, summary, status, createdAt: isoTime(at) }
}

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

export const createReport = route({
  method: 'POST',
  path: '/v1/reports',
  access: 'owner',
  summary: 'Report an incident with any agent. It counts for nothing until the admin upholds it',
  body: z.strictObject({ agentId: fields.id, summary: fields.text(1000) }),
  reply: views.report,
  status: 201,
  handle: ({ services, actor, body: { agentId, summary } }) =>
    change(services, actor, async (tx) => {
      const { owner_id: ownerId } = await loadAgent(tx, agentId)
      const open = await tx.db
        .selectFrom('reports')
        .select('id')
        .where('reporter', '=', actor.id)
        .where('status', '=', 'open')
        .execute()
      if (open.length >= MAX_OPEN_REPORTS)
        throw fail('conflict', `You have ${MAX_OPEN_REPORTS} reports open already.`)
      const report: ReportRow = {
        id: newId('rep', tx.now),
        agent_id: agentId,
        owner_id: ownerId,
        reporter: actor.id,
        summary,
        status: 'open',
        created_at: tx.now,
      }
      await tx.db.insertInto('reports').values(report).execute()
      // In the reporter's trail: the agent's owner is not told who reported it.
      const about = actor.role === 'owner' ? { ownerId: actor.id } : {}
      await tx.record('report.filed', about, { reportId: report.id, agentId })
      return viewReport(report, actor)
    }),
})

export const listReports = route({
  method: 'GET',
  path: '/v1/reports',
  access: 'owner',
  summary: 'List reports. An owner finds those that it filed, and those upheld against its agents',
  query: fields.paging.extend({ status: fields.reportStatus.optional() }),
  reply: views.pageOf(views.report),
  async handle({ services, actor, query: { cursor, limit, status } }) {
    let query = services.db.selectFrom('reports').selectAll()
    if (actor.role === 'owner') {
      query = query.where((eb) =>
        eb('reporter', '=', actor.id).or(eb.and({ owner_id: actor.id, status: 'upheld' })),
      )
    }
    if (status) query = query.where('status', '=', status)
    const rows = await rowsBelow(query, 'id', cursor, limit)
    return toPage(rows, limit, byId, (report) => viewReport(report, actor))
  },
})

export const decideReport = route({
  method: 'PATCH',
  path: '/v1/reports/{id}',
  access: 'admin',
  summary: 'Uphold or dismiss a report. The decision can be changed',
  body: z.strictObject({ status: z.enum(['upheld', 'dismissed']) }),
  reply: views.report,
  handle: ({ services, actor, params, body: { status } }) =>
    change(services, actor, async ({ db, record }) => {
      const report = await db.selectFrom('reports').selectAll().where('id', '=', params.id).executeTakeFirst()
      if (!report) throw notFound('report')
      await db.updateTable('reports').set({ status }).where('id', '=', report.id).execute()
      const movesScore = status === 'upheld' || report.status === 'upheld'
      const about = movesScore ? { ownerId: report.owner_id, agentId: report.agent_id } : {}
      await record(`report.${status}`, about, { reportId: report.id })
      return viewReport({ ...report, status }, actor)
    }),
})
