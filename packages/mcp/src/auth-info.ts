import type { Agent, Trust } from '@trustlatch/core'
import { assertOption, callerName } from '@trustlatch/core/internal'

/** Fits the `AuthInfo` of both generations of the MCP SDK. `Native` is the framework's own request. */
export interface McpAuthInfo<Native = Request> {
  /** Always empty: a tool has no use for the credential, and might log it. */
  token: string
  /** The agent's id. Two issuers may use the same one, so tell callers apart by `extra.sub`. */
  clientId: string
  scopes: string[]
  /** Unix seconds. */
  expiresAt?: number
  extra: {
    agent: Agent
    /** Names the issuer, the agent and its person together. The SDK lets only the same `sub` read a task. */
    sub: string
    /** The request's `getTrust`, if it was given. A tool settles its spend with it. */
    trust?: Trust<Native>
  }
}

/**
 * The verified agent as the SDK hands it to a tool. An anonymous caller has none.
 *
 * ```ts
 * req.auth = toAuthInfo(req.agent, getTrust(req))
 * ```
 */
export function toAuthInfo<Native = Request>(agent: Agent, trust?: Trust<Native>): McpAuthInfo<Native>
export function toAuthInfo<Native = Request>(
  agent: Agent | undefined,
  trust?: Trust<Native>,
): McpAuthInfo<Native> | undefined
export function toAuthInfo<Native>(
  agent: Agent | undefined,
  trust?: Trust<Native>,
): McpAuthInfo<Native> | undefined {
  assertOption(
    trust === undefined || isTrust(trust),
    'the second argument of toAuthInfo must be the result of getTrust(request)',
  )
  if (agent === undefined) return undefined
  assertAgent(agent, 'toAuthInfo')
  const { id, scopes, expiresAt } = agent
  return {
    token: '',
    clientId: id,
    scopes: [...scopes],
    ...(expiresAt !== undefined && { expiresAt }),
    extra: { agent, sub: callerName(agent), ...(trust && { trust }) },
  }
}

export function isTrust(value: unknown): value is Trust<never> {
  return typeof (value as Partial<Trust> | undefined)?.cancel === 'function'
}

/** Anything else has no level, and would so compare as not too low for every rule. */
export function assertAgent(agent: Agent, caller: string): void {
  assertOption(
    typeof agent?.trustLevel === 'string' && Array.isArray(agent.scopes),
    `${caller} takes the verified agent: getAgent(request), or authInfo.extra.agent`,
  )
}
