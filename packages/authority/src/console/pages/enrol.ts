import { formatTime, html, named, pageHeading, plural, table, tags, time } from '@trustlatch/ui/internal'
import { loadLevels } from '../../model/levels.js'
import { createAgent, createCode, deleteCode, getCode, listCodes } from '../../routes/enrolment.js'
import { getOwner } from '../../routes/owners.js'
import type { CodeView, OwnerView } from '../../schemas/views.js'
import { defineForm } from '../kit/form.js'
import { choiceInput, keyInput } from '../kit/inputs.js'
import { paged, pagingOf } from '../kit/lists.js'
import { type ConsolePage, isAdmin, run, type Visit } from '../kit/page.js'
import { agentCommand, muted, ownerLink, paragraphs } from '../kit/parts.js'
import type { Receipt } from '../kit/submissions.js'
import { ownerList } from './owners.js'
import { profileInputs } from './profile-inputs.js'

const DAY_SECONDS = 86_400
const LIFETIMES = [
  [3600, 'An hour'],
  [DAY_SECONDS, 'A day'],
  [7 * DAY_SECONDS, 'A week'],
  [30 * DAY_SECONDS, '30 days'],
] as const

const CODES_LINK = html`<a href="/console/codes">Unused codes</a>`

function whyNoRoom({ suspended, liveAgents, maxAgents }: OwnerView): string | false {
  if (suspended) return 'The owner is suspended.'
  if (maxAgents === 0) return 'The owner may enrol no agents. Only the admin can change that.'
  const advice = 'Revoke one, or ask the admin for more.'
  return (
    liveAgents >= maxAgents && `The owner may have ${plural(maxAgents, 'agent')}, and has no room. ${advice}`
  )
}

async function makeCode(visit: Visit, body: object): Promise<Receipt> {
  const { code, name, ownerId, expiresAt } = await run(visit, createCode, { body })
  return {
    to: '/console/codes',
    message: `The code for ${name} works once, until ${formatTime(expiresAt)}. Copy it now: it is shown for ten minutes, and only in this session.`,
    toCopy: [
      {
        label: 'Run this where the agent lives',
        text: agentCommand(visit, 'enrol', `--code ${code} --key agent.key`),
      },
      { label: 'The code alone', text: code },
    ],
    onward: { label: "The agent then appears among its owner's agents", href: `/console?owner=${ownerId}` },
  }
}

const enrolForm = defineForm<OwnerView & { currency?: string }>({
  path: '/console/owners/{id}/enrol',
  label: 'Enrol',
  section: 'Enrol',
  load: async (visit) => ({
    ...(await run(visit, getOwner)),
    currency: (await loadLevels(visit.services)).currency,
  }),
  title: ({ name }) => `Enrol an agent of ${name}`,
  back: ({ id }) => `/console?owner=${id}`,
  unavailable: whyNoRoom,
  confirmation: () =>
    paragraphs(
      html`You get a code with which the agent joins, unless you paste its public key below. Its private key never comes here. ${CODES_LINK}`,
    ),
  inputs: ({ currency = '', scopes }) => [
    ...profileInputs(currency, scopes),
    choiceInput('expiresIn', 'The code lasts', LIFETIMES, DAY_SECONDS),
    keyInput('Public JWK', {
      hint: 'Optional, in place of a code. The agent is L0 until it first asks for a token.',
    }),
  ],
  async submit(visit, { publicJwk, expiresIn, ...profile }, { id: ownerId }) {
    if (publicJwk === undefined) return makeCode(visit, { ...profile, ownerId, expiresIn })
    const { id } = await run(visit, createAgent, { body: { ...profile, ownerId, publicJwk } })
    const call = agentCommand(visit, 'call API_URL', `--id ${id} --key agent.key`)
    return {
      to: `/console/agents/${id}`,
      message: 'The agent is enrolled. Its first request for a token proves its key.',
      toCopy: [{ label: 'To call an API as this agent', text: call }],
    }
  },
})

const withdrawForm = defineForm<CodeView>({
  path: '/console/codes/{id}/withdraw',
  label: 'Withdraw',
  section: 'Enrol',
  danger: true,
  load: (visit) => run(visit, getCode),
  title: ({ name }) => `Withdraw the code for ${name}?`,
  back: () => '/console/codes',
  confirmation: () => paragraphs('Nobody can join with it afterwards.'),
  submit: (visit) => run(visit, deleteCode).then(() => 'The code is withdrawn.'),
})

export const ENROL_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/console/enrol',
    summary: 'Choose the owner of a new agent',
    async handle(visit) {
      if (!isAdmin(visit)) return `/console/owners/${visit.actor.id}/enrol`
      const choose = (owner: OwnerView) =>
        enrolForm.link(visit, owner, { id: owner.id }, owner.name) ||
        muted(owner.suspended ? 'Suspended' : 'At its limit')
      const content = [
        pageHeading('Enrol an agent', 'First choose its owner.', CODES_LINK),
        await ownerList(visit, choose),
      ]
      return { title: 'Enrol', section: 'Enrol', content }
    },
  },
  {
    method: 'GET',
    path: '/console/codes',
    summary: 'The unused enrolment codes',
    async handle(visit) {
      const page = await run(visit, listCodes, { query: pagingOf(visit) })
      const list = table({
        label: 'Unused codes',
        columns: ['Agent', 'Owner', 'Scopes', 'Expires', { heading: 'Action', kind: 'actions' }],
        rows: page.items.map((code) => [
          named(code.name),
          ownerLink({ id: code.ownerId, name: code.ownerName }),
          tags(code.scopes),
          time(code.expiresAt),
          withdrawForm.link(visit, code, { id: code.id }, code.name),
        ]),
        empty: 'No unused codes.',
      })
      const another = html`<a class="button" href="/console/enrol">Enrol an agent</a>`
      const content = [
        pageHeading('Unused codes', 'Each lets one agent join.', another),
        paged(visit, page, list),
      ]
      return { title: 'Unused codes', section: 'Enrol', content }
    },
  },
  ...enrolForm.pages,
  ...withdrawForm.pages,
]
