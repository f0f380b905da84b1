import type { Challenge, Denial } from '@trustlatch/core/extend'
import { BODY_HEADERS } from '@trustlatch/core/internal'
import { TAG } from './profile.js'
import { HEADER } from './signature-agent.js'

/** The refusals of a signed request that a new signature can cure. */
const CURABLE = ['signature_missing', 'signature_invalid', 'signature_expired', 'replayed']

/**
 * Asks for a signature with `Accept-Signature` (RFC 9421 section 5.1). It asks for the whole request, which is enough
 * for any rule, although less is accepted where no rule has `requireSignature`.
 */
export function askForSignature({ problem, request, isOwn }: Denial): Challenge | undefined {
  if (problem.code !== 'credential_missing' && !(isOwn && CURABLE.includes(problem.code))) return undefined
  const content = request.hasBody
    ? BODY_HEADERS.filter((name) => name === 'content-digest' || request.headers.get(name) !== null)
    : []
  const components = ['@method', '@authority', '@target-uri', HEADER, ...content]
  return {
    headers: { 'accept-signature': `sig1=("${components.join('" "')}");created;expires;tag="${TAG}"` },
  }
}
