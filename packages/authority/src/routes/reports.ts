import { z } from 'zod'
import { change } from '../db/change.js'
import { isoTime, mapPage, readPage } from '../db/paging.js'
import type { Actor, Storage } from '../db/storage.js'
import type { ReportRow } from '../db/tables.js'
import { route } from '../http/route.js'
import { fail, failAt, notFound } from '../lib/problem.js'
import { newId } from '../lib/secrets.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

const MAX_OPEN_REPORTS = 100

/** An owner finds the reports that it filed, and those that were upheld against its agents. */
function selectReports({ db }: Storage, viewer: Actor) {
  const query = db
    .selectFrom('reports')
    .innerJoin('agents', 'agents.id', 'reports.agent_id')
    .leftJoin('owners', 'owners.id', 'reports.reporter')
    .selectAll('reports')
    .select(['agents.name as agent_name', 'agents.listed', 'owners.name as reporter_name'])
  if (viewer.role !== 'owner') return query
  return query.where((eb) =>
    eb('reporter', '=', viewer.id).or(eb.and({ 'reports.owner_id': viewer.id, 'reports.status': 'upheld' })),
  )
}

type ReportRecord = ReportRow & { agent_name: string; listed: number; reporter_name: string | null }

async function loadReport(storage: Storage, id: string, viewer: Actor): Promise<ReportRecord> {
  const report = await selectReports(storage, viewer).where('reports.id', '=', id).executeTakeFirst()
  if (!report) throw notFound('report')
  return report
}

function viewReport(report: ReportRecord, viewer: Actor): views.ReportView {
  const knowsReporter = viewer.role === 'admin' || viewer.id === report.reporter
  const knowsAgent = viewer.role === 'admin' || viewer.id === report.owner_id || report.listed === 1
  return {
    id: report.id,
    agentId: report.agent_id,
    agentName: knowsAgent ? report.agent_name : null,
    reporter: knowsReporter ? report.reporter : null,
    reporterName: knowsReporter ? report.reporter_name : null,
    summary: report.summary,
    status: report.status,
    createdAt: isoTime(report.created_at),
  }
}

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
      const agent = await tx.db
        .selectFrom('agents')
        .select('owner_id')
        .where('id', '=', agentId)
        .executeTakeFirst()
      if (!agent) throw failAt('agentId', 'not_found', 'There is no such agent.')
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
        owner_id: agent.owner_id,
        reporter: actor.id,
        summary,
        status: 'open',
        created_at: tx.now,
      }
      await tx.db.insertInto('reports').values(report).execute()
      // In the reporter's trail: the agent's owner is not told who reported it.
      const about = actor.role === 'owner' ? { ownerId: actor.id } : {}
      await tx.record('report.filed', about, { reportId: report.id, agentId })
      return viewReport(await loadReport(tx, report.id, actor), actor)
    }),
})

export const listReports = route({
  method: 'GET',
  path: '/v1/reports',
  access: 'owner',
  summary: 'List reports. An owner finds those that it filed, and those upheld against its agents',
  query: fields.paging.extend({ status: fields.reportStatus.optional() }),
  reply: views.pageOf(views.report),
  async handle({ services, actor, query: { status, ...paging } }) {
    let query = selectReports(services, actor)
    if (status) query = query.where('reports.status', '=', status)
    return mapPage(await readPage(query, 'reports.id', paging), (report) => viewReport(report, actor))
  },
})

export const getReport = route({
  method: 'GET',
  path: '/v1/reports/{id}',
  access: 'owner',
  summary: 'Read a report',
  reply: views.report,
  handle: async ({ services, actor, params }) =>
    viewReport(await loadReport(services, params.id, actor), actor),
})

export const decideReport = route({
  method: 'PATCH',
  path: '/v1/reports/{id}',
  access: 'admin',
  summary: 'Uphold or dismiss a report. The decision can be changed',
  body: z.strictObject({ status: z.enum(['upheld', 'dismissed']) }),
  reply: views.report,
  handle: ({ services, actor, params, body: { status } }) =>
    change(services, actor, async (tx) => {
      const report = await loadReport(tx, params.id, actor)
      if (report.status === status) return viewReport(report, actor)
      await tx.db.updateTable('reports').set({ status }).where('id', '=', report.id).execute()
      const movesScore = status === 'upheld' || report.status === 'upheld'
      const about = movesScore ? { ownerId: report.owner_id, agentId: report.agent_id } : {}
      await tx.record(`report.${status}`, about, { reportId: report.id })
      return viewReport({ ...report, status }, actor)
    }),
})
