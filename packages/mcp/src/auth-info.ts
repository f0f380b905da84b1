import type { Agent } from '@trustlatch/core'
import { assertOption } from '@trustlatch/core/internal'

/** Fits the `AuthInfo` of both generations of the MCP SDK. */
export interface McpAuthInfo {
  /** Always empty: a tool has no use for the credential, and might log it. */
  token: string
  /** The agent's id, which is unique only together with `extra.agent.issuer`. */
  clientId: string
  scopes: string[]
  /** Unix seconds. */
  expiresAt?: number
  extra: { agent: Agent }
}

/** The verified agent as the SDK hands it to a tool. An anonymous caller has none. */
export function toAuthInfo(agent: Agent): McpAuthInfo
export function toAuthInfo(agent: Agent | undefined): McpAuthInfo | undefined
export function toAuthInfo(agent: Agent | undefined): McpAuthInfo | undefined {
  if (agent === undefined) return undefined
  assertAgent(agent, 'toAuthInfo')
  const { id, scopes, expiresAt } = agent
  return {
    token: '',
    clientId: id,
    scopes: [...scopes],
    ...(expiresAt !== undefined && { expiresAt }),
    extra: { agent },
  }
}

/** Anything else has no level, and would so compare as not too low for every rule. */
export function assertAgent(agent: Agent, caller: string): void {
  assertOption(
    typeof agent?.trustLevel === 'string' && Array.isArray(agent.scopes),
    `${caller} takes the verified agent: getAgent(request), or authInfo.extra.agent`,
  )
}
