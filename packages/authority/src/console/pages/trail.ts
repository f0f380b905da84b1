import { isObject } from '@trustlatch/core/internal'
import { type Content, type Html, html, named, pageHeading, table, time } from '@trustlatch/ui/internal'
import type { Page } from '../../db/paging.js'
import { readTrail } from '../../routes/trail.js'
import type { TrailView } from '../../schemas/views.js'
import { activeFilter, paged, pagingOf } from '../kit/lists.js'
import { type ConsolePage, run } from '../kit/page.js'
import { agentLink, idLine, ownerLink } from '../kit/parts.js'
import { ownerFilter } from './owner-filter.js'

const ROLES: Record<string, string> = { admin: 'The admin', system: 'The authority' }

/** `agent.key_rotated` reads "Agent key rotated", and `maxAgents` reads "Max agents". */
function inWords(name: string): string {
  const words = name.replace(/[._]/g, ' ').replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
  return words.replace(/^./, (letter) => letter.toUpperCase()).replace(/^Api /, 'API ')
}

function showValue(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no'
  if (Array.isArray(value)) return value.join(' ') || 'none'
  if (!isObject(value)) return String(value ?? 'none')
  return Object.entries(value)
    .map(([name, member]) => `${name} ${showValue(member)}`)
    .join(', ')
}

function showDetail({ before, ...changed }: TrailView['detail']): Content {
  return Object.entries(changed).map(([name, value]) => {
    const old = isObject(before) && name in before && html`${named(showValue(before[name]))} → `
    return html`<small>${inWords(name)}: ${old}${named(showValue(value))}</small>`
  })
}

function showActor({ actor, actorName, keyId }: TrailView): Content {
  const name = ROLES[actor] ?? actorName ?? 'An applicant'
  return [named(name), keyId && idLine(keyId)]
}

function showSubject({ agentId, agentName, ownerId, ownerName }: TrailView): Content {
  if (agentId) return agentName === null ? idLine(agentId) : agentLink({ id: agentId, name: agentName })
  return ownerId && ownerLink({ id: ownerId, name: ownerName ?? ownerId })
}

function trailTable(entries: readonly TrailView[]): Html {
  return table({
    label: 'Trail',
    columns: ['Change', 'By', 'About', 'Detail'],
    rows: entries.map((entry) => [
      html`<strong title="${entry.action}">${inWords(entry.action)}</strong><small>${time(entry.at)}</small>`,
      showActor(entry),
      showSubject(entry),
      showDetail(entry.detail),
    ]),
    empty: 'Nothing has changed yet.',
  })
}

/** The latest changes, for the page of one agent or owner. `filter` is the query that finds the rest. */
export function recentTrail({ items, next }: Page<TrailView>, filter: string): Html {
  return html`<h2>Trail</h2>${trailTable(items)}${next && html`<p><a href="/console/trail?${filter}">The whole trail</a></p>`}`
}

export const trailPage: ConsolePage = {
  method: 'GET',
  path: '/console/trail',
  summary: 'The trail',
  async handle(visit) {
    const { agent, owner } = visit.fields
    const page = await run(visit, readTrail, { query: { agent, owner, ...pagingOf(visit) } })
    const agentName = page.items.find(({ agentId }) => agentId === agent)?.agentName
    const content = [
      pageHeading('Trail', 'Every change, newest first.'),
      await ownerFilter(visit),
      agent && activeFilter(visit, 'agent', 'Only the agent', agentName ?? agent),
      paged(visit, page, trailTable(page.items)),
    ]
    return { title: 'Trail', section: 'Trail', content }
  },
}
