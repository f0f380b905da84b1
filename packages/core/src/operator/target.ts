import { assertOption } from '../lib/setup.js'
import { isStringList } from '../lib/values.js'
import type { FreezeTarget } from '../limits/freezes.js'

/** A delegate's id holds the ids of its whole chain. */
const MAX_NAME_LENGTH = 8192
/** More than any format allows in a chain. Each ancestor costs a read of the store. */
const MAX_ANCESTORS = 16

/** Takes the names from an operator's argument, which may be a whole `Agent`. */
export function readTarget(given: FreezeTarget): FreezeTarget {
  const { issuer, id, person } = given ?? {}
  const names = [issuer, ...[id, person].filter((name) => name !== undefined)]
  assertOption(
    names.length > 1 && names.every((name) => typeof name === 'string' && name.length <= MAX_NAME_LENGTH),
    'name the agent as { issuer, id }, or a person as { issuer, person }',
  )
  return { issuer, ...(id !== undefined && { id }), ...(person !== undefined && { person }) }
}

/** The ids from the root agent to this one. Only an `Agent` can tell them where a delegate's id does not spell them out. */
export function chainOf({ id, delegatedBy }: FreezeTarget & { delegatedBy?: unknown }): string[] {
  if (id === undefined) return []
  if (isStringList(delegatedBy) && delegatedBy.length > 0) return [...delegatedBy, id]
  const parents = id.split('>', MAX_ANCESTORS + 1).slice(0, -1)
  return [...parents.map((_, position) => parents.slice(0, position + 1).join('>')), id]
}
