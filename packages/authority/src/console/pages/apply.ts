// The applicant's side of applications.
import { codeBlock, html } from '@trustlatch/ui/internal'
import { checkParams, limitVisitor } from '../../http/route.js'
import { assertSignupOpen, loadApplication } from '../../model/applications.js'
import { createApplication } from '../../routes/applications.js'
import { keyInput, textInput } from '../kit/inputs.js'
import { defineOpenForm } from '../kit/open-form.js'
import { type ConsolePage, run } from '../kit/page.js'
import { agentCommand, KEY_HINT, paragraphs, statusBadge } from '../kit/parts.js'

const STATES = {
  pending: 'The admin has not decided yet. Keep the address of this page, which shows the decision.',
  accepted: 'The admin has accepted it. Your agent gets tokens unless it is suspended or revoked.',
  rejected: 'The admin has rejected it.',
}

const form = defineOpenForm({
  path: '/apply',
  title: 'Apply to join',
  section: 'Apply',
  button: 'Apply',
  about(visit) {
    assertSignupOpen(visit.services.settings)
    const command = agentCommand(
      visit,
      'enrol --apply',
      '--key agent.key --name "Your company" --contact you@example.com',
    )
    return html`<p>Once the admin accepts, your agent gets tokens that the APIs which trust this authority admit.</p>
      <details><summary>Or apply from a terminal</summary>${codeBlock(command)}</details>`
  },
  inputs: [
    textInput('name', 'Name', { required: true, hint: 'Of your company or team.' }),
    textInput('contact', 'Contact', {
      required: true,
      hint: 'How the admin can reach you, such as an e-mail address.',
    }),
    keyInput("Your agent's public JWK", { required: true, hint: KEY_HINT }),
  ],
  submit: async (visit, body) => `/apply/${(await run(visit, createApplication, { body })).id}`,
})

export const APPLY_PAGES: ConsolePage[] = [
  ...form,
  {
    method: 'GET',
    path: '/apply/{id}',
    summary: 'The state of an application, and nothing else about it',
    open: true,
    async handle(visit) {
      limitVisitor({ access: 'directory' }, visit.services, visit.visitor)
      const application = await loadApplication(visit.services, checkParams(visit.c.req.param()).id)
      const { id, state } = application
      const usage = state !== 'rejected' && [
        paragraphs("Your agent's id:"),
        codeBlock(id),
        paragraphs('To call an API with it, which also proves the key:'),
        codeBlock(agentCommand(visit, 'call API_URL', `--id ${id} --key agent.key`)),
      ]
      const content = html`<section class="card narrow"><h1>Your application</h1>
        <p>${statusBadge(state)} ${STATES[state]}</p>${usage}</section>`
      return { title: 'Your application', section: 'Apply', content }
    },
  },
]
