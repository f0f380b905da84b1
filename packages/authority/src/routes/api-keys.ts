import { z } from 'zod'
import { change } from '../db/change.js'
import { isoTime } from '../db/paging.js'
import { route } from '../http/route.js'
import { fail, notFound } from '../lib/problem.js'
import { addApiKey } from '../model/api-keys.js'
import { loadOwner } from '../model/owners.js'
import * as views from '../schemas/views.js'

const MAX_API_KEYS = 20

export const createApiKey = route({
  method: 'POST',
  path: '/v1/owners/{id}/keys',
  access: 'owner',
  summary: 'Make another API key, which is not shown again',
  reply: z.object({ id: z.string(), apiKey: z.string() }),
  status: 201,
  handle: ({ services, actor, params }) =>
    change(services, actor, async (tx) => {
      const { id } = await loadOwner(tx, params.id, actor)
      const keys = await tx.db.selectFrom('api_keys').select('id').where('owner_id', '=', id).execute()
      if (keys.length >= MAX_API_KEYS)
        throw fail('conflict', `An owner may have ${MAX_API_KEYS} keys. Delete one.`)
      return addApiKey(tx, id)
    }),
})

export const listApiKeys = route({
  method: 'GET',
  path: '/v1/owners/{id}/keys',
  access: 'owner',
  summary: "List an owner's API keys",
  reply: z.object({ items: z.array(views.apiKey) }),
  async handle({ services, actor, params }) {
    const { id } = await loadOwner(services, params.id, actor)
    const keys = await services.db
      .selectFrom('api_keys')
      .selectAll()
      .where('owner_id', '=', id)
      .orderBy('id')
      .execute()
    return { items: keys.map((key) => ({ id: key.id, createdAt: isoTime(key.created_at) })) }
  },
})

export const deleteApiKey = route({
  method: 'DELETE',
  path: '/v1/owners/{id}/keys/{keyId}',
  access: 'owner',
  summary: 'Delete an API key, and end its console sessions',
  handle: ({ services, actor, params: { id, keyId } }) =>
    change(services, actor, async (tx) => {
      await loadOwner(tx, id, actor)
      const query = tx.db.deleteFrom('api_keys').where('owner_id', '=', id).where('id', '=', keyId)
      if (!(await query.executeTakeFirst()).numDeletedRows) throw notFound('key')
      await tx.record('api_key.deleted', { ownerId: id }, { keyId })
    }),
})
