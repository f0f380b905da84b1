// Set-ups that are valid, but cannot do what their author expects.
import { isClusterWorker, serverlessHost } from './lib/host.js'
import { createLog } from './lib/log.js'
import type { Logger, Store } from './types.js'

/** Reports a mistake in the set-up. The message must be fixed text, with nothing in it that a caller sent. */
export type Warn = (message: string) => void

/** Gives each message once: to the logger, or without one to the console, since nothing else would show the cause. */
export function createWarn(logger: Logger | undefined): Warn {
  const log = createLog(logger)
  const given = new Set<string>()
  return (message) => {
    if (given.has(message)) return
    given.add(message)
    if (logger) log('warn', message, {})
    else console.warn(`trustlatch: ${message}`)
  }
}

/** All verifiers of a process share the default store, so one warning covers them all. */
let hasWarnedOfStore = false

/** Warns if no store was chosen although the app runs in many processes. */
export function warnOfDefaultStore(store: Store | undefined, warn: Warn): void {
  const host = serverlessHost()
  if (store === undefined && !hasWarnedOfStore && (host || isClusterWorker())) {
    hasWarnedOfStore = true
    warn(
      `the default memory store is used ${host ? `on ${host}` : 'in a cluster worker'}, where each process has its own. ` +
        'A request can be replayed to another process, and limits and freezes hold in one only. ' +
        'Pass store: redisStore(client), or store: memoryStore() to accept that',
    )
  }
}

/** Warns of a clock that gives a `Date` or seconds, by which no credential is ever valid. */
export function warnOfClock(now: (() => unknown) | undefined, warn: Warn): void {
  if (!now) return
  let time: unknown
  try {
    time = now()
  } catch {
    // The clock may depend on something that is set up after the verifier.
    return
  }
  // Read as seconds, this range is the years 2001 to 2286. Read as milliseconds, it is early in 1970.
  if (typeof time !== 'number' || (time >= 1e9 && time < 1e10)) {
    warn('the option now must return milliseconds since the epoch, as Date.now does')
  }
}
