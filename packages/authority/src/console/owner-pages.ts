import { html } from 'hono/html'
import type { OwnerView } from '../http/views.js'
import * as owners from '../routes/owners.js'
import { actionForms } from './action-forms.js'
import {
  button,
  checkbox,
  field,
  form,
  named,
  older,
  pill,
  secretView,
  table,
  tags,
  time,
  words,
} from './layout.js'
import type { ConsolePage, Html, SignedInVisit, Visit } from './page.js'
import type { Session } from './session.js'

function termsFields(owner?: OwnerView): Html {
  return html`${field('Name', 'name', { value: owner?.name, hint: 'Billing team', required: true })}
    ${field('Scopes that it may grant', 'scopes', { value: owner?.scopes.join(' '), hint: 'invoices:* payments:write' })}
    ${field('Most agents', 'maxAgents', { value: String(owner?.maxAgents ?? 1000), required: true })}
    ${checkbox('I vouch for this owner, which lifts its agents to L2', 'vouched', owner?.vouched)}`
}

function readTerms({ name, scopes, maxAgents, vouched }: Visit['form']): object {
  return { name, scopes: words(scopes), maxAgents: Number(maxAgents), vouched: vouched !== undefined }
}

const standing = ({ suspended, vouched }: OwnerView): Html =>
  html`${pill(suspended ? 'suspended' : 'active')} ${vouched && pill('vouched')}`

function ownerDetails(owner: OwnerView, session: Session): Html {
  const path = `/console/owners/${owner.id}`
  const terms = html`${termsFields(owner)}${checkbox('Suspended, with all its agents', 'suspended', owner.suspended)}<button>Save</button>`
  const domain = owner.domain
    ? html`<p><strong>${owner.domain}</strong> is proved.</p>${button(session, `${path}/remove-domain`, 'Remove the proof')}`
    : html`<p class="muted">Publish this TXT record at <code>_trustlatch.&lt;domain&gt;</code> to lift the agents to L2.</p>
        <p><code class="secret">${owner.domainRecord}</code></p>
        ${form(session, `${path}/domain`, html`${field('Domain', 'domain', { hint: 'example.com', required: true })}<button>Check the record</button>`)}`
  return html`<h1>${named(owner.name)}</h1><p class="lead">${standing(owner)}</p><div class="columns"><div>
    <section class="card"><dl><dt>Id</dt><dd><code>${owner.id}</code></dd><dt>May grant</dt><dd>${tags(owner.scopes)}</dd>
      <dt>Agents</dt><dd>At most ${owner.maxAgents} · <a href="/console?owner=${owner.id}">See them</a> ·
      <a href="/console/enrol?owner=${owner.id}">Enrol one</a></dd></dl></section>
    ${session.actor.role === 'admin' && html`<section class="card"><h2>Terms</h2>${form(session, `${path}/change`, terms)}</section>`}
    </div><section class="card"><h2>Domain</h2>${domain}</section></div>`
}

const keyView = (apiKey: string, ownerId: string) =>
  secretView(
    "Owner's API key",
    apiKey,
    html`<p><a href="/console/owners/${ownerId}">Go to the owner</a></p>`,
    'Owners',
  )

const ACTIONS: Record<string, (visit: SignedInVisit) => Promise<unknown>> = {
  change: ({ run, form }) =>
    run(owners.changeOwner, { body: { ...readTerms(form), suspended: form.suspended !== undefined } }),
  domain: ({ run, form }) => run(owners.proveDomain, { body: { domain: form.domain } }),
  'remove-domain': ({ run }) => run(owners.removeDomain),
  'delete-key': ({ run, c, form }) =>
    run(owners.deleteApiKey, { params: { ...c.req.param(), keyId: form.value ?? '' } }),
}

export const OWNER_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/console/owners',
    summary: 'The owners',
    async handle({ run, session, form: { cursor } }) {
      if (session.actor.role === 'owner') return `/console/owners/${session.actor.id}`
      const { items, next } = await run(owners.listOwners, { query: { cursor } })
      const rows = items.map((owner) => [
        html`<a href="/console/owners/${owner.id}">${named(owner.name)}</a>`,
        standing(owner),
        owner.domain ?? html`<span class="muted">None</span>`,
        tags(owner.scopes),
      ])
      const content = html`<h1>Owners</h1><p class="lead">The teams and companies that answer for agents.</p>
        ${table(['Owner', 'Standing', 'Domain', 'May grant'], rows, 'No owners yet.')}${older(next)}
        <div class="columns"><section class="card"><h2>Add an owner</h2>
        ${form(session, '/console/owners', html`${termsFields()}<button>Add owner</button>`)}</section></div>`
      return { title: 'Owners', section: 'Owners', content }
    },
  },
  {
    method: 'POST',
    path: '/console/owners',
    summary: 'Add an owner',
    async handle({ run, form }) {
      const { apiKey, id } = await run(owners.createOwner, { body: readTerms(form) })
      return keyView(apiKey, id)
    },
  },
  {
    method: 'GET',
    path: '/console/owners/{id}',
    summary: 'One owner',
    async handle({ run, session }) {
      const owner = await run(owners.getOwner)
      const path = `/console/owners/${owner.id}`
      const rows = (await run(owners.listApiKeys)).items.map(({ id, createdAt }) => [
        html`<code>${id}</code>${id === session.actor.keyId && html`<small>You signed in with this one</small>`}`,
        time(createdAt),
        button(session, `${path}/delete-key`, 'Delete', id),
      ])
      const content = html`${ownerDetails(owner, session)}<h2>API keys</h2>
        ${table(['Key', 'Made (UTC)', ''], rows, 'No keys.')}${button(session, `${path}/keys`, 'Make another key')}`
      return { title: owner.name, section: 'Owners', content }
    },
  },
  {
    method: 'POST',
    path: '/console/owners/{id}/keys',
    summary: 'Make an API key',
    handle: async ({ run, c }) => keyView((await run(owners.createApiKey)).apiKey, c.req.param('id') ?? ''),
  },
  ...actionForms('owner', ACTIONS),
]
