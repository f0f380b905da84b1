import type { Jwk } from '@trustlatch/core'
import { refuse } from '@trustlatch/core/internal'
import type { z } from 'zod'
import type { Change } from '../db/change.js'
import { type AgentRow, flag, type OwnerRow, type ProfileRow } from '../db/tables.js'
import type { profile } from '../http/fields.js'
import { fail } from '../problem.js'
import { type AgentRecord, loadAgent, updateListings } from './agents.js'
import { assertScopes, loadOwner } from './owners.js'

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

/** The owner that a new agent or code is for, and its profile with the defaults filled in. */
export async function planAgent(
  tx: Change,
  { ownerId, ...given }: Profile & { ownerId?: string | undefined },
): Promise<{ owner: OwnerRow; columns: ProfileRow }> {
  const { actor } = tx
  if (actor.role === 'admin' && !ownerId) throw refuse('malformed_request', 'The admin must give "ownerId".')
  const owner = await loadOwner(tx, ownerId ?? actor.id, actor)
  const { scopes = [], capabilities = [], listed = false, dailyCap = null, maxDepth = 0, name } = given
  assertScopes(owner.scopes, scopes)
  return {
    owner,
    columns: profileColumns({ name, scopes, capabilities, listed, dailyCap, maxDepth }) as ProfileRow,
  }
}

export async function addAgent(
  tx: Change,
  owner: OwnerRow,
  columns: ProfileRow,
  { id, publicJwk, codeId }: { id: string; publicJwk: Jwk; codeId?: string },
): Promise<AgentRecord> {
  if (owner.suspended) throw fail('suspended', 'The admin has suspended this owner.')
  const { live } = await tx.db
    .selectFrom('agents')
    .select((eb) => eb.fn.countAll<number>().as('live'))
    .where('owner_id', '=', owner.id)
    .where('status', '!=', 'revoked')
    .executeTakeFirstOrThrow()
  if (live >= owner.max_agents) {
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
    // A code is redeemed under the key's own signature.
    key_proved: flag(codeId !== undefined),
    wallets: '[]',
    certified: 0,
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
