import type { RefusalCode } from './refusal.js'
import type { Agent, Locals, SpendRecord } from './types.js'

/** How one request was decided. */
export interface Decision {
  allowed: boolean
  /** False in observe mode, where the handler runs whatever `allowed` says. */
  enforced: boolean
  code?: RefusalCode | (string & {})
  detail?: string
  agent?: Agent
  /** Whom a token named, when its issuer really signed it but the request then failed. Anyone may have sent it. */
  claimed?: { issuer: string; id: string }
  method: string
  /** Without the query. */
  path: string
  /** The router's pattern, such as `/orders/:id`, where the adapter knows it. */
  route?: string
  /** What stayed counted, and any amount that an observing guard would have refused. A retry has none. */
  spends?: readonly SpendRecord[]
  /** Present when the request repeated an earlier one's `Idempotency-Key`, and so spent nothing more. */
  retry?: true
  /** What a callback of yours threw. */
  error?: unknown
  /** Absent if the caller went away before the response ended. */
  status?: number
  /** From the first guard to the refusal, or to the end of the response. */
  durationMs: number
  locals: Locals
}
