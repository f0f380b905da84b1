import type { Store } from '@trustlatch/core'
import { DAY_MS, groupOf } from '@trustlatch/core/internal'
import {
  CALLS,
  COUNTER_MS,
  counterKey,
  LIST,
  mergeProfiles,
  PROFILE_KEY,
  PROFILE_MS,
  readProfile,
  searchText,
} from './profile.js'
import type { Tally } from './tally.js'

/** How many agents may get a profile in one day, over all processes. Those that are only claimed have their own share. */
const MAX_NEW_AGENTS = { verified: 200_000, claimed: 10_000 }

async function hasRoomFor(store: Store, { day, profile }: Tally): Promise<boolean> {
  const kind = profile.lastCall ? 'verified' : 'claimed'
  const item = { key: counterKey(day, kind), by: 1, max: MAX_NEW_AGENTS[kind], ttlMs: DAY_MS }
  return (await store.add(LIST, [item])) < 0
}

/**
 * Adds a tally to the store, and gives false if there is no room for a further agent. Its counts are cleared once the
 * store has them, so it can be written again after a failure. Counts are exact across processes. When two write the
 * same profile at the same moment, the last call of one of them is lost.
 */
export async function writeTally(store: Store, tally: Tally): Promise<boolean> {
  const group = await groupOf(tally.profile)
  const stored = await readProfile(store, group)
  if (!stored && !(await hasRoomFor(store, tally))) return false
  const profile = mergeProfiles(tally.profile, stored)
  await store.set(group, PROFILE_KEY, JSON.stringify({ version: 1, ...profile }), PROFILE_MS)
  const items = [[CALLS, tally.calls] as const, ...(tally.refusals ?? [])].map(([name, by]) => ({
    key: counterKey(tally.day, name),
    by,
    max: Number.MAX_SAFE_INTEGER,
    ttlMs: COUNTER_MS,
  }))
  await store.add(group, items)
  tally.calls = 0
  tally.refusals = undefined
  await store.record?.(LIST, group, searchText(profile), PROFILE_MS)
  return true
}
