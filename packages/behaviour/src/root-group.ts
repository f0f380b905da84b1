import type { Agent } from '@trustlatch/core'
import { digestKey, pairAccount } from '@trustlatch/core/internal'

/**
 * The store group of the agent's root and its person. It needs only the agent, so a user's check may hand on a context
 * of its own.
 */
export async function rootGroup({ issuer, id, delegatedBy, onBehalfOf }: Agent): Promise<string> {
  const root = await digestKey(issuer, delegatedBy[0] ?? id)
  return onBehalfOf ? (await pairAccount(root, onBehalfOf.id)).group : root
}
