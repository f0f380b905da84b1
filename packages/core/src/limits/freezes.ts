import { type Async, andThen } from '../lib/async.js'
import { type Refusal, refuse } from '../refusal.js'
import { digestKey, groupOf, KEYS } from '../store/keys.js'
import type { Store } from '../store/types.js'
import { type Account, personAccount } from './accounts.js'

/** An agent, a person, or the pair of both. */
export interface FreezeTarget {
  issuer: string
  id?: string | undefined
  person?: string | undefined
}

/** Where in the store some freezes would be. Any value under one of the keys is a freeze. */
export interface FreezePlace {
  group: string
  keys: string[]
}

/** A pair's freeze is kept with its person's, so that one read finds both. */
export async function locateFreeze({
  issuer,
  id,
  person,
}: FreezeTarget): Promise<{ group: string; key: string }> {
  if (person === undefined) {
    const key = await digestKey(issuer, id as string)
    return { group: id?.includes('>') ? await groupOf({ issuer, id }) : key, key: KEYS.frozen(key) }
  }
  const { group, key } = await personAccount(issuer, person)
  return { group, key: KEYS.frozen(id === undefined ? key : await digestKey(key, id)) }
}

/** The freezes that would stop a caller: those of each link of its chain, of its person, and of each such pair. */
export async function locateFreezes(
  issuer: string,
  links: readonly { id: string }[],
  person?: string,
): Promise<FreezePlace[]> {
  const targets: FreezeTarget[] = links.map(({ id }) => ({ issuer, id }))
  if (person !== undefined)
    targets.push({ issuer, person }, ...targets.map((target) => ({ ...target, person })))
  const places: FreezePlace[] = []
  for (const target of targets) {
    const { group, key } = await locateFreeze(target)
    if (places.at(-1)?.group !== group) places.push({ group, keys: [] })
    places.at(-1)?.keys.push(key)
  }
  return places
}

/** The same for an agent that is no delegate and acts for nobody, from its account, which spares hashing its name again. */
export function freezesOfAccount({ group, key }: Account): FreezePlace[] {
  return [{ group, keys: [KEYS.frozen(key)] }]
}

export function isFrozen(store: Store, places: readonly FreezePlace[], position = 0): Async<boolean> {
  const place = places[position]
  if (!place) return false
  return andThen(
    store.get(place.group, place.keys),
    (marks) => marks.some(Boolean) || isFrozen(store, places, position + 1),
  )
}

export function agentFrozen(): Refusal {
  return refuse(
    'agent_frozen',
    "The API's owner has frozen this agent, one that delegated to it, or the person for whom it acts.",
  )
}
