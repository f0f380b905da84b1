import { KEYS_PATH, STATUS_LIST_TYPE, STATUS_PATH } from '@trustlatch/core/internal'
import { z } from 'zod'
import type { Services } from '../context.js'
import { isoTime, rowsBelow, toPage } from '../db/paging.js'
import type { TrailRow } from '../db/tables.js'
import * as fields from '../http/fields.js'
import { route } from '../http/route.js'
import * as views from '../http/views.js'
import { MAX_STATUS_SIZE } from '../model/status-list.js'

const ok = z.object({ ok: z.boolean() })

async function viewSchedule({ signingKeys }: Services): Promise<z.infer<typeof views.signingKeys>> {
  const keys = await signingKeys.schedule()
  return { items: keys.map(({ kid, state, signs_from: from }) => ({ kid, state, signsFrom: isoTime(from) })) }
}

function viewEntry({
  seq,
  at,
  actor,
  action,
  owner_id: ownerId,
  agent_id: agentId,
  detail,
}: TrailRow): views.TrailView {
  return { seq, at: isoTime(at), actor, action, ownerId, agentId, detail: JSON.parse(detail) }
}

export const getKeys = route({
  method: 'GET',
  path: KEYS_PATH,
  access: 'public',
  summary: 'The keys that sign tokens, as a JWK Set',
  reply: z.object({ keys: z.array(z.unknown()) }),
  maxAge: 300,
  handle: async ({ services }) => (await services.signingKeys.issuer(MAX_STATUS_SIZE)).jwks(),
})

export const getStatusList = route({
  method: 'GET',
  path: STATUS_PATH,
  access: 'public',
  summary: 'The signed Token Status List',
  reply: z.string(),
  mediaType: `application/${STATUS_LIST_TYPE}`,
  // Brief, since time in a shared cache adds to the time that an API keeps the list.
  maxAge: 5,
  handle: ({ services }) => services.statusList.signed(),
})

export const listSigningKeys = route({
  method: 'GET',
  path: '/v1/signing-keys',
  access: 'admin',
  summary: 'The schedule of the signing keys',
  reply: views.signingKeys,
  handle: ({ services }) => viewSchedule(services),
})

export const rotateSigningKey = route({
  method: 'POST',
  path: '/v1/signing-keys',
  access: 'admin',
  summary: 'Publish the next signing key now. It signs two hours later',
  body: z.strictObject({
    immediately: z
      .boolean()
      .default(false)
      .describe('Withdraws every other key at once, which ends every token.'),
  }),
  reply: views.signingKeys,
  async handle({ services, actor, body }) {
    await services.signingKeys.rotate(actor, body.immediately)
    return viewSchedule(services)
  },
})

export const readTrail = route({
  method: 'GET',
  path: '/v1/trail',
  access: 'owner',
  summary: 'Every change, newest first',
  query: fields.paging.extend({
    cursor: z
      .string()
      .regex(/^\d{1,15}$/)
      .optional(),
    agent: fields.id.optional(),
  }),
  reply: views.pageOf(views.trailEntry),
  async handle({ services, actor, query: { cursor, limit, agent } }) {
    let query = services.db.selectFrom('trail').selectAll()
    if (actor.role === 'owner') query = query.where('owner_id', '=', actor.id)
    if (agent) query = query.where('agent_id', '=', agent)
    const rows = await rowsBelow(query, 'seq', cursor && Number(cursor), limit)
    return toPage(rows, limit, ({ seq }) => String(seq), viewEntry)
  },
})

export const getHealth = route({
  method: 'GET',
  path: '/healthz',
  access: 'public',
  summary: 'Whether the process is running',
  reply: ok,
  handle: async () => ({ ok: true }),
})

export const getReadiness = route({
  method: 'GET',
  path: '/readyz',
  access: 'public',
  summary: 'Whether the database answers and a key can sign',
  reply: ok,
  async handle({ services }) {
    await services.signingKeys.issuer(MAX_STATUS_SIZE)
    return { ok: true }
  },
})
