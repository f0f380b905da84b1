import type { Agent, AgentRequest, Amount, Async, Locals, ResponseSummary, Store } from './types.js'

/** Called once when the response ends, with no argument if the caller went away first. */
export type Finish = (response?: ResponseSummary) => Async<void>

/** How a check refuses. `code` defaults to `check_failed`, and `retryAfter` sets `Retry-After`, in seconds. */
export interface CheckRefusal {
  code?: string
  detail: string
  retryAfter?: number
}

/** Returns nothing to pass, `{ detail }` to refuse, or a function to pass and be told how the request ended. */
// biome-ignore lint/suspicious/noConfusingVoidType: a check that passes has no return statement
export type Check = (context: CheckContext) => Async<void | CheckRefusal | Finish>

/** Says that a reserved amount is a payment, which the caller has signed and other middleware will settle. */
export interface ReserveOptions {
  /**
   * Whether the payment stays counted, whatever the handler says. There is no `response` if the caller went away, and
   * `refused` is true if it is a later guard's. In doubt, give true.
   */
  mayHaveSettled(response: ResponseSummary | undefined, refused: boolean): boolean
  /** Is told once, when the request ends, whether the payment stays counted. What it throws is ignored. */
  onEnd?(staysCounted: boolean): Async<void>
}

/** What a check is given. */
export interface CheckContext {
  /** Absent for an anonymous caller on an `optional` route. */
  readonly agent?: Agent | undefined
  readonly request: AgentRequest
  readonly locals: Locals
  /** Its calls are bounded in time, and refuse the request with `store_unavailable` if they fail. */
  readonly store: Store
  /** The store group for the check's own keys: that of the root agent and its person. Absent with no agent. */
  readonly group?: string | undefined
  /** Milliseconds, by the verifier's clock. */
  now(): number
  /** Whether the caller's signature covers this header. */
  isSigned(header: string): boolean
  /** Gives an amount, as a rule's `amount` does. It is held against the limits once all checks have passed. */
  reserve(amount: Amount, options?: ReserveOptions): void
  /** Says that the request is on its way to be asked for payment, so that its 402 uses up no approval. */
  expectPayment(): void
  /** Tells `listener` when the response's head is written, which for a stream is long before it ends. Not every host can. */
  onResponseHead(listener: (head: ResponseSummary) => void): void
}
