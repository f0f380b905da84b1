import {
  type Content,
  card,
  facts,
  html,
  levelBadge,
  named,
  pageHeading,
  table,
  tags,
  time,
} from '@trustlatch/ui/internal'
import { getListing, searchDirectory } from '../../routes/directory.js'
import type { ListingView } from '../../schemas/views.js'
import { activeFilter, filterForm, paged, pagingOf } from '../kit/lists.js'
import { type ConsolePage, isAdmin, run, type Visit } from '../kit/page.js'
import { statusBadge } from '../kit/parts.js'
import { endorseForm, findEndorsement, withdrawForm } from './endorsements.js'
import { badgeCard, badgeImage, scoreCard } from './listing-parts.js'

/** An applicant chooses its own name, so the page says what stands behind it. */
function showOwner({ id, name, domain, vouched }: ListingView['owner']): Content {
  const standing = vouched ? 'The admin vouches for it' : 'Its name is not checked'
  return html`<a href="/directory?owner=${id}">${named(name)}</a><small>${standing}${domain && html`. It proved ${named(domain)}`}</small>`
}

async function actionsFor(visit: Visit, agent: ListingView): Promise<Content> {
  if (!visit.session) return undefined
  if (isAdmin(visit) || visit.actor.id === agent.owner.id) {
    return html`<a class="button quiet" href="/console/agents/${agent.id}">Manage</a>`
  }
  const endorsement = await findEndorsement(visit)
  return [
    endorsement ? withdrawForm.link(visit, endorsement) : endorseForm.link(visit, agent),
    html`<a class="button quiet" href="/console/file-report?agent=${agent.id}">Report an incident</a>`,
  ]
}

export const DIRECTORY_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/directory',
    summary: 'The public directory',
    open: true,
    async handle(visit) {
      const { q, owner, capability } = visit.fields
      const page = await run(visit, searchDirectory, { query: { q, owner, capability, ...pagingOf(visit) } })
      const list = table({
        label: 'Listed agents',
        columns: ['Agent', 'Owner', 'Capabilities', 'Trust'],
        rows: page.items.map((agent) => [
          html`<a href="/directory/${agent.id}">${named(agent.name)}</a>`,
          showOwner(agent.owner),
          tags(agent.capabilities),
          badgeImage(agent),
        ]),
        empty: q || owner || capability ? 'No listed agent matches.' : 'No agent is listed yet.',
      })
      const content = [
        pageHeading('Directory', 'The agents whose owners chose to list them, newest first.'),
        filterForm(visit, { search: 'Name, capability, owner or domain', keep: ['owner', 'capability'] }),
        owner && activeFilter(visit, 'owner', 'Only the owner', page.items[0]?.owner.name ?? owner),
        capability && activeFilter(visit, 'capability', 'Only the capability', capability),
        paged(visit, page, list),
      ]
      return { title: 'Directory', section: 'Directory', content }
    },
  },
  {
    method: 'GET',
    path: '/directory/{id}',
    summary: 'A listed agent, with its badge',
    open: true,
    async handle(visit) {
      const agent = await run(visit, getListing)
      const identity = facts([
        ['Id', html`<code>${agent.id}</code>`],
        ['DID', html`<code>${agent.did}</code>`],
        ['Owner', showOwner(agent.owner)],
        ['Capabilities', tags(agent.capabilities)],
        ['Enrolled', time(agent.createdAt)],
      ])
      const lead = html`${levelBadge(agent.trustLevel)} ${statusBadge(agent.status)}`
      const content = [
        pageHeading(named(agent.name), lead, await actionsFor(visit, agent)),
        html`<div class="columns"><div>${card('Identity', identity)}${scoreCard(agent)}</div><div>${badgeCard(visit, agent)}</div></div>`,
      ]
      return { title: agent.name, section: 'Directory', content }
    },
  },
]
