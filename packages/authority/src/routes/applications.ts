import { z } from 'zod'
import { type Change, change } from '../db/change.js'
import { contains, mapPage, readPage } from '../db/paging.js'
import type { ApplicationRow } from '../db/tables.js'
import { route } from '../http/route.js'
import { fail } from '../lib/problem.js'
import { viewAgent } from '../model/agent-views.js'
import { addApiKey } from '../model/api-keys.js'
import {
  APPLICATION_LIFETIME,
  fileApplication,
  loadApplication,
  selectApplications,
  viewApplication,
} from '../model/applications.js'
import { addAgent, newProfileColumns } from '../model/enrolment.js'
import { addOwner, loadOwner, viewOwner } from '../model/owners.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

async function loadPending(tx: Change, id: string): Promise<ApplicationRow> {
  const application = await loadApplication(tx, id)
  if (application.state !== 'pending')
    throw fail('conflict', `The application was ${application.state} already.`)
  return application
}

async function decide(
  tx: Change,
  application: ApplicationRow,
  decision: Pick<ApplicationRow, 'state' | 'owner_id'>,
  detail: object,
): Promise<views.ApplicationView> {
  const { id, name } = application
  const values = { ...decision, address: '', expires_at: tx.now + APPLICATION_LIFETIME }
  await tx.db.updateTable('applications').set(values).where('id', '=', id).execute()
  const about = { agentId: id, ownerId: decision.owner_id ?? undefined }
  await tx.record(`application.${decision.state}`, about, { name, ...detail })
  return viewApplication({ ...application, ...values })
}

export const createApplication = route({
  method: 'POST',
  path: '/v1/applications',
  access: 'newKey',
  summary: "Apply to join, if the authority takes applications. The reply's id is the future agent's",
  body: fields.application,
  reply: views.application.pick({ id: true, state: true }),
  status: 202,
  rateLimit: { name: 'applications', times: 1 },
  async handle({ services, body, visitor, signer }) {
    const { id, state } = await fileApplication(services, body, { visitor, keyProved: signer !== undefined })
    return { id, state }
  },
})

export const listApplications = route({
  method: 'GET',
  path: '/v1/applications',
  access: 'admin',
  summary: 'List the applications of the last 30 days, newest first',
  query: fields.paging.extend({
    state: fields.applicationState.optional(),
    q: fields.search.describe('A part of its name, id or contact.'),
  }),
  reply: views.pageOf(views.application),
  async handle({ services, query: { state, q, ...paging } }) {
    let query = selectApplications(services).selectAll()
    if (state) query = query.where('state', '=', state)
    if (q) query = query.where(contains(['name', 'id', 'contact'], q))
    return mapPage(await readPage(query, 'id', paging), viewApplication)
  },
})

export const getApplication = route({
  method: 'GET',
  path: '/v1/applications/{id}',
  access: 'admin',
  summary: 'Read an application',
  reply: views.application,
  async handle({ services, params }) {
    const application = await loadApplication(services, params.id)
    return viewApplication(application)
  },
})

export const acceptApplication = route({
  method: 'POST',
  path: '/v1/applications/{id}/accept',
  access: 'admin',
  summary: "Make an owner and its agent. The reply holds the owner's API key, which is not shown again",
  body: z.strictObject({
    scopes: fields.scopes.optional().describe('What the agent gets, and the owner may grant. Default: none.'),
    maxAgents: fields.ownerTerms.shape.maxAgents.describe(
      'How many agents the owner may have, each with limits of its own. With 0 it has only this one, and cannot replace it. Default: 1000.',
    ),
    vouched: z.boolean().optional().describe("Vouches for the owner's name, which lifts the agent to L2."),
  }),
  reply: views.application.extend({ owner: views.owner, agent: views.agent, apiKey: z.string() }),
  handle: ({ services, actor, params, body }) =>
    change(services, actor, async (tx) => {
      const application = await loadPending(tx, params.id)
      const { id, name, contact } = application
      const owner = await addOwner(tx, { ...body, name, contact })
      const decided = await decide(tx, application, { state: 'accepted', owner_id: owner.id }, {})
      // The admin enrols this first agent, so it is made even if the owner may enrol none.
      const agent = await addAgent(
        tx,
        { ...owner, max_agents: 1 },
        newProfileColumns({ name, scopes: body.scopes }),
        {
          id,
          publicJwk: JSON.parse(application.public_jwk),
          keyProved: application.key_proved === 1,
        },
      )
      return {
        ...decided,
        owner: viewOwner(await loadOwner(tx, owner.id)),
        agent: viewAgent(agent, tx.settings),
        apiKey: (await addApiKey(tx, owner.id)).apiKey,
      }
    }),
})

export const rejectApplication = route({
  method: 'POST',
  path: '/v1/applications/{id}/reject',
  access: 'admin',
  summary: 'Turn an application down',
  body: fields.reasoned,
  reply: views.application,
  handle: ({ services, actor, params, body }) =>
    change(services, actor, async (tx) =>
      decide(tx, await loadPending(tx, params.id), { state: 'rejected', owner_id: null }, body),
    ),
})
