import {
  type Content,
  card,
  facts,
  formatCount,
  type Html,
  html,
  named,
  pageHeading,
  table,
  tags,
  time,
} from '@trustlatch/ui/internal'
import { listApiKeys } from '../../routes/api-keys.js'
import { getOwner, listOwners } from '../../routes/owners.js'
import { readTrail } from '../../routes/trail.js'
import type { OwnerView } from '../../schemas/views.js'
import { filterForm, paged, pagingOf } from '../kit/lists.js'
import { type ConsolePage, isAdmin, run, type Visit } from '../kit/page.js'
import { idLine, muted, ownerLink, statusBadge } from '../kit/parts.js'
import { OWNER_FORMS } from './owner-forms.js'
import { recentTrail } from './trail.js'

const standing = ({ suspended, vouched }: OwnerView): Html =>
  html`${statusBadge(suspended ? 'suspended' : 'active')} ${vouched && statusBadge('vouched')}`

const agentCount = ({ liveAgents, maxAgents }: OwnerView): string =>
  liveAgents > maxAgents
    ? `${formatCount(liveAgents)}, and no room for more`
    : `${formatCount(liveAgents)} of ${formatCount(maxAgents)}`

/** All the owners, with search and paging. `action` gives what ends each row. */
export async function ownerList(visit: Visit, action?: (owner: OwnerView) => Content): Promise<Content> {
  const { q } = visit.fields
  const page = await run(visit, listOwners, { query: { q, ...pagingOf(visit) } })
  const list = table({
    label: 'Owners',
    columns: [
      'Owner',
      'Standing',
      'Domain',
      'Agents',
      action ? { heading: 'Action', kind: 'actions' } : 'May grant',
    ],
    rows: page.items.map((owner) => [
      [ownerLink(owner), idLine(owner.id)],
      standing(owner),
      owner.domain ? named(owner.domain) : muted('None'),
      agentCount(owner),
      action ? action(owner) : tags(owner.scopes),
    ]),
    empty: q ? 'No owner matches.' : html`No owners yet. <a href="/console/add-owner">Add the first.</a>`,
  })
  return [filterForm(visit, { search: 'Name, id, domain or contact' }), paged(visit, page, list)]
}

function termsCard(visit: Visit, owner: OwnerView): Html {
  const { id } = owner
  const links = html`<a href="/console?owner=${id}">See them</a> · <a href="/console/owners/${id}/enrol">Enrol one</a> ·
    <a href="/console/fleet?owner=${id}">Fleet report</a>`
  return card(
    'Terms',
    facts([
      ['Id', html`<code>${id}</code>`],
      ['Contact', owner.contact ? named(owner.contact) : muted('None')],
      ['May grant', tags(owner.scopes)],
      ['Agents', html`${agentCount(owner)}<br>${links}`],
      ['Added', time(owner.createdAt)],
      !isAdmin(visit) && ['Endorsements', html`<a href="/console/endorsements">Those that you gave</a>`],
    ]),
  )
}

function domainCard(visit: Visit, owner: OwnerView): Html {
  const { proveDomain, removeDomain } = OWNER_FORMS
  const state = owner.domain
    ? html`<strong>${named(owner.domain)}</strong> is proved.`
    : 'None is proved. A domain lifts the agents to L2, and their tokens name it.'
  return card(
    'Domain',
    html`<p>${state}</p><div class="row">${proveDomain.link(visit, owner)}${removeDomain.link(visit, owner)}</div>`,
  )
}

async function keysCard(visit: Visit, owner: OwnerView): Promise<Html> {
  const { items } = await run(visit, listApiKeys)
  const rows = items.map(({ id: keyId, createdAt }) => {
    const ids = { id: owner.id, keyId }
    return [
      html`<code>${keyId}</code>${keyId === visit.actor.keyId && html`<small>You signed in with this one</small>`}`,
      time(createdAt),
      OWNER_FORMS.deleteKey.link(visit, { ...ids, isOnlyKey: items.length === 1 }, ids, keyId),
    ]
  })
  return card('API keys', [
    table({
      label: 'API keys',
      columns: ['Key', 'Made', { heading: 'Action', kind: 'actions' }],
      rows,
      empty: 'No keys.',
    }),
    html`<p>${OWNER_FORMS.addKey.link(visit, owner)}</p>`,
  ])
}

export const OWNER_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/console/owners',
    summary: 'The owners',
    async handle(visit) {
      if (!isAdmin(visit)) return `/console/owners/${visit.actor.id}`
      const lead = 'The teams and customers that answer for agents.'
      const content = [
        pageHeading('Owners', lead, OWNER_FORMS.add.link(visit, undefined)),
        await ownerList(visit),
      ]
      return { title: 'Owners', section: 'Owners', content }
    },
  },
  {
    method: 'GET',
    path: '/console/owners/{id}',
    summary: 'One owner',
    async handle(visit) {
      const owner = await run(visit, getOwner)
      const { edit, vouch, unvouch, suspend, resume } = OWNER_FORMS
      const actions =
        isAdmin(visit) && [edit, vouch, unvouch, suspend, resume].map((form) => form.link(visit, owner))
      const content = [
        pageHeading(named(owner.name), standing(owner), actions),
        html`<div class="columns"><div>${termsCard(visit, owner)}</div><div>${domainCard(visit, owner)}</div></div>`,
        await keysCard(visit, owner),
        recentTrail(
          await run(visit, readTrail, { query: { owner: owner.id, limit: 10 } }),
          `owner=${owner.id}`,
        ),
      ]
      return { title: owner.name, section: 'Owners', content }
    },
  },
]
