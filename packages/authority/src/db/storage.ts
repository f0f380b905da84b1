import type { Settings } from '../lib/settings.js'
import type { Db } from './tables.js'

/** What a read needs. Inside a change, `db` is its transaction. */
export interface Storage {
  db: Db
  settings: Settings
}

/** What a change needs. */
export interface WritableStorage extends Storage {
  /** The connections on which changes wait for the write lock, so that they never take those of a read. */
  writer: Db
}

/** Who acts: the admin, the authority itself, or one owner or agent. */
export interface Actor {
  role: 'admin' | 'system' | 'owner' | 'agent'
  /** What the trail calls it: an owner's or agent's id, or the role. */
  id: string
  /** The API key by which the admin or an owner came in. */
  keyId?: string
  /** Runs first in the actor's change, under the write lock. If it throws, nothing is changed. */
  precondition?(transaction: Storage): Promise<void>
}

export const SYSTEM: Actor = { role: 'system', id: 'system' }
