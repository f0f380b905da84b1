import type { Async } from '@trustlatch/core'
import { type FormatContext, refuse } from '@trustlatch/core/extend'
import { isFiniteNumber } from '@trustlatch/core/internal'
import { LRUCache } from 'lru-cache'

/** Gives the score of a CAIP-10 account, from 0 to 100, or `undefined` if it has none. */
export type ScoreSource = (id: string) => Async<number | undefined>

const MAX_AGE_MS = 300_000
const MAX_ENTRIES = 10_000
/** Wallets cost nothing to make, so without this a caller could open any number of connections to the source. */
const MAX_LOOKUPS = 256

/** Remembers scores, and their absence, but no failure. Requests for the same wallet share one lookup. */
export function cacheScores(source: ScoreSource, { call, now, timeout }: FormatContext): ScoreSource {
  const known = new LRUCache<string, { score: number | undefined; until: number }>({ max: MAX_ENTRIES })
  const lookups = new Map<string, { answer: Promise<number | undefined>; deadline: number }>()

  async function ask(id: string): Promise<number | undefined> {
    const score = (await source(id)) ?? undefined
    if (score !== undefined && !(isFiniteNumber(score) && score >= 0 && score <= 100))
      throw new TypeError('score must give a number from 0 to 100, or undefined')
    known.set(id, { score, until: now() + MAX_AGE_MS })
    return score
  }

  function join(id: string): Promise<number | undefined> {
    // A lookup may never end: its source hangs, or on an edge runtime it died with the request that began it.
    for (const [other, { deadline }] of lookups) {
      if (performance.now() < deadline) break
      lookups.delete(other)
    }
    const running = lookups.get(id)
    if (running) return running.answer
    if (lookups.size >= MAX_LOOKUPS)
      throw refuse('check_unavailable', 'This API is looking up too many scores. Try again shortly.')
    const answer = ask(id).finally(() => {
      if (lookups.get(id)?.answer === answer) lookups.delete(id)
    })
    lookups.set(id, { answer, deadline: performance.now() + timeout })
    return answer
  }

  return (id) => {
    const entry = known.get(id)
    return entry && now() < entry.until ? entry.score : call('score', () => join(id))
  }
}
