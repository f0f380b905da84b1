import type { Store } from '@trustlatch/core'
import { assertOption, groupOf, REFUSAL_CODES } from '@trustlatch/core/internal'
import { CALLS, counterKey, KINDS, type Kind, LIST, type Profile, readProfile } from './profile.js'
import { OTHER_CODE } from './tally.js'

/** How many agents one search looks at, so that it takes as long in a large fleet as in a small one. */
export const SEARCH_WINDOW = 1000
/** How many issuers a search tries its text with, as a whole id. */
const MAX_ISSUERS = 100

export interface Counts {
  calls: number
  /** The most frequent first. */
  refusals: { kind: Kind; code: string; count: number }[]
}

export async function readCounts(store: Store, profile: Profile, day: number): Promise<Counts> {
  const codes = [...new Set([...REFUSAL_CODES, ...profile.codes, OTHER_CODE])]
  const names = KINDS.flatMap((kind) => codes.map((code) => ({ kind, code })))
  const keys = [CALLS, ...names.map(({ kind, code }) => `${kind}:${code}`)].map((name) =>
    counterKey(day, name),
  )
  const [calls = 0, ...counts] = (await store.count?.(await groupOf(profile), keys)) ?? []
  const refusals = names.map((name, position) => ({ ...name, count: counts[position] ?? 0 }))
  return { calls, refusals: refusals.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count) }
}

/** The profile of an agent, or for a delegate whose id spells out its chain, of its root. */
export async function findProfile(
  store: Store,
  agent: { issuer: string; id: string },
): Promise<Profile | undefined> {
  return readProfile(store, await groupOf(agent))
}

export interface AgentQuery {
  limit: number
  after: string | undefined
  /** Found anywhere in the id, issuer or owner, or in a recent delegate or person. */
  search: string
  issuers: readonly string[]
}

/** One page of the agents that called last. `next` is the cursor of the page after it, if there may be one. */
export async function listAgents(
  store: Store,
  { limit, after, search, issuers }: AgentQuery,
): Promise<{ profiles: Profile[]; next: string | undefined }> {
  assertOption(
    store.list,
    'listing agents needs a store with record and list, such as memoryStore() or redisStore()',
  )
  const window = search ? SEARCH_WINDOW : limit
  const entries = await store.list(LIST, { limit: window + 1, after })
  const text = search.toLowerCase()
  const matches = entries.slice(0, window).filter(({ value }) => value.toLowerCase().includes(text))
  const shown = matches.slice(0, limit)
  const last =
    matches.length > limit ? shown.at(-1) : entries.length > window ? entries[window - 1] : undefined
  const listed = await Promise.all(shown.map(({ id: group }) => readProfile(store, group)))

  // The first page also looks the text up as a whole id under each issuer, which finds an agent however long ago it
  // called. A verifier may not know all its issuers, so those in the list's entries are tried too.
  const triesWholeId = search && after === undefined && entries.length > 0
  const issuerOf = ({ value }: { value: string }): string => value.split('\n', 1)[0] as string
  const candidates = triesWholeId
    ? [...new Set([...issuers, ...entries.map(issuerOf)])].slice(0, MAX_ISSUERS)
    : []
  const exact = await Promise.all(candidates.map((issuer) => findProfile(store, { issuer, id: search })))
  const profiles = [...exact, ...listed].filter((profile) => profile !== undefined)
  const distinct = new Map(profiles.map((profile) => [JSON.stringify([profile.issuer, profile.id]), profile]))
  return { profiles: [...distinct.values()], next: last?.cursor }
}
