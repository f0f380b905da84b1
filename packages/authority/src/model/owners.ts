import { coversScope } from '@trustlatch/core/internal'
import { type SqlBool, sql } from 'kysely'
import type { z } from 'zod'
import type { Change } from '../db/change.js'
import { isoTime } from '../db/paging.js'
import type { Actor, Storage } from '../db/storage.js'
import { flag, type OwnerRow, readList } from '../db/tables.js'
import { isStricter, tokenLimits } from '../lib/levels.js'
import { failAt, notFound } from '../lib/problem.js'
import { newId } from '../lib/secrets.js'
import type { ownerTerms } from '../schemas/fields.js'
import type { OwnerView } from '../schemas/views.js'
import { changedColumns } from './changed-fields.js'
import { LEVEL_SUBQUERY, loadLevels } from './levels.js'
import { retireTokens } from './retire.js'

export const DEFAULT_MAX_AGENTS = 1000

export const isVerified = (owner: Pick<OwnerRow, 'vouched' | 'domain'>): boolean =>
  owner.vouched === 1 || owner.domain !== null

export const domainRecord = (ownerId: string): string => `trustlatch-owner=${ownerId}`

export interface OwnerRecord extends OwnerRow {
  live_agents: number
}

export function selectOwners({ db }: Storage) {
  const live = sql<number>`(select count(*) from agents where owner_id = owners.id and status != 'revoked')`
  return db.selectFrom('owners').selectAll().select(live.as('live_agents'))
}

/** With `viewer`, an owner finds only itself. */
export async function loadOwner(storage: Storage, id: string, viewer?: Actor): Promise<OwnerRecord> {
  const owner = await selectOwners(storage).where('id', '=', id).executeTakeFirst()
  if (!owner || (viewer?.role === 'owner' && viewer.id !== id)) throw notFound('owner')
  return owner
}

export function viewOwner(owner: OwnerRecord): OwnerView {
  return {
    id: owner.id,
    name: owner.name,
    scopes: readList(owner.scopes),
    contact: owner.contact,
    maxAgents: owner.max_agents,
    liveAgents: owner.live_agents,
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
  throw failAt(
    'scopes',
    'forbidden',
    `This owner may grant only these scopes: ${scopes.join(', ') || 'none'}.`,
  )
}

export async function addOwner(tx: Change, terms: z.infer<typeof ownerTerms>): Promise<OwnerRecord> {
  const { contact = null, ...recorded } = terms
  const { name, scopes = [], maxAgents = DEFAULT_MAX_AGENTS, vouched = false } = terms
  const owner: OwnerRow = {
    id: newId('own', tx.now),
    name,
    contact,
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
  await tx.record('owner.created', { ownerId: owner.id }, recorded)
  return { ...owner, live_agents: 0 }
}

/** A verified owner's agents rise from L1, to a level to which the admin may have given a stricter limit. */
async function retireLooserL1Tokens(tx: Change, ownerId: string): Promise<void> {
  const levels = await loadLevels(tx)
  for (const trustLevel of ['L2', 'L3', 'L4'] as const) {
    if (!isStricter(tokenLimits(levels, 'L1'), tokenLimits(levels, trustLevel))) continue
    const hasRisen = sql`assigned_level is null and ${LEVEL_SUBQUERY} = ${trustLevel}`
    await retireTokens(tx, sql<SqlBool>`owner_id = ${ownerId} and ${hasRisen}`)
  }
}

/**
 * Changes an owner. If that takes anything from its agents, or withdraws the name or domain in their tokens, their
 * live tokens end. A change that alters nothing is not recorded.
 */
export async function updateOwner(
  tx: Change,
  before: OwnerRecord,
  values: Partial<OwnerRow>,
  [action, detail]: [action: string, detail: object],
): Promise<OwnerRecord> {
  const changed = changedColumns<OwnerRow>(before, values)
  if (Object.keys(changed).length === 0) return before
  const after = { ...before, ...changed }
  await tx.db.updateTable('owners').set(changed).where('id', '=', before.id).execute()
  const scopes = readList(after.scopes)
  const isNarrower =
    after.suspended > before.suspended ||
    after.vouched < before.vouched ||
    (before.domain !== null && after.domain !== before.domain) ||
    !readList(before.scopes).every((scope) => coversScope(scopes, scope))
  if (isNarrower) await retireTokens(tx, sql<SqlBool>`owner_id = ${before.id}`)
  else if (isVerified(after) && !isVerified(before)) await retireLooserL1Tokens(tx, before.id)
  await tx.record(action, { ownerId: before.id }, detail)
  return after
}
