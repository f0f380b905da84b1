import type { Agent } from '@trustlatch/core'
import { callerName, randomId } from '@trustlatch/core/internal'

/** Fits the `User` of the A2A SDK. */
export interface A2aUser {
  readonly isAuthenticated: boolean
  /** Names the issuer, the agent and its person together. The SDK's stores keep each name's tasks apart. */
  readonly userName: string
  /** Absent for an anonymous caller. */
  readonly agent: Agent | undefined
}

/**
 * The verified agent as the SDK's user. An anonymous caller gets a name of its own for each request, so that it can
 * read no task afterwards, neither its own nor another's.
 *
 * ```ts
 * app.use('/rpc', jsonRpcHandler({ requestHandler, userBuilder: async (req) => toUser(req.agent) }))
 * ```
 */
export function toUser(agent: Agent | undefined): A2aUser {
  if (agent === undefined) return { isAuthenticated: false, userName: `anonymous:${randomId()}`, agent }
  return { isAuthenticated: true, userName: callerName(agent), agent }
}
