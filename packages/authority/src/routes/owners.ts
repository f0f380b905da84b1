import { withTimeout } from '@trustlatch/core/internal'
import { z } from 'zod'
import { change } from '../db/change.js'
import { contains, mapPage, readPage } from '../db/paging.js'
import { flag } from '../db/tables.js'
import { route } from '../http/route.js'
import { fail, failAt } from '../lib/problem.js'
import { addApiKey } from '../model/api-keys.js'
import { changedFields } from '../model/changed-fields.js'
import { addOwner, domainRecord, loadOwner, selectOwners, updateOwner, viewOwner } from '../model/owners.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

const LOOKUPS_A_MINUTE = 10
const LOOKUP_TIMEOUT_MS = 8000

export const createOwner = route({
  method: 'POST',
  path: '/v1/owners',
  access: 'admin',
  summary: 'Add an owner. The reply holds its first API key, which is not shown again',
  body: fields.ownerTerms,
  reply: views.owner.extend({ apiKey: z.string() }),
  status: 201,
  handle: ({ services, actor, body }) =>
    change(services, actor, async (tx) => {
      const owner = await addOwner(tx, body)
      return { ...viewOwner(owner), apiKey: (await addApiKey(tx, owner.id)).apiKey }
    }),
})

export const listOwners = route({
  method: 'GET',
  path: '/v1/owners',
  access: 'owner',
  summary: 'List owners. An owner finds itself',
  query: fields.paging.extend({ q: fields.search.describe('A part of its name, id, domain or contact.') }),
  reply: views.pageOf(views.owner),
  async handle({ services, actor, query: { q, ...paging } }) {
    let query = selectOwners(services)
    if (actor.role === 'owner') query = query.where('id', '=', actor.id)
    if (q) query = query.where(contains(['name', 'id', 'domain', 'contact'], q))
    return mapPage(await readPage(query, 'id', paging), viewOwner)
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
  body: fields.ownerTerms.extend({ suspended: z.boolean(), ...fields.reasoned.shape }).partial(),
  reply: views.owner,
  handle: ({ services, actor, params, body }) =>
    change(services, actor, async (tx) => {
      const owner = await loadOwner(tx, params.id)
      const columns = {
        name: body.name,
        contact: body.contact,
        scopes: body.scopes && JSON.stringify(body.scopes),
        max_agents: body.maxAgents,
        vouched: body.vouched === undefined ? undefined : flag(body.vouched),
        suspended: body.suspended === undefined ? undefined : flag(body.suspended),
      }
      const { reason, ...given } = body
      const detail = { ...changedFields(given, viewOwner(owner)), reason }
      return viewOwner(await updateOwner(tx, owner, columns, ['owner.changed', detail]))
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
      throw failAt(
        'domain',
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
        throw failAt('domain', 'conflict', 'Another owner has this domain. The admin can remove it.')
      return viewOwner(
        await updateOwner(tx, await loadOwner(tx, id), { domain }, ['owner.domain_proved', { domain }]),
      )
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
      return viewOwner(
        await updateOwner(tx, owner, { domain: null }, ['owner.domain_removed', { domain: owner.domain }]),
      )
    }),
})
