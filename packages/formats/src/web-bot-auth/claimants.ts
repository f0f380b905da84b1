// Which of the listed operators a request's signatures claim to be from.

import type { GuardedRequest } from '@trustlatch/core/extend'
import { credentialHeader, type MessageSignature, taggedSignatures } from '@trustlatch/core/internal'
import type { KnownOperator } from './operators.js'
import { isVisa, TAGS } from './profile.js'
import { coveredUrl, HEADER, operatorName, parseSignatureAgent } from './signature-agent.js'

export interface Claim {
  signature: MessageSignature
  /** One operator, unless several have a key under the same `kid`. */
  operators: readonly KnownOperator[]
}

/**
 * Of several signatures, such as an agent's and its browser's, the first by a listed operator decides. If there is
 * none, it says whether any named an operator at all.
 */
export function findClaim(
  request: GuardedRequest,
  listed: ReadonlyMap<unknown, KnownOperator>,
): Claim | 'unlisted' | 'unnamed' {
  const agents = parseSignatureAgent(credentialHeader(request, HEADER) ?? '')
  let isNamed = false
  for (const [label, signature] of taggedSignatures(request, TAGS)) {
    const url = coveredUrl(agents, label, signature)
    const operators =
      url === undefined ? holdersOf(signature, listed) : [listed.get(operatorName(url)) ?? []].flat()
    if (operators.length > 0) return { signature, operators }
    isNamed ||= url !== undefined
  }
  return isNamed ? 'unlisted' : 'unnamed'
}

/** Visa's protocol has no `Signature-Agent`. Only keys in the options are searched, so that nothing is fetched. */
function holdersOf(
  signature: MessageSignature,
  listed: ReadonlyMap<unknown, KnownOperator>,
): KnownOperator[] {
  if (!isVisa(signature)) return []
  return [...listed.values()].filter(({ directory }) => directory.isConfigured(signature.parameters.keyid))
}
