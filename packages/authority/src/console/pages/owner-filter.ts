import type { Html } from '@trustlatch/ui/internal'
import { getOwner } from '../../routes/owners.js'
import { activeFilter } from '../kit/lists.js'
import { run, type Visit } from '../kit/page.js'

/** Names the owner to which the list is narrowed, if it is. */
export async function ownerFilter(visit: Visit): Promise<Html | undefined> {
  const { owner: id } = visit.fields
  if (!id) return undefined
  const { name } = await run(visit, getOwner, { params: { id } })
  return activeFilter(visit, 'owner', 'Only the owner', name)
}
