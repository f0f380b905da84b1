import { type Content, formatCount, html, levelBadge, pageHeading, table } from '@trustlatch/ui/internal'
import { downloadCsv } from '../../http/route.js'
import { getFleetReport } from '../../routes/fleet.js'
import type { FleetEntry, LevelView } from '../../schemas/views.js'
import { paged } from '../kit/lists.js'
import { type ConsolePage, run, type Visit } from '../kit/page.js'
import { agentLink, idLine, lastSeen, limitTexts, ownerLink } from '../kit/parts.js'
import { ownerFilter } from './owner-filter.js'

const EARNED_BY = {
  L0: 'Nothing yet',
  L1: 'Proving its key',
  L2: "Its owner's domain, or the admin's word",
  L3: 'Proving a wallet',
  L4: "The admin's certification",
}

function levelTable(levels: readonly LevelView[], ownerQuery: string): Content {
  return table({
    label: 'Levels',
    columns: ['Level', 'Earned by', 'Limits', { heading: 'Active agents', kind: 'number' }],
    rows: levels.map((level) => [
      levelBadge(level.trustLevel),
      EARNED_BY[level.trustLevel],
      limitTexts(level).join(', '),
      html`<a href="/console?level=${level.trustLevel}&amp;status=active&amp;${ownerQuery}">${formatCount(level.agents)}</a>`,
    ]),
  })
}

function attentionTable(visit: Visit, entries: readonly FleetEntry[]): Content {
  return table({
    label: 'Agents that need attention',
    columns: ['Agent', 'Owner', 'Level', 'Last token', 'Why'],
    rows: entries
      .filter(({ attention }) => attention.length > 0)
      .map((entry) => [
        [agentLink(entry), idLine(entry.id)],
        ownerLink({ id: entry.ownerId, name: entry.ownerName }),
        levelBadge(entry.trustLevel),
        lastSeen(visit, entry.lastSeenAt),
        entry.attention.map(({ detail }) => html`<div>${detail}</div>`),
      ]),
    empty: 'None of these agents needs attention.',
  })
}

export const FLEET_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/console/fleet',
    summary: 'The fleet report, and the limits of each level',
    async handle(visit) {
      const { owner, cursor, before } = visit.fields
      const report = await run(visit, getFleetReport, { query: { owner, cursor, before } })
      const ownerQuery = owner ? `owner=${owner}` : ''
      const download = html`<a class="button quiet" href="/console/fleet.csv?${ownerQuery}">Download as CSV</a>`
      const isPartial = report.next !== null || report.previous !== null
      const content = [
        pageHeading(
          'Fleet report',
          'The agents by level. A level is earned by its proof, or set by the admin.',
          download,
        ),
        await ownerFilter(visit),
        levelTable(report.levels, ownerQuery),
        html`<h2>Needs attention${isPartial && `, among ${formatCount(report.items.length)} agents`}</h2>`,
        paged(visit, report, attentionTable(visit, report.items)),
      ]
      return { title: 'Fleet report', section: 'Fleet', content }
    },
  },
  {
    method: 'GET',
    path: '/console/fleet.csv',
    summary: 'The fleet report as CSV',
    handle: (visit) => downloadCsv(getFleetReport, visit, { query: { owner: visit.fields.owner } }),
  },
]
