import type { Jwk } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/extend'
import type { z } from 'zod'
import type { Change } from '../db/change.js'
import { type AgentRow, flag, type ProfileRow } from '../db/tables.js'
import { fail } from '../lib/problem.js'
import type { profile } from '../schemas/fields.js'
import { type AgentRecord, loadAgent, updateListings } from './agents.js'
import { assertScopes, loadOwner, type OwnerRecord } from './owners.js'

type Profile = z.infer<typeof profile>

/** The columns for the fields that were given. */
export function profileColumns({
  name,
  scopes,
  capabilities,
  listed,
  dailyCap,
  maxDepth,
}: Partial<Profile>): Partial<ProfileRow> {
  return {
    name,
    scopes: scopes && JSON.stringify(scopes),
    capabilities: capabilities && JSON.stringify(capabilities),
    listed: listed === undefined ? undefined : flag(listed),
    daily_cap: dailyCap,
    max_depth: maxDepth,
  }
}

/** The columns of a new agent, with the defaults filled in. */
export function newProfileColumns(given: Profile): ProfileRow {
  const { name, scopes = [], capabilities = [], listed = false, dailyCap = null, maxDepth = 0 } = given
  return profileColumns({ name, scopes, capabilities, listed, dailyCap, maxDepth }) as ProfileRow
}

/** The owner that a new agent or code is for, and its profile with the defaults filled in. */
export async function planAgent(
  tx: Change,
  { ownerId, ...given }: Profile & { ownerId?: string | undefined },
): Promise<{ owner: OwnerRecord; columns: ProfileRow }> {
  const { actor } = tx
  if (actor.role === 'admin' && !ownerId) throw refuse('malformed_request', 'The admin must give "ownerId".')
  const owner = await loadOwner(tx, ownerId ?? actor.id, actor)
  assertScopes(owner.scopes, given.scopes ?? [])
  return { owner, columns: newProfileColumns(given) }
}

export async function addAgent(
  tx: Change,
  owner: OwnerRecord,
  columns: ProfileRow,
  { id, publicJwk, keyProved, codeId }: { id: string; publicJwk: Jwk; keyProved: boolean; codeId?: string },
): Promise<AgentRecord> {
  if (owner.suspended) throw fail('suspended', 'The admin has suspended this owner.')
  if (owner.max_agents === 0)
    throw fail('conflict', 'This owner may enrol no agents. Ask the admin for more.')
  if (owner.live_agents >= owner.max_agents) {
    throw fail(
      'conflict',
      `This owner may have ${owner.max_agents} agents. Revoke one, or ask the admin for more.`,
    )
  }
  const agent: AgentRow = {
    ...columns,
    id,
    owner_id: owner.id,
    public_jwk: JSON.stringify(publicJwk),
    key_proved: flag(keyProved),
    wallets: '[]',
    certified: 0,
    assigned_level: null,
    assigned_reason: null,
    status: 'active',
    held: 0,
    status_index: null,
    created_at: tx.now,
  }
  await tx.db.insertInto('agents').values(agent).execute()
  await updateListings(tx, agent)
  const detail = { name: agent.name, scopes: JSON.parse(agent.scopes), codeId }
  await tx.record('agent.enrolled', { ownerId: owner.id, agentId: id }, detail)
  return loadAgent(tx, id)
}
