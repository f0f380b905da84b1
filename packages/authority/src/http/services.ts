import type { Log } from '@trustlatch/core/internal'
import type { WritableStorage } from '../db/storage.js'
import type { SigningKeys } from '../model/signing-keys.js'
import type { StatusList } from '../model/status-list.js'
import type { RateLimiter } from './rate-limiter.js'

/** What every route works with. */
export interface Services extends WritableStorage {
  log: Log
  signingKeys: SigningKeys
  statusList: StatusList
  limiter: RateLimiter
}
