import type { Log } from '../lib/log.js'

/** The pauses double from here, so the last try comes after about 17 minutes. */
const FIRST_PAUSE_MS = 250
const MAX_RETRIES = 12
/** Bounds what piles up in this process during an outage. */
const MAX_WAITING = 10_000

let waiting = 0

/**
 * Makes a write that must not be lost to a passing outage, such as a refund. `attempt` must be safe to repeat, and
 * gives false if it should be tried again although it did not fail. This resolves after the first attempt, and any
 * further ones are made in the background. It never rejects.
 */
export async function persist(
  what: string,
  log: Log,
  attempt: () => Promise<boolean>,
  retries = 0,
): Promise<void> {
  const isDone = await attempt().catch(() => undefined)
  if (isDone) return
  if (retries === MAX_RETRIES || waiting >= MAX_WAITING) {
    if (isDone === undefined)
      log('error', `gave up trying to ${what}, because the store stayed unavailable`, {})
    return
  }
  waiting++
  const timer = setTimeout(
    () => {
      waiting--
      void persist(what, log, attempt, retries + 1)
    },
    FIRST_PAUSE_MS * 2 ** retries,
  )
  // Some runtimes give a number for a timer.
  timer.unref?.()
}
