import { html } from 'hono/html'
import { createAgent, createCode, deleteCode, listCodes } from '../routes/enrolment.js'
import { getOwner, listOwners } from '../routes/owners.js'
import { button, form, named, older, secretView, table, tags, time } from './layout.js'
import type { ConsolePage, Html, SignedInVisit } from './page.js'
import { keyField, profileFields, readKey, readProfile } from './profile-form.js'

/** The newest hundred owners, or the one whose page led here. */
async function ownerField({ run, session, form: { owner: id } }: SignedInVisit): Promise<Html> {
  const owners = id
    ? [await run(getOwner, { params: { id } })]
    : (await run(listOwners, { query: { limit: 100 } })).items
  if (session.actor.role === 'owner') return html`<div>You may grant: ${tags(owners[0]?.scopes ?? [])}</div>`
  if (owners.length === 0)
    return html`<p class="step">An agent needs an owner. <a href="/console/owners">Add one first.</a></p>`
  const options = owners.map((owner) => html`<option value="${owner.id}">${owner.name}</option>`)
  return html`<label><span>Owner</span><select name="ownerId">${options}</select></label>`
}

export const ENROL_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: '/console/enrol',
    summary: 'The enrolment form, and the unused codes',
    async handle(visit) {
      const { run, session } = visit
      const { items, next } = await run(listCodes, { query: { cursor: visit.form.cursor } })
      const fields = html`${await ownerField(visit)}${profileFields()}${keyField('Public JWK, or empty to get a code')}<button>Enrol</button>`
      const rows = items.map((code) => [
        named(code.name),
        tags(code.scopes),
        time(code.expiresAt),
        button(session, `/console/codes/${code.id}/withdraw`, 'Withdraw'),
      ])
      const content = html`<h1>Enrol an agent</h1><p class="lead">Its private key never comes here.</p>
        <div class="columns"><section class="card">${form(session, '/console/enrol', fields)}</section>
        <section class="card"><h2>With a code</h2>
          <p class="muted">Leave the key empty. The code works once, within a day. The agent makes its own key and joins at L1 or above.</p>
          <h2>With a key</h2><p class="muted">Paste the public half. The agent is L0 until it first asks for a token.</p></section></div>
        <h2>Unused codes</h2>${table(['Agent', 'Scopes', 'Expires (UTC)', ''], rows, 'No unused codes.')}${older(next)}`
      return { title: 'Enrol', section: 'Enrol', content }
    },
  },
  {
    method: 'POST',
    path: '/console/enrol',
    summary: 'Enrol an agent, or make a code',
    async handle({ run, form: sent, services }) {
      const body = { ...readProfile(sent), ownerId: sent.ownerId }
      if (sent.publicJwk)
        return `/console/agents/${(await run(createAgent, { body: { ...body, ...readKey(sent) } })).id}`
      const { code, name, expiresAt } = await run(createCode, { body })
      const advice = html`<p>With it, ${named(name)} can join <code>${services.settings.issuer}</code> once, until ${time(expiresAt)} UTC.</p>`
      return secretView('Enrolment code', code, advice, 'Enrol')
    },
  },
  {
    method: 'POST',
    path: '/console/codes/{id}/withdraw',
    summary: 'Withdraw a code',
    async handle({ run }) {
      await run(deleteCode)
      return '/console/enrol'
    },
  },
]
