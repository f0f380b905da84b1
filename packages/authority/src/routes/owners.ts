import { withTimeout } from '@trustlatch/core/internal'
import { z } from 'zod'
import { change } from '../db/change.js'
import { byId, isoTime, rowsBelow, toPage } from '../db/paging.js'
import { flag, type OwnerRow } from '../db/tables.js'
import * as fields from '../http/fields.js'
import { route } from '../http/route.js'
import * as views from '../http/views.js'
import { addApiKey } from '../model/api-keys.js'
import { domainRecord, loadOwner, updateOwner, viewOwner } from '../model/owners.js'
import { fail, notFound } from '../problem.js'
import { newId } from '../secrets.js'

const MAX_API_KEYS = 20
const LOOKUPS_A_MINUTE = 10
const LOOKUP_TIMEOUT_MS = 8000

const terms = z.strictObject({
  name: fields.text(100),
  scopes: fields.scopes.optional().describe('What it may grant to its agents.'),
  maxAgents: z.int().min(0).max(1_000_000).optional(),
  vouched: z.boolean().optional(),
})

export const createOwner = route({
  method: 'POST',
  path: '/v1/owners',
  access: 'admin',
  summary: 'Add an owner. The reply holds its first API key, which is not shown again',
  body: terms,
  reply: views.owner.extend({ apiKey: z.string() }),
  status: 201,
  handle: ({ services, actor, body }) =>
    change(services, actor, async (tx) => {
      const { name, scopes = [], maxAgents = 1000, vouched = false } = body
      const owner: OwnerRow = {
        id: newId('own', tx.now),
        name,
        scopes: JSON.stringify(scopes),
        max_agents: maxAgents,
        vouched: flag(vouched),
        suspended: 0,
        domain: null,
        index_count: 0,
        index_day: 0,
        created_at: tx.now,
      }
      await tx.db.insertInto('owners').values(owner).execute()
      await tx.record('owner.created', { ownerId: owner.id }, body)
      return { ...viewOwner(owner), apiKey: (await addApiKey(tx, owner.id)).apiKey }
    }),
})

export const listOwners = route({
  method: 'GET',
  path: '/v1/owners',
  access: 'owner',
  summary: 'List owners. An owner finds itself',
  query: fields.paging,
  reply: views.pageOf(views.owner),
  async handle({ services, actor, query: { cursor, limit } }) {
    let query = services.db.selectFrom('owners').selectAll()
    if (actor.role === 'owner') query = query.where('id', '=', actor.id)
    return toPage(await rowsBelow(query, 'id', cursor, limit), limit, byId, viewOwner)
  },
})

export const getOwner = route({
  method: 'GET',
  path: '/v1/owners/{id}',
  access: 'owner',
  summary: 'Read an owner',
  reply: views.owner,
  handle: async ({ services, actor, params }) => viewOwner(await loadOwner(services, params.id, actor)),
})

export const changeOwner = route({
  method: 'PATCH',
  path: '/v1/owners/{id}',
  access: 'admin',
  summary: 'Change, vouch for or suspend an owner',
  body: terms.extend({ suspended: z.boolean() }).partial(),
  reply: views.owner,
  handle: ({ services, actor, params, body }) =>
    change(services, actor, async (tx) => {
      const owner = await updateOwner(tx, await loadOwner(tx, params.id), {
        name: body.name,
        scopes: body.scopes && JSON.stringify(body.scopes),
        max_agents: body.maxAgents,
        vouched: body.vouched === undefined ? undefined : flag(body.vouched),
        suspended: body.suspended === undefined ? undefined : flag(body.suspended),
      })
      await tx.record('owner.changed', { ownerId: owner.id }, body)
      return viewOwner(owner)
    }),
})

export const proveDomain = route({
  method: 'PUT',
  path: '/v1/owners/{id}/domain',
  access: 'owner',
  summary: "Prove a domain by its TXT record, which lifts the owner's agents to L2",
  body: z.strictObject({ domain: fields.domain }),
  reply: views.owner,
  async handle({ services, actor, params, body: { domain } }) {
    const { id } = await loadOwner(services, params.id, actor)
    services.limiter.take(`lookups ${id}`, LOOKUPS_A_MINUTE)
    // Only DNS is asked. Nothing connects to the domain, so its owner cannot point us at a private address.
    let records: string[][] = []
    try {
      records = await withTimeout(services.settings.resolveTxt(`_trustlatch.${domain}`), LOOKUP_TIMEOUT_MS)
    } catch (error) {
      const isAbsent = ['ENOTFOUND', 'ENODATA'].includes((error as NodeJS.ErrnoException)?.code ?? '')
      if (!isAbsent) throw fail('unavailable', 'The DNS lookup failed. Try again shortly.')
    }
    if (!records.some((parts) => parts.join('').trim() === domainRecord(id))) {
      throw fail(
        'proof_failed',
        `Add a TXT record "${domainRecord(id)}" at _trustlatch.<domain>, and try again.`,
      )
    }
    return change(services, actor, async (tx) => {
      const holder = await tx.db
        .selectFrom('owners')
        .select('id')
        .where('domain', '=', domain)
        .executeTakeFirst()
      if (holder && holder.id !== id)
        throw fail('conflict', 'Another owner has this domain. The admin can remove it.')
      await tx.record('owner.domain_proved', { ownerId: id }, { domain })
      return viewOwner(await updateOwner(tx, await loadOwner(tx, id), { domain }))
    })
  },
})

export const removeDomain = route({
  method: 'DELETE',
  path: '/v1/owners/{id}/domain',
  access: 'owner',
  summary: 'Remove the proof of a domain',
  reply: views.owner,
  handle: ({ services, actor, params }) =>
    change(services, actor, async (tx) => {
      const owner = await loadOwner(tx, params.id, actor)
      if (owner.domain)
        await tx.record('owner.domain_removed', { ownerId: owner.id }, { domain: owner.domain })
      return viewOwner(await updateOwner(tx, owner, { domain: null }))
    }),
})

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
