import { formatCount, html, levelBadge, pageHeading, table, tiles } from '@trustlatch/ui/internal'
import { listAgents } from '../../routes/agents.js'
import { countAgents } from '../../routes/fleet.js'
import { agentStatus } from '../../schemas/fields.js'
import { activeFilter, filterForm, paged, pagingOf, withFilters } from '../kit/lists.js'
import { type ConsolePage, run } from '../kit/page.js'
import { agentLink, dailyCapText, idLine, lastSeen, muted, ownerLink, statusBadge } from '../kit/parts.js'
import { ownerFilter } from './owner-filter.js'

export const agentListPage: ConsolePage = {
  method: 'GET',
  path: '/console',
  summary: 'The agents, with search and filters',
  async handle(visit) {
    const { level, owner, status, q } = visit.fields
    const page = await run(visit, listAgents, {
      query: { trustLevel: level, status, owner, q, ...pagingOf(visit) },
    })
    const counts = (await run(visit, countAgents, { query: { owner } })).items.map((count) => {
      const current = count.trustLevel === level
      const filters = current
        ? { level: undefined, status: undefined }
        : { level: count.trustLevel, status: 'active' }
      return {
        label: html`${levelBadge(count.trustLevel)} active`,
        value: formatCount(count.agents),
        note: dailyCapText(count),
        href: withFilters(visit, filters),
        current,
      }
    })
    const list = table({
      label: 'Agents',
      columns: ['Agent', 'Owner', 'Level', 'Status', 'Score', 'Cap', 'Last token'],
      rows: page.items.map((agent) => [
        [agentLink(agent), idLine(agent.id)],
        ownerLink(agent.owner),
        levelBadge(agent.trustLevel),
        statusBadge(agent.status),
        html`${agent.score.value}&nbsp;${muted(agent.score.grade)}`,
        agent.status === 'revoked' ? muted('None') : dailyCapText(agent),
        lastSeen(visit, agent.lastSeenAt),
      ]),
      empty: level || status || q ? 'No agent matches.' : 'No agents yet.',
    })
    const enrol = owner ? `/console/owners/${owner}/enrol` : '/console/enrol'
    const content = [
      pageHeading(
        'Agents',
        'Choose a level to see only its agents.',
        html`<a class="button" href="${enrol}">Enrol an agent</a>`,
      ),
      await ownerFilter(visit),
      tiles(counts),
      filterForm(visit, {
        search: 'Name, id or owner',
        choice: { name: 'status', label: 'Status', values: agentStatus.options },
        keep: ['owner', 'level'],
      }),
      level && activeFilter(visit, 'level', 'Only the level', level),
      paged(visit, page, list),
    ]
    return { title: 'Agents', section: 'Agents', content }
  },
}
