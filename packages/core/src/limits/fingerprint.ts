import { sha256 } from '../lib/hash.js'
import { digestKey } from '../store/keys.js'
import type { Money } from './money.js'
import type { Party } from './party.js'

/**
 * A digest of who asks for what. The amounts are part of it, since they may come from a header or a price list.
 * Replicas must agree on it, so whatever was added after version 0.1 is left out where it is absent.
 */
export async function fingerprint(
  { agent, request }: Party,
  amounts: readonly Money[],
  details: readonly object[],
  content?: string,
): Promise<string> {
  const { method, target, headers } = request
  const body =
    content === undefined
      ? [
          headers.get('content-type') ?? '',
          headers.get('content-encoding') ?? '',
          await sha256(await request.body()),
        ]
      : [content]
  const money = amounts.flatMap(({ micros, currency }) => [micros, currency])
  const more = agent.onBehalfOf || details.length > 0 ? [JSON.stringify([agent.onBehalfOf?.id, details])] : []
  return digestKey(agent.issuer, agent.id, method, target, ...body, ...money, ...more)
}
