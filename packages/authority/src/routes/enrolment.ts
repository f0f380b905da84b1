import { z } from 'zod'
import { change } from '../db/change.js'
import { isoTime, mapPage, readPage } from '../db/paging.js'
import type { Actor, Storage } from '../db/storage.js'
import { type CodeRow, readList } from '../db/tables.js'
import { route } from '../http/route.js'
import { fail, notFound } from '../lib/problem.js'
import { hashSecret, newId, newSecret } from '../lib/secrets.js'
import { viewAgent } from '../model/agent-views.js'
import { addAgent, planAgent } from '../model/enrolment.js'
import { loadOwner } from '../model/owners.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

const newAgent = fields.profile.extend({ ownerId: fields.id.optional().describe('Needed from the admin.') })

function viewCode(code: CodeRow & { owner_name: string }): views.CodeView {
  const { id, owner_id: ownerId, owner_name: ownerName, name } = code
  return { id, ownerId, ownerName, name, scopes: readList(code.scopes), expiresAt: isoTime(code.expires_at) }
}

/** The codes that can still be used, and that `viewer` may see. */
function selectCodes({ db, settings }: Storage, viewer: Actor) {
  const query = db
    .selectFrom('codes')
    .innerJoin('owners', 'owners.id', 'codes.owner_id')
    .selectAll('codes')
    .select('owners.name as owner_name')
    .where('expires_at', '>', Math.floor(settings.now()))
  return viewer.role === 'owner' ? query.where('owner_id', '=', viewer.id) : query
}

export const createAgent = route({
  method: 'POST',
  path: '/v1/agents',
  access: 'owner',
  summary: 'Enrol an agent by its public key. It is L0 until it asks for a token',
  body: newAgent.extend({ publicJwk: fields.publicJwk }),
  reply: views.agent,
  status: 201,
  handle: ({ services, actor, body }) =>
    change(services, actor, async (tx) => {
      const { owner, columns } = await planAgent(tx, body)
      const agent = await addAgent(tx, owner, columns, {
        id: newId('agt', tx.now),
        publicJwk: body.publicJwk,
        keyProved: false,
      })
      return viewAgent(agent, tx.settings)
    }),
})

export const createCode = route({
  method: 'POST',
  path: '/v1/codes',
  access: 'owner',
  summary: 'Make a code that enrols one agent. It is not shown again',
  body: newAgent.extend({
    expiresIn: z
      .int()
      .min(1)
      .max(30 * 86_400)
      .default(86_400)
      .describe('Seconds.'),
  }),
  reply: views.code.extend({ code: z.string() }),
  status: 201,
  handle: ({ services, actor, body }) =>
    change(services, actor, async (tx) => {
      const { owner, columns } = await planAgent(tx, body)
      const { open } = await tx.db
        .selectFrom('codes')
        .select((eb) => eb.fn.countAll<number>().as('open'))
        .where('owner_id', '=', owner.id)
        .where('expires_at', '>', tx.now)
        .executeTakeFirstOrThrow()
      if (open >= owner.max_agents)
        throw fail('conflict', `This owner may have ${owner.max_agents} unused codes.`)
      const code = newSecret('tlc')
      const expiry = tx.now + body.expiresIn * 1000
      const row = {
        ...columns,
        id: newId('cod', tx.now),
        hash: hashSecret(code),
        owner_id: owner.id,
        expires_at: expiry,
      }
      await tx.db.insertInto('codes').values(row).execute()
      await tx.record(
        'code.created',
        { ownerId: owner.id },
        { codeId: row.id, name: row.name, scopes: body.scopes },
      )
      return { ...viewCode({ ...row, owner_name: owner.name }), code }
    }),
})

export const listCodes = route({
  method: 'GET',
  path: '/v1/codes',
  access: 'owner',
  summary: 'List the codes that can still be used',
  query: fields.paging,
  reply: views.pageOf(views.code),
  handle: async ({ services, actor, query }) =>
    mapPage(await readPage(selectCodes(services, actor), 'codes.id', query), viewCode),
})

export const getCode = route({
  method: 'GET',
  path: '/v1/codes/{id}',
  access: 'owner',
  summary: 'Read what an unused code is for',
  reply: views.code,
  async handle({ services, actor, params }) {
    const code = await selectCodes(services, actor).where('codes.id', '=', params.id).executeTakeFirst()
    if (!code) throw notFound('code')
    return viewCode(code)
  },
})

export const deleteCode = route({
  method: 'DELETE',
  path: '/v1/codes/{id}',
  access: 'owner',
  summary: 'Withdraw an unused code',
  handle: ({ services, actor, params }) =>
    change(services, actor, async ({ db, record }) => {
      const code = await db.selectFrom('codes').selectAll().where('id', '=', params.id).executeTakeFirst()
      if (!code || (actor.role === 'owner' && code.owner_id !== actor.id)) throw notFound('code')
      await db.deleteFrom('codes').where('id', '=', code.id).execute()
      await record('code.withdrawn', { ownerId: code.owner_id }, { codeId: code.id })
    }),
})

export const enrol = route({
  method: 'POST',
  path: '/v1/enrol',
  access: 'newKey',
  summary: 'Join with a code, which proves the key',
  body: z.strictObject({ code: z.string().trim().min(1).max(100), publicJwk: fields.publicJwk }),
  reply: views.agent,
  status: 201,
  async handle({ services, body: { code, publicJwk } }) {
    const now = Math.floor(services.settings.now())
    const find = async ({ db }: Storage): Promise<CodeRow> => {
      const query = db.selectFrom('codes').selectAll().where('hash', '=', hashSecret(code))
      const found = await query.where('expires_at', '>', now).executeTakeFirst()
      if (!found)
        throw fail('code_invalid', 'The code is unknown, used or expired. Ask the owner for a new one.')
      return found
    }
    // Looking first keeps strangers away from the write lock.
    await find(services)
    const id = newId('agt', now)
    return change(services, { role: 'agent', id }, async (tx) => {
      const { id: codeId, owner_id: ownerId, hash: _hash, expires_at: _expiry, ...columns } = await find(tx)
      await tx.db.deleteFrom('codes').where('id', '=', codeId).execute()
      const agent = await addAgent(tx, await loadOwner(tx, ownerId), columns, {
        id,
        publicJwk,
        keyProved: true,
        codeId,
      })
      return viewAgent(agent, tx.settings)
    })
  },
})
