import type { Owner, TrustLevel } from '@trustlatch/core'
import { coversScope } from '@trustlatch/core/internal'
import { type Expression, type SqlBool, sql } from 'kysely'
import type { Change } from '../db/change.js'
import type { Actor, Storage } from '../db/storage.js'
import { type AgentRow, readList } from '../db/tables.js'
import { isStricter, tokenLimits } from '../lib/levels.js'
import { fail, notFound } from '../lib/problem.js'
import { changedColumns } from './changed-fields.js'
import { LEVEL, parseLevels, STORED_LEVELS } from './levels.js'
import { retireTokens } from './retire.js'
import { INCIDENT_MEMORY, type ScoreFacts } from './score.js'

/** An agent with all that its token depends on, read in one statement and so from one moment. */
export interface AgentRecord extends AgentRow, ScoreFacts {
  owner_name: string
  owner_domain: string | null
  owner_scopes: string
  owner_vouched: number
  owner_suspended: number
  standing: AgentRow['status']
  levels: string | null
  last_seen_at: number | null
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
    .leftJoin('last_seen', 'last_seen.agent_id', 'agents.id')
    .selectAll('agents')
    .select([
      'owners.name as owner_name',
      'owners.domain as owner_domain',
      'owners.scopes as owner_scopes',
      'owners.vouched as owner_vouched',
      'owners.suspended as owner_suspended',
      'last_seen.at as last_seen_at',
      STORED_LEVELS.as('levels'),
      STATUS.as('standing'),
      LEVEL.as('level'),
      endorsers.as('endorsers'),
      incidents.as('incidents'),
    ])
}

/** The agents that `viewer` may see, and with `ownerId` only that owner's among them. */
export function ownedBy(viewer: Actor, ownerId: string | undefined): Expression<SqlBool> {
  const owners = [viewer.role === 'owner' ? viewer.id : undefined, ownerId].filter((id) => id !== undefined)
  return sql<SqlBool>`${sql.join([sql`1 = 1`, ...owners.map((id) => sql`agents.owner_id = ${id}`)], sql` and `)}`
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
  limits: ReturnType<typeof tokenLimits>
  wallets: string[]
  maxDepth: number
}

/** What a token would say now. A scope that the owner has since lost is left out. */
export function rightsOf(agent: AgentRecord): Rights {
  const allowed = readList(agent.owner_scopes)
  return {
    trustLevel: agent.level,
    scopes: readList(agent.scopes).filter((scope) => coversScope(allowed, scope)),
    limits: tokenLimits(parseLevels(agent.levels), agent.level, agent.daily_cap),
    wallets: readList(agent.wallets),
    maxDepth: agent.max_depth,
  }
}

/** The owner as a token names it. An owner may have chosen its own name, so that needs the admin's word. */
export function ownerClaimOf(agent: AgentRecord): Owner {
  return {
    id: agent.owner_id,
    ...(agent.owner_vouched === 1 && { name: agent.owner_name }),
    ...(agent.owner_domain !== null && { domain: agent.owner_domain }),
  }
}

function isNarrower(before: Rights, after: Rights): boolean {
  return (
    after.trustLevel < before.trustLevel ||
    after.maxDepth < before.maxDepth ||
    isStricter(before.limits, after.limits) ||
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

/**
 * Every change to an agent passes here, so none that takes a right away can leave a token alive. One that alters
 * nothing is not recorded.
 */
export async function updateAgent(
  tx: Change,
  before: AgentRecord,
  values: Partial<AgentRow>,
  [action, detail]: [action: string, detail?: object],
): Promise<AgentRecord> {
  if (before.status === 'revoked')
    throw fail('conflict', 'The agent is revoked, which is final. Enrol a new one.')
  const { id, owner_id: ownerId } = before
  const changed = changedColumns<AgentRow>(before, values)
  if (Object.keys(changed).length === 0) return before
  await tx.db.updateTable('agents').set(changed).where('id', '=', id).execute()
  const after = await loadAgent(tx, id)
  const ends =
    after.status !== 'active' ||
    after.public_jwk !== before.public_jwk ||
    isNarrower(rightsOf(before), rightsOf(after))
  if (ends) await retireTokens(tx, sql<SqlBool>`id = ${id}`)
  await updateListings(tx, after)
  const moved = after.level === before.level ? {} : { trustLevel: after.level }
  await tx.record(action, { ownerId, agentId: id }, { ...moved, ...detail })
  return ends ? { ...after, status_index: null } : after
}
