import type { GuardedRequest, PolicyEndpoint } from '../exchange.js'
import { pathOf, trimSlash } from '../lib/url.js'

/** The endpoint that the request is for, by the path that was sent or the one that the router has. */
export function findEndpoint(
  endpoints: readonly PolicyEndpoint[],
  request: Pick<GuardedRequest, 'target' | 'router'>,
): PolicyEndpoint | undefined {
  if (endpoints.length === 0) return undefined
  const paths = [pathOf(request.target), request.router.path].map(trimSlash)
  const isAt = ({ path }: PolicyEndpoint): boolean => paths.includes(trimSlash(path))
  const isBelow = ({ path, includesBelow }: PolicyEndpoint): boolean =>
    includesBelow === true && paths.some((candidate) => candidate.startsWith(`${trimSlash(path)}/`))
  return endpoints.find(isAt) ?? endpoints.find(isBelow)
}

/** An endpoint's path as it is in a URL, with no final slash. */
export function endpointPath(endpoint: PolicyEndpoint | undefined): string {
  if (!endpoint) return ''
  // This runs for each request, and few paths need the parser's escapes.
  const { path } = endpoint
  return trimSlash(/^[\w/-]*$/.test(path) ? path : new URL(`http://host${path}`).pathname)
}
