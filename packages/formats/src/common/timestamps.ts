import { staleSignature } from '@trustlatch/core/internal'

/** The five minutes that each format with a signed timestamp allows. They already make room for clock skew. */
const WINDOW_MS = 300_000

/** Reads whole Unix seconds from a header. */
export function parseSeconds(text: unknown): number | undefined {
  return typeof text === 'string' && /^\d{1,12}$/.test(text) ? Number(text) : undefined
}

/**
 * Refuses a proof signed more than five minutes before `now`, or more than `ahead` milliseconds after it.
 * Gives the last millisecond at which it is fresh.
 */
export function checkSignedAt(seconds: number, now: number, ahead = WINDOW_MS): number {
  const freshUntil = Math.floor(seconds * 1000) + WINDOW_MS
  if (!(now <= freshUntil && now >= Math.floor(seconds * 1000) - ahead)) throw staleSignature()
  return freshUntil
}
