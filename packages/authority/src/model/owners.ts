import { coversScope } from '@trustlatch/core/internal'
import type { Actor, Storage } from '../context.js'
import type { Change } from '../db/change.js'
import { isoTime } from '../db/paging.js'
import { type OwnerRow, readList } from '../db/tables.js'
import type { OwnerView } from '../http/views.js'
import { fail, notFound } from '../problem.js'
import { retireTokens } from './retire.js'

export const isVerified = (owner: Pick<OwnerRow, 'vouched' | 'domain'>): boolean =>
  owner.vouched === 1 || owner.domain !== null

export const domainRecord = (ownerId: string): string => `trustlatch-owner=${ownerId}`

/** With `viewer`, an owner finds only itself. */
export async function loadOwner({ db }: Storage, id: string, viewer?: Actor): Promise<OwnerRow> {
  const owner = await db.selectFrom('owners').selectAll().where('id', '=', id).executeTakeFirst()
  if (!owner || (viewer?.role === 'owner' && viewer.id !== id)) throw notFound('owner')
  return owner
}

export function viewOwner(owner: OwnerRow): OwnerView {
  return {
    id: owner.id,
    name: owner.name,
    scopes: readList(owner.scopes),
    maxAgents: owner.max_agents,
    vouched: owner.vouched === 1,
    suspended: owner.suspended === 1,
    domain: owner.domain,
    domainRecord: domainRecord(owner.id),
    createdAt: isoTime(owner.created_at),
  }
}

export function assertScopes(allowed: string, wanted: readonly string[]): void {
  const scopes = readList(allowed)
  if (wanted.every((scope) => coversScope(scopes, scope))) return
  throw fail('forbidden', `This owner may grant only these scopes: ${scopes.join(', ') || 'none'}.`)
}

/** Changes an owner. If that takes anything from its agents, their live tokens end. */
export async function updateOwner(
  tx: Change,
  before: OwnerRow,
  values: Partial<OwnerRow>,
): Promise<OwnerRow> {
  const given = Object.entries(values).filter(([, value]) => value !== undefined)
  const after: OwnerRow = { ...before, ...Object.fromEntries(given) }
  const { id, ...columns } = after
  await tx.db.updateTable('owners').set(columns).where('id', '=', id).execute()
  const scopes = readList(after.scopes)
  const isNarrower =
    after.suspended > before.suspended ||
    (isVerified(before) && !isVerified(after)) ||
    !readList(before.scopes).every((scope) => coversScope(scopes, scope))
  if (isNarrower) await retireTokens(tx, 'owner_id', id)
  return after
}
