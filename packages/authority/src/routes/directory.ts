import { type SqlBool, sql } from 'kysely'
import { z } from 'zod'
import { contains, readPage } from '../db/paging.js'
import { route } from '../http/route.js'
import { fail, notFound } from '../lib/problem.js'
import { didOf, viewListing } from '../model/agent-views.js'
import { loadAgent, loadListed, selectAgents } from '../model/agents.js'
import * as fields from '../schemas/fields.js'
import * as views from '../schemas/views.js'

const SEARCHED_COLUMNS = ['agents.name', 'agents.id', 'agents.capabilities', 'owners.name', 'owners.domain']
const BADGE_COLOURS = { active: '#15803d', suspended: '#b45309', revoked: '#b91c1c' }

/** It holds no text of the owner's, so there is nothing to escape. */
function drawBadge({ status, trustLevel, score }: views.ListingView): string {
  const label = status === 'active' ? `${trustLevel} · grade ${score.grade}` : status
  return `<svg xmlns="http://www.w3.org/2000/svg" width="160" height="20" role="img" aria-label="agent trust: ${label}">
<title>agent trust: ${label}</title>
<rect width="160" height="20" rx="3" fill="${BADGE_COLOURS[status]}"/>
<path d="M3 0h71v20H3a3 3 0 0 1-3-3V3a3 3 0 0 1 3-3" fill="#334155"/>
<g fill="#fff" text-anchor="middle" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
<text x="37" y="14">agent trust</text><text x="117" y="14">${label}</text></g></svg>`
}

export const searchDirectory = route({
  method: 'GET',
  path: '/v1/directory',
  access: 'directory',
  summary: 'Search the agents that have opted in, newest first',
  query: fields.paging.extend({
    capability: fields.capability.optional(),
    owner: z.union([fields.id, fields.domain]).optional().describe("An owner's id or proved domain."),
    q: fields.search.describe("A part of a name, a capability, an id, or the owner's name or domain."),
  }),
  reply: views.pageOf(views.listing),
  maxAge: 30,
  async handle({ services, visitor, query: { capability = '', owner, q, ...paging } }) {
    const { db, settings } = services
    // Apart from `q`, each kind of search is one range of one index, so a page costs the same however many agents there are.
    let query = db.selectFrom('listings').select('agent_id').where('capability', '=', capability)
    if (owner) {
      const found = await db
        .selectFrom('owners')
        .select('id')
        .where(owner.includes('.') ? 'domain' : 'id', '=', owner)
        .executeTakeFirst()
      query = query.where('owner_id', '=', found?.id ?? '')
    }
    if (q) {
      // A text may have to be compared with every listed agent, so a stranger gets fewer of these searches.
      services.limiter.take(`text search ${visitor}`, Math.ceil(settings.rateLimit / 4))
      const matching = db
        .selectFrom('agents')
        .innerJoin('owners', 'owners.id', 'agents.owner_id')
        .select('agents.id')
        .where(sql<SqlBool>`agents.id = listings.agent_id`)
        .where(contains(SEARCHED_COLUMNS, q))
      query = query.where((eb) => eb.exists(matching))
    }
    const page = await readPage(query, 'agent_id', paging)
    const ids = page.items.map((row) => row.agent_id)
    if (ids.length === 0) return { ...page, items: [] }
    const agents = await selectAgents(services)
      .where('agents.id', 'in', ids)
      .orderBy('agents.id', 'desc')
      .execute()
    return {
      ...page,
      items: agents.filter(({ listed }) => listed).map((agent) => viewListing(agent, settings)),
    }
  },
})

export const getListing = route({
  method: 'GET',
  path: '/v1/directory/{id}',
  access: 'directory',
  summary: 'Read a listed agent',
  reply: views.listing,
  maxAge: 30,
  handle: async ({ services, params }) =>
    viewListing(await loadListed(services, params.id), services.settings),
})

export const getBadge = route({
  method: 'GET',
  path: '/v1/directory/{id}/badge.svg',
  access: 'directory',
  summary: "A listed agent's status badge",
  reply: z.string(),
  mediaType: 'image/svg+xml; charset=utf-8',
  // A page of the directory shows this many.
  rateLimit: { name: 'badges', times: 25 },
  maxAge: 60,
  handle: async ({ services, params }) =>
    drawBadge(viewListing(await loadListed(services, params.id), services.settings)),
})

export const getDidDocument = route({
  method: 'GET',
  path: '/agents/{id}/did.json',
  access: 'directory',
  summary: "An active agent's did:web document, which holds only its proved key",
  reply: z.looseObject({ id: z.string() }),
  mediaType: 'application/did+json',
  maxAge: 60,
  async handle({ services, params }) {
    const agent = await loadAgent(services, params.id)
    if (agent.standing === 'revoked') throw fail('gone', 'The agent is revoked.')
    if (agent.standing !== 'active' || !agent.key_proved) throw notFound('agent')
    const did = didOf(services.settings, agent.id)
    const id = `${did}#key`
    return {
      '@context': ['https://www.w3.org/ns/did/v1', 'https://w3id.org/security/suites/jws-2020/v1'],
      id: did,
      verificationMethod: [
        { id, type: 'JsonWebKey2020', controller: did, publicKeyJwk: JSON.parse(agent.public_jwk) },
      ],
      authentication: [id],
      assertionMethod: [id],
    }
  },
})
