// What a handler, or a caller of `verifier.verify`, is given.
import type { Problem } from './refusal.js'
import type { Rule } from './rule.js'
import type { Agent, Locals, ResponseSummary } from './types.js'

/** What a handler knows about its request, and can do about it. `Native` is the framework's own request. */
export interface Trust<Native = Request> {
  /** Absent for an anonymous caller, and in observe mode for one that could not be verified. */
  readonly agent: Agent | undefined
  readonly locals: Locals
  /** In observe mode, the problem that would have been sent. */
  readonly refusal: Problem | undefined
  /**
   * Applies a further rule, such as that of one GraphQL mutation. It sends nothing, and its refusal undoes nothing that
   * was granted before. An `amount` is a further purchase, which is kept whatever the status unless it is cancelled.
   */
  verify(rule?: Rule<Native>): Promise<Verdict<Native>>
  /**
   * Says that the money moved, so that it stays counted whatever the status. With `spent`, only that part does. A value
   * above the spend rejects, and keeps the whole. The first call of `commit` or `cancel` gives true, and later ones false.
   */
  commit(options?: { spent?: string | number }): Promise<boolean>
  /**
   * Says that nothing moved, and returns the amount, the use and the approval at once. The calls of an MCP batch share
   * one spend, so there it returns nothing and gives false.
   */
  cancel(): Promise<boolean>
}

/** The verdict on a request that may go on. */
export interface Allowed<Native = Request> extends Trust<Native> {
  allowed: true
  /** Call it when the response ends, with no argument if the caller went away. It never rejects. */
  finish(response?: ResponseSummary): Promise<void>
  // Declared as absent, so that `verdict.code` can be read before `allowed` is.
  code?: undefined
  detail?: undefined
}

/** The verdict on a request that must not go on. */
export interface Refused {
  allowed: false
  status: number
  /** `'answered'` if the request was for a format's own endpoint, whose reply `toResponse` gives. */
  code: Problem['code']
  detail: string
  headers: Record<string, string>
  problem: Problem
  toResponse(): Response
  // Declared as absent, so that `verdict.agent?.id` can be read before `allowed` is.
  agent?: undefined
  locals?: undefined
  finish?: undefined
}

/** Whether a request may go on. */
export type Verdict<Native = Request> = Allowed<Native> | Refused
