import type { PolicyMatch } from '../extension.js'
import { pathOf } from '../lib/url.js'
import { refuse } from '../refusal.js'
import type { Pass } from './visit.js'

/** Routers disagree about these, so no policy could tell which handler they reach. */
const AMBIGUOUS_PATH = /^[^/]|\\|\/(?:\.|%2e){1,2}(?:\/|$)/i

/** Asks each policy in turn. The first that knows the request decides. */
export async function matchPolicy({ settings, request }: Pass): Promise<NonNullable<PolicyMatch>> {
  if (request.target.includes('#') || AMBIGUOUS_PATH.test(pathOf(request.target))) {
    throw refuse(
      'malformed_request',
      'The request target must be a plain path, with no "#", "\\" or dot segment.',
    )
  }
  for (const policy of settings.policies) {
    const match = await settings.call('a policy', () => policy.match(request))
    if (match !== undefined) return match
  }
  if (settings.policies.some((policy) => policy.passesUnknown)) return 'public'
  throw refuse('no_rule', 'This API has no rule for this request, so it is refused.')
}
