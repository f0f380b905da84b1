import type { Warn } from '../setup-warnings.js'
import type { Agent, AgentRequest, Client } from '../types.js'
import type { Accounts, BoundLimits } from './accounts.js'
import type { Ledger } from './ledger.js'

/** A caller as one verifier knows it, with all the limits that it has met there. */
export interface Party {
  ledger: Ledger
  warn: Warn
  agent: Agent
  accounts: Accounts
  request: AgentRequest & { client(): Client }
  /** The `Idempotency-Key`, unless the request is signed and its signature leaves the key out. */
  idempotencyKey: string | undefined
  /** Those of its tokens and of the request's guards, which count the request as one call. */
  limits: readonly BoundLimits[]
  /** Those of a further `verify`, which count that as a call of its own. */
  ownLimits: readonly BoundLimits[]
}

/** What makes two requests the same purchase, apart from the caller and the amount. */
export interface Description {
  /** What each rule's `approvalDetails` gives. */
  details(): Promise<object[]>
  /** Stands in for the body, if a policy says so. `null` means that no approval can cover this request. */
  content: (() => string) | null | undefined
}
