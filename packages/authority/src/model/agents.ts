import type { TrustLevel } from '@trustlatch/core'
import { coversScope } from '@trustlatch/core/internal'
import { sql } from 'kysely'
import type { Actor, Storage } from '../context.js'
import type { Change } from '../db/change.js'
import { isoTime } from '../db/paging.js'
import { type AgentRow, readList } from '../db/tables.js'
import type { AgentView, ListingView } from '../http/views.js'
import { fail, notFound } from '../problem.js'
import type { Settings } from '../settings.js'
import { CURRENCY, dailyCap, LEVEL, micros, NEXT_STEPS } from './levels.js'
import { retireTokens } from './retire.js'
import { INCIDENT_MEMORY, type ScoreFacts, scoreOf } from './score.js'

/** An agent with all that its token depends on, read in one statement and so from one moment. */
export interface AgentRecord extends AgentRow, ScoreFacts {
  owner_name: string
  owner_domain: string | null
  owner_scopes: string
  standing: AgentRow['status']
}

/** An agent's status as others see it: its owner's suspension is its own too. */
export const STATUS = sql<AgentRow['status']>`case
  when agents.status = 'active' and owners.suspended = 1 then 'suspended' else agents.status end`

export function selectAgents({ db, settings }: Storage) {
  const endorsers = sql<number>`(select count(*) from endorsements
    join owners as endorser on endorser.id = endorsements.owner_id
    where endorsements.agent_id = agents.id and endorser.suspended = 0
    and (endorser.vouched = 1 or endorser.domain is not null))`
  const incidents = sql<number>`(select count(*) from reports where reports.owner_id = agents.owner_id
    and reports.status = 'upheld' and reports.created_at > ${Math.floor(settings.now()) - INCIDENT_MEMORY})`
  return db
    .selectFrom('agents')
    .innerJoin('owners', 'owners.id', 'agents.owner_id')
    .selectAll('agents')
    .select([
      'owners.name as owner_name',
      'owners.domain as owner_domain',
      'owners.scopes as owner_scopes',
      STATUS.as('standing'),
      LEVEL.as('level'),
      endorsers.as('endorsers'),
      incidents.as('incidents'),
    ])
}

/** With `viewer`, an owner finds only its own. */
export async function loadAgent(storage: Storage, id: string, viewer?: Actor): Promise<AgentRecord> {
  const agent = await selectAgents(storage).where('agents.id', '=', id).executeTakeFirst()
  if (!agent || (viewer?.role === 'owner' && viewer.id !== agent.owner_id)) throw notFound('agent')
  return agent
}

/** An agent that has opted in to the directory. */
export async function loadListed(storage: Storage, id: string): Promise<AgentRecord> {
  const agent = await loadAgent(storage, id)
  if (!agent.listed) throw notFound('agent')
  return agent
}

export interface Rights {
  trustLevel: TrustLevel
  scopes: string[]
  dailyCap: string
  wallets: string[]
  maxDepth: number
}

/** What a token would say now. A scope that the owner has since lost is left out. */
export function rightsOf(agent: AgentRecord): Rights {
  const allowed = readList(agent.owner_scopes)
  return {
    trustLevel: agent.level,
    scopes: readList(agent.scopes).filter((scope) => coversScope(allowed, scope)),
    dailyCap: dailyCap(agent.level, agent.daily_cap),
    wallets: readList(agent.wallets),
    maxDepth: agent.max_depth,
  }
}

function isNarrower(before: Rights, after: Rights): boolean {
  return (
    after.trustLevel < before.trustLevel ||
    after.maxDepth < before.maxDepth ||
    micros(after.dailyCap) < micros(before.dailyCap) ||
    !before.scopes.every((scope) => coversScope(after.scopes, scope)) ||
    !before.wallets.every((wallet) => after.wallets.includes(wallet))
  )
}

export async function updateListings({ db }: Change, agent: AgentRow): Promise<void> {
  await db.deleteFrom('listings').where('agent_id', '=', agent.id).execute()
  if (!agent.listed || agent.status === 'revoked') return
  const ids = { agent_id: agent.id, owner_id: agent.owner_id }
  const rows = ['', ...readList(agent.capabilities)].map((capability) => ({ ...ids, capability }))
  await db.insertInto('listings').values(rows).execute()
}

/** Every change to an agent passes here, so none that takes a right away can leave a token alive. */
export async function updateAgent(
  tx: Change,
  before: AgentRecord,
  values: Partial<AgentRow>,
  [action, detail]: [action: string, detail?: object],
): Promise<AgentRecord> {
  if (before.status === 'revoked')
    throw fail('conflict', 'The agent is revoked, which is final. Enrol a new one.')
  const { id, owner_id: ownerId } = before
  await tx.db
    .updateTable('agents')
    .set({ ...values, name: values.name ?? before.name })
    .where('id', '=', id)
    .execute()
  const after = await loadAgent(tx, id)
  const ends =
    after.status !== 'active' ||
    after.public_jwk !== before.public_jwk ||
    isNarrower(rightsOf(before), rightsOf(after))
  if (ends) await retireTokens(tx, 'id', id)
  await updateListings(tx, after)
  const moved = after.level === before.level ? {} : { trustLevel: after.level }
  await tx.record(action, { ownerId, agentId: id }, { ...detail, ...moved })
  return ends ? { ...after, status_index: null } : after
}

export function didOf({ issuer }: Settings, id: string): string {
  return `did:web:${encodeURIComponent(new URL(issuer).host)}:agents:${id}`
}

/** What anyone may know of a listed agent. */
export function viewListing(agent: AgentRecord, settings: Settings): ListingView {
  return {
    id: agent.id,
    did: didOf(settings, agent.id),
    name: agent.name,
    owner: { id: agent.owner_id, name: agent.owner_name, domain: agent.owner_domain },
    status: agent.standing,
    trustLevel: agent.level,
    score: scoreOf(agent, settings.now()),
    capabilities: readList(agent.capabilities),
    createdAt: isoTime(agent.created_at),
  }
}

export function viewAgent(agent: AgentRecord, settings: Settings): AgentView {
  return {
    ...viewListing(agent, settings),
    ...rightsOf(agent),
    currency: CURRENCY,
    ownerCap: agent.daily_cap,
    listed: agent.listed === 1,
    certified: agent.certified === 1,
    publicJwk: JSON.parse(agent.public_jwk),
    nextStep: agent.status === 'revoked' ? null : NEXT_STEPS[agent.level],
  }
}
