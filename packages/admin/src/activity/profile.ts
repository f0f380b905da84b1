// What is kept about each root agent. Its delegates are part of it, because an agent can make any number of them.
//
//   seen:profile                 its profile, as JSON
//   seen:<day>:calls             a counter of its verified calls on a UTC day
//   seen:<day>:<kind>:<code>     a counter of its refusals
//
// These keys are in the agent's own group. The list `activity` names the agents, with the latest caller first.
import type { Store } from '@trustlatch/core'
import { DAY_MS, parseJsonObject } from '@trustlatch/core/internal'

export const LIST = 'activity'
export const PROFILE_KEY = 'seen:profile'
export const PROFILE_MS = 7 * DAY_MS
/** Today's and yesterday's counts are shown. */
export const COUNTER_MS = 2 * DAY_MS
export const CALLS = 'calls'

const MAX_RELATED = 5
export const MAX_CODES = 16

/**
 * `refused` and `observed` (would have been refused) are of a verified agent. `claimed` is of a request that had the
 * agent's genuine token and failed all the same, so that anyone may have sent it.
 */
export const KINDS = ['refused', 'observed', 'claimed'] as const
export type Kind = (typeof KINDS)[number]

export const counterKey = (day: number, name: string): string => `seen:${day}:${name}`

export interface Call {
  /** Unix milliseconds. */
  at: number
  method: string
  path: string
  status?: number | undefined
  /** The id of the delegate that made it. */
  delegate?: string | undefined
  person?: string | undefined
}

export interface RefusedCall extends Call {
  kind: Kind
  code: string
  detail: string
}

export interface Profile {
  issuer: string
  id: string
  /** The root agent's trust level. A delegate's level may be lower. */
  trustLevel?: string | undefined
  owner?: string | undefined
  lastCall?: Call | undefined
  lastRefusal?: RefusedCall | undefined
  /**
   * The last failed request that carried the agent's token. It is kept apart from `lastRefusal`, so that a stranger
   * with an old token cannot overwrite the agent's own refusal.
   */
  lastClaim?: RefusedCall | undefined
  /** The latest few of each, newest first. */
  delegates: string[]
  people: string[]
  /**
   * The refusal codes of the API's own checks. Each is part of a counter's key, so a reader needs this list to find
   * those counters.
   */
  codes: string[]
}

const later = <T extends Call>(one: T | undefined, other: T | undefined): T | undefined =>
  one && other && other.at > one.at ? other : (one ?? other)

const latestOf = (newer: readonly string[], older: readonly string[], count: number): string[] =>
  [...new Set([...newer, ...older])].slice(0, count)

/** Puts `name` among the latest few. */
export function noteRelated(names: string[], name: string): void {
  if (!names.includes(name) && names.unshift(name) > MAX_RELATED) names.pop()
}

export function mergeProfiles(newer: Profile, older: Profile | undefined): Profile {
  if (!older) return newer
  return {
    issuer: newer.issuer,
    id: newer.id,
    trustLevel: newer.trustLevel ?? older.trustLevel,
    owner: newer.lastCall ? newer.owner : older.owner,
    lastCall: later(newer.lastCall, older.lastCall),
    lastRefusal: later(newer.lastRefusal, older.lastRefusal),
    lastClaim: later(newer.lastClaim, older.lastClaim),
    delegates: latestOf(newer.delegates, older.delegates, MAX_RELATED),
    people: latestOf(newer.people, older.people, MAX_RELATED),
    codes: latestOf(newer.codes, older.codes, MAX_CODES),
  }
}

export async function readProfile(store: Store, group: string): Promise<Profile | undefined> {
  const stored = parseJsonObject((await store.get(group, [PROFILE_KEY]))[0])
  return stored?.version === 1 ? (stored as unknown as Profile) : undefined
}

/** What a search looks in. It is the value of the agent's entry in the list, and its first line is the issuer. */
export function searchText({ id, issuer, owner = '', delegates, people }: Profile): string {
  return [issuer, id, owner, ...people, ...delegates].join('\n').slice(0, 1000)
}
