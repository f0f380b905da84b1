import { KEYS_PATH, STATUS_LIST_TYPE, STATUS_PATH } from '@trustlatch/core/internal'
import { z } from 'zod'
import { isoTime } from '../db/paging.js'
import { route } from '../http/route.js'
import type { Services } from '../http/services.js'
import { DAY } from '../lib/settings.js'
import { MAX_STATUS_SIZE } from '../model/status-list.js'
import * as views from '../schemas/views.js'

const ok = z.object({ ok: z.boolean() })

async function viewSchedule({ signingKeys, settings }: Services): Promise<z.infer<typeof views.signingKeys>> {
  const keys = await signingKeys.schedule()
  const items = keys.map(({ kid, state, signs_from: from }, index) => {
    const until = keys[index + 1]?.signs_from ?? from + settings.rotationDays * DAY
    return { kid, state, signsFrom: isoTime(from), signsUntil: isoTime(until) }
  })
  return { items }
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
