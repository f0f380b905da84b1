import { assertOption } from './lib/setup.js'
import type { Agent } from './types.js'

/** Names an agent together with its issuer and its person. Other people's task stores keep it, so it must never change. */
export function callerName({ issuer, id, onBehalfOf }: Agent): string {
  assertOption(
    typeof issuer === 'string' && typeof id === 'string',
    'a caller is named by the verified agent, which getAgent(request) gives',
  )
  return JSON.stringify([issuer, id, ...(onBehalfOf ? [onBehalfOf.id] : [])])
}
