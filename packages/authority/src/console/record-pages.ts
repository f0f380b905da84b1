import { html } from 'hono/html'
import type { TrailView } from '../http/views.js'
import { readTrail } from '../routes/operations.js'
import { decideReport, listReports } from '../routes/reputation.js'
import { button, named, older, pill, table, time } from './layout.js'
import type { ConsolePage, Html } from './page.js'

/** Ids that were made together differ only at the end. */
const short = (id: string): Html => html`<code title="${id}">${id.replace(/_[\da-f]{24}/, '_…')}</code>`
const link = (section: string, id: string): Html => html`<a href="/console/${section}/${id}">${short(id)}</a>`

export function trailTable(entries: readonly TrailView[]): Html {
  const rows = entries.map(({ at, actor, action, agentId, ownerId, detail }) => [
    time(at),
    html`<strong>${action}</strong>`,
    short(actor),
    (agentId && link('agents', agentId)) ?? (ownerId && link('owners', ownerId)) ?? '',
    html`${Object.entries(detail).map(([name, value]) => html`<small>${name}: ${named([value].flat().join(' ') || 'none')}</small>`)}`,
  ])
  return table(['Time (UTC)', 'Change', 'By', 'About', 'Detail'], rows, 'Nothing has changed yet.')
}

export const RECORD_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/console/trail',
    summary: 'The trail',
    async handle({ run, form: { agent, cursor } }) {
      const { items, next } = await run(readTrail, { query: { agent, cursor } })
      const content = html`<h1>Trail</h1><p class="lead">Every change, newest first.</p>${trailTable(items)}${older(next, { agent })}`
      return { title: 'Trail', section: 'Trail', content }
    },
  },
  {
    method: 'GET',
    path: '/console/reports',
    summary: 'Incident reports',
    async handle({ run, session, form: { cursor } }) {
      const { items, next } = await run(listReports, { query: { cursor } })
      const isAdmin = session.actor.role === 'admin'
      const rows = items.map(({ id, agentId, summary, status, createdAt }) => [
        time(createdAt),
        isAdmin ? link('agents', agentId) : short(agentId),
        named(summary),
        pill(status),
        html`${isAdmin && status !== 'upheld' && button(session, `/console/reports/${id}`, 'Uphold', 'upheld')}
          ${isAdmin && status !== 'dismissed' && button(session, `/console/reports/${id}`, 'Dismiss', 'dismissed')}`,
      ])
      const content = html`<h1>Incident reports</h1>
        <p class="lead">An upheld report lowers the score of all the agents of the same owner for a year.</p>
        ${table(['Filed (UTC)', 'Agent', 'Summary', 'Status', ''], rows, 'No reports.')}${older(next)}`
      return { title: 'Reports', section: 'Reports', content }
    },
  },
  {
    method: 'POST',
    path: '/console/reports/{id}',
    summary: 'Uphold or dismiss a report',
    async handle({ run, form }) {
      await run(decideReport, { body: { status: form.value } })
      return '/console/reports'
    },
  },
]
