// The admin's side of applications.
import { facts, type Html, html, named, notice, pageHeading, table, time } from '@trustlatch/ui/internal'
import {
  acceptApplication,
  getApplication,
  listApplications,
  rejectApplication,
} from '../../routes/applications.js'
import { applicationState } from '../../schemas/fields.js'
import type { ApplicationView } from '../../schemas/views.js'
import { defineForm } from '../kit/form.js'
import { listInput, reasonInput } from '../kit/inputs.js'
import { filterForm, paged, pagingOf } from '../kit/lists.js'
import { type ConsolePage, run, type SignedInVisit } from '../kit/page.js'
import { agentLink, idLine, paragraphs, statusBadge } from '../kit/parts.js'
import { apiKeyReceipt, maxAgentsInput, vouchInput } from './owner-forms.js'

const PATH = '/console/applications'

const aboutApplication = (action: string) =>
  ({
    path: `${PATH}/{id}/${action}`,
    section: 'Applications',
    adminOnly: true,
    load: (visit: SignedInVisit) => run(visit, getApplication),
    back: () => PATH,
    unavailable: ({ state }: ApplicationView) =>
      state !== 'pending' && `The application was ${state} already.`,
  }) as const

const summaryOf = ({ id, contact, createdAt }: ApplicationView): Html =>
  facts([
    ['Contact', named(contact)],
    ['Id', html`<code>${id}</code>`],
    ['Applied', time(createdAt)],
  ])

const accept = defineForm<ApplicationView>({
  ...aboutApplication('accept'),
  label: 'Accept',
  title: ({ name }) => `Accept ${name}?`,
  confirmation: (application) => [
    summaryOf(application),
    paragraphs(
      'This makes an owner and one agent, which is L1 once it has proved its key.',
      'The applicant chose the name and contact, and nothing has checked them. Ask your customer for the id before you vouch.',
    ),
  ],
  inputs: () => [
    listInput(
      'scopes',
      'Scopes',
      [],
      'Separated by spaces. The agent gets them, and its owner may grant them.',
    ),
    maxAgentsInput(),
    vouchInput(),
  ],
  async submit(visit, body) {
    const { owner, agent, apiKey } = await run(visit, acceptApplication, { body })
    const message =
      'The application is accepted. The agent needs nothing more. With the key below, the customer can manage it here.'
    return {
      ...apiKeyReceipt(owner, apiKey, message),
      onward: { label: 'Go to the agent', href: `/console/agents/${agent.id}` },
    }
  },
})

const reject = defineForm<ApplicationView>({
  ...aboutApplication('reject'),
  label: 'Reject',
  danger: true,
  title: ({ name }) => `Reject ${name}?`,
  confirmation: (application) => [
    summaryOf(application),
    paragraphs('The applicant learns that it was rejected, but not the reason.'),
  ],
  inputs: () => [reasonInput()],
  submit: (visit, body) => run(visit, rejectApplication, { body }).then(() => 'The application is rejected.'),
})

export const APPLICATION_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: PATH,
    summary: 'The applications',
    async handle(visit) {
      const page = await run(visit, listApplications, {
        query: { state: visit.fields.state, q: visit.fields.q, ...pagingOf(visit) },
      })
      const list = table({
        label: 'Applications',
        columns: ['Applicant', 'Contact', 'Key', 'Applied', 'State', { heading: 'Actions', kind: 'actions' }],
        rows: page.items.map((application) => {
          const { id, name, state } = application
          return [
            [state === 'accepted' ? agentLink(application) : named(name), idLine(id)],
            named(application.contact),
            application.keyProved ? 'Proved' : 'Pasted',
            time(application.createdAt),
            statusBadge(state),
            [accept, reject].map((form) => form.link(visit, application, { id }, name)),
          ]
        }),
        empty: visit.fields.state || visit.fields.q ? 'No application matches.' : 'No applications.',
      })
      const isOpen = visit.services.settings.signup === 'review'
      const content = [
        pageHeading(
          'Applications',
          isOpen &&
            html`Anyone can apply at <a href="/apply">/apply</a>. An application is kept for 30 days.`,
        ),
        !isOpen &&
          notice(
            'info',
            html`Nobody can apply. To allow it, start the authority with <code>--signup review</code>.`,
          ),
        filterForm(visit, {
          search: 'Name, id or contact',
          choice: { name: 'state', label: 'State', values: applicationState.options },
        }),
        paged(visit, page, list),
      ]
      return { title: 'Applications', section: 'Applications', content }
    },
  },
  ...accept.pages,
  ...reject.pages,
]
