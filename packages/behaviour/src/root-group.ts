import type { Agent } from '@trustlatch/core'
import { type Async, digestKey } from '@trustlatch/core/internal'

/** The store group of the agent's root. It needs only the agent, so a user's check may hand on a context of its own. */
export function rootGroup({ issuer, id, delegatedBy }: Agent): Async<string> {
  return digestKey(issuer, delegatedBy[0] ?? id)
}
