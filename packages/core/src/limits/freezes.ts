import { andThen } from '../lib/async.js'
import { type Refusal, refuse } from '../refusal.js'
import { digestKey, groupOf, KEYS } from '../store/keys.js'
import type { Async, Store } from '../types.js'

/** Where in the store the freezes of some agents would be. */
export interface FreezePlace {
  group: string
  keys: string[]
}

/** One place for a whole chain, unless its format's ids are unrelated. `digests` spares hashing the ids again. */
export async function locateFreezes(
  issuer: string,
  links: readonly { id: string }[],
  digests: readonly string[] = [],
): Promise<FreezePlace[]> {
  const places: FreezePlace[] = []
  for (const [position, { id }] of links.entries()) {
    const key = digests[position] ?? (await digestKey(issuer, id))
    const group = id.includes('>') ? await groupOf({ issuer, id }) : key
    if (places.at(-1)?.group !== group) places.push({ group, keys: [] })
    places.at(-1)?.keys.push(KEYS.frozen(key))
  }
  return places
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
  return refuse('agent_frozen', "The API's owner has frozen this agent, or one that delegated to it.")
}
