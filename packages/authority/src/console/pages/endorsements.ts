import { html, named, pageHeading, table } from '@trustlatch/ui/internal'
import { notFound } from '../../lib/problem.js'
import { getListing } from '../../routes/directory.js'
import { endorseAgent, listEndorsements, withdrawEndorsement } from '../../routes/endorsements.js'
import type { ListingView } from '../../schemas/views.js'
import { defineForm } from '../kit/form.js'
import { paged, pagingOf } from '../kit/lists.js'
import { type ConsolePage, run, type Visit } from '../kit/page.js'
import { idLine, paragraphs } from '../kit/parts.js'

const PATH = '/console/endorsements'
const UNLISTED = 'an agent that is no longer listed'

/** The visitor's endorsement of the agent in the path. */
export async function findEndorsement(visit: Visit) {
  return (await run(visit, listEndorsements, { query: { agent: visit.c.req.param('id') } })).items[0]
}

export const endorseForm = defineForm<ListingView>({
  path: `${PATH}/{id}/add`,
  label: 'Endorse',
  section: 'Directory',
  load: (visit) => run(visit, getListing),
  title: ({ name }) => `Endorse ${name}?`,
  back: ({ id }) => `/directory/${id}`,
  unavailable: ({ owner }, { actor }) =>
    (actor.role !== 'owner' || actor.id === owner.id) && 'Only another owner can endorse an agent.',
  confirmation: () =>
    paragraphs(
      "It raises the agent's score by 6, and its owner sees your name. You need a proved domain or the admin's word.",
    ),
  submit: (visit) => run(visit, endorseAgent).then(() => 'You endorse this agent.'),
})

export const withdrawForm = defineForm<{ agentName: string | null }>({
  path: `${PATH}/{id}/withdraw`,
  label: 'Withdraw endorsement',
  section: 'Directory',
  async load(visit) {
    const endorsement = await findEndorsement(visit)
    if (!endorsement) throw notFound('endorsement')
    return endorsement
  },
  title: ({ agentName }) => `Withdraw your endorsement of ${agentName ?? UNLISTED}?`,
  back: () => PATH,
  submit: (visit) => run(visit, withdrawEndorsement).then(() => 'Your endorsement is withdrawn.'),
})

export const ENDORSEMENT_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: PATH,
    summary: 'The agents that the visitor endorses',
    async handle(visit) {
      const page = await run(visit, listEndorsements, { query: pagingOf(visit) })
      const list = table({
        label: 'Endorsements',
        columns: ['Agent', { heading: 'Action', kind: 'actions' }],
        rows: page.items.map(({ agentId: id, agentName }) => [
          [agentName ? html`<a href="/directory/${id}">${named(agentName)}</a>` : UNLISTED, idLine(id)],
          withdrawForm.link(visit, { agentName }, { id }, agentName ?? id),
        ]),
        empty: html`You endorse no agent. Find one in the <a href="/directory">directory</a>.`,
      })
      return {
        title: 'Endorsements',
        section: 'Owners',
        content: [pageHeading('Your endorsements'), paged(visit, page, list)],
      }
    },
  },
  ...endorseForm.pages,
  ...withdrawForm.pages,
]
