import type { Log } from '@trustlatch/core/internal'
import type { Db } from './db/tables.js'
import type { RateLimiter } from './http/rate-limiter.js'
import type { SigningKeys } from './model/signing-keys.js'
import type { StatusList } from './model/status-list.js'
import type { Settings } from './settings.js'

export interface Storage {
  db: Db
  settings: Settings
}

/** What every route works with. */
export interface Services extends Storage {
  log: Log
  signingKeys: SigningKeys
  statusList: StatusList
  limiter: RateLimiter
}

/** Who acts: the admin, the authority itself, or one owner or agent. */
export interface Actor {
  role: 'admin' | 'system' | 'owner' | 'agent'
  /** What the trail calls it: an owner's or agent's id, or the role. */
  id: string
  /** The API key by which the admin or an owner came in. */
  keyId?: string
}

export const SYSTEM: Actor = { role: 'system', id: 'system' }
