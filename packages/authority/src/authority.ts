import { createLog, describeError } from '@trustlatch/core/internal'
import { createApp } from './app.js'
import { openDatabase } from './db/open.js'
import { RateLimiter } from './http/rate-limiter.js'
import type { Services } from './http/services.js'
import { type AuthorityOptions, MINUTE, readSettings } from './lib/settings.js'
import { ensureAdminKey } from './model/api-keys.js'
import { storeLevels } from './model/levels.js'
import { SigningKeys } from './model/signing-keys.js'
import { StatusList } from './model/status-list.js'

/** A running authority. */
export interface Authority {
  /** Answers a request. `env` is what `@hono/node-server` passes, and gives the caller's address. */
  fetch(request: Request, env?: object): Promise<Response>
  /** The admin key, if this start made it. It cannot be read again. */
  readonly newAdminKey: string | undefined
  /** Stops the upkeep and closes the database. Stop the server first. */
  close(): Promise<void>
}

/** Longer than the clocks of two replicas may differ: the slower must still find a nonce that it thinks fresh. */
const SWEEP_MARGIN = 5 * MINUTE

async function upkeep({ db, settings, signingKeys, log }: Services): Promise<void> {
  try {
    await signingKeys.schedule()
    for (const table of [
      'nonces',
      'sessions',
      'codes',
      'challenges',
      'applications',
      'submissions',
    ] as const) {
      await db
        .deleteFrom(table)
        .where('expires_at', '<', Math.floor(settings.now()) - SWEEP_MARGIN)
        .execute()
    }
  } catch (error) {
    log('error', 'upkeep failed', { error: describeError(error) })
  }
}

/**
 * Opens the database, migrates it, and makes the first signing key and admin key if there are none.
 *
 * ```ts
 * const authority = await createAuthority({ issuer: 'https://trust.example.com' })
 * const response = await authority.fetch(request)
 * ```
 */
export async function createAuthority(options: AuthorityOptions): Promise<Authority> {
  const settings = readSettings(options)
  const log = createLog(settings.logger)
  const database = await openDatabase(settings, log)
  try {
    const storage = { db: database.general, writer: database.writer, settings }
    const documents = { ...storage, db: database.documents }
    const signingKeys = new SigningKeys(documents, log)
    const statusList = new StatusList(documents, signingKeys, log)
    const services = { ...storage, log, signingKeys, statusList, limiter: new RateLimiter(settings.now) }
    const app = createApp(services)
    await signingKeys.open()
    await storeLevels(storage, log)
    // Last, so that no other failure can lose a key that was stored and not yet shown.
    const newAdminKey = await ensureAdminKey(storage)
    let running = upkeep(services)
    const timer = setInterval(() => {
      running = running.then(() => upkeep(services))
    }, MINUTE).unref()
    let closing: Promise<void> | undefined
    return {
      newAdminKey,
      fetch: async (request, env) => app.fetch(request, env),
      close() {
        clearInterval(timer)
        closing ??= Promise.all([running, signingKeys.idle(), statusList.retired.idle()]).then(database.close)
        return closing
      },
    }
  } catch (error) {
    await database.close()
    throw error
  }
}
