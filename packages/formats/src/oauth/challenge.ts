// The challenges of RFC 6750 section 3, RFC 9449 sections 7.1 and 9, and RFC 9728 section 5.1.
import type { Challenge, Denial } from '@trustlatch/core/extend'
import { TOKEN_HEADER } from '@trustlatch/core/internal'
import { schemeOf } from './authorization.js'
import { DPOP_ALGORITHMS, NONCE_HEADER } from './dpop.js'
import { isRequestable, type Settings } from './options.js'

/** The scopes appear twice in the header, and proxies allow as little as 4 KiB for all of a response's headers. */
const MAX_SCOPE_LENGTH = 1200

const ALGS = `algs="${DPOP_ALGORITHMS.join(' ')}"`
const PROOF_CODES = ['signature_missing', 'signature_invalid', 'signature_expired', 'replayed']

function joinScopes(scopes: readonly string[]): string {
  let text = ''
  for (const scope of new Set(scopes.filter(isRequestable))) {
    if (text.length + scope.length < MAX_SCOPE_LENGTH) text += text ? ` ${scope}` : scope
  }
  return text
}

/**
 * Offers both schemes, with the error in the one that the request used. MCP clients need `Bearer` to come first. They
 * also take the first match of a parameter's name anywhere in the header, so the scopes, which a token chose, come last.
 */
function offer(denial: Denial, scopes: readonly string[], error?: string): Challenge {
  const { request, resourceMetadata } = denial
  const scope = joinScopes(scopes)
  const about = [resourceMetadata && `resource_metadata="${resourceMetadata}"`, scope && `scope="${scope}"`]
  const challenge = (scheme: string, ...own: string[]): string => {
    const isUsed = error && scheme.toLowerCase() === schemeOf(request)
    return `${scheme} ${[isUsed && `error="${error}"`, ...own, ...about].filter(Boolean).join(', ')}`.trim()
  }
  return { authenticate: [challenge('Bearer'), challenge('DPoP', ALGS)] }
}

function challengeUnauthorized(denial: Denial, settings: Settings): Challenge | undefined {
  const { problem, request, isOwn, agent, required, headers } = denial
  // The token is good, and the rule wants a signed request, which no OAuth token gives.
  if (isOwn && agent && problem.code === 'signature_missing') return undefined
  // oauth4webapi repeats a request with the nonce only if this is the one challenge.
  if (isOwn && headers[NONCE_HEADER])
    return { authenticate: ['DPoP error="use_dpop_nonce"'], standsAlone: true }
  const scopes = required.scopes.length > 0 ? required.scopes : settings.scopes
  const isAboutToken =
    isOwn || (problem.code !== 'credential_missing' && request.headers.get(TOKEN_HEADER) === null)
  if (!isAboutToken) return offer(denial, scopes)
  const isAboutProof = isOwn && schemeOf(request) === 'dpop' && PROOF_CODES.includes(problem.code)
  return offer(denial, scopes, isAboutProof ? 'invalid_dpop_proof' : 'invalid_token')
}

/** What an OAuth client must be told to get past this refusal, if signing in again can help at all. */
export function toChallenge(denial: Denial, settings: Settings): Challenge | undefined {
  const { problem, isOwn, agent, required } = denial
  if (problem.status === 401) return challengeUnauthorized(denial, settings)
  // If the level is too low as well, the person would consent for nothing.
  if (problem.code !== 'scope_missing' || !isOwn || !agent || agent.trustLevel < required.minTrust)
    return undefined
  const named: readonly string[] = Array.isArray(problem.required) ? problem.required : []
  // Version 1 of the MCP SDK asks for these scopes alone, so it would lose any that were left out.
  return offer(denial, [...required.scopes, ...named, ...agent.scopes], 'insufficient_scope')
}
