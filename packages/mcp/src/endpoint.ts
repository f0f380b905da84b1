import { type GuardedRequest, type Router, refuse } from '@trustlatch/core/extend'
import { foldPath, pathOf, trimSlash } from '@trustlatch/core/internal'

/** The path as the framework's router reads it, after any rewrite. */
function routedPath({ path, chosenPattern }: Router): string {
  // A pattern with a parameter or a wildcard does not say which path it was given.
  return chosenPattern === undefined || /[*:]/.test(chosenPattern) ? path : chosenPattern
}

/**
 * Gives the test for whether a request is for the endpoint at `path`. A spelling that may or may not reach it is
 * refused, as is a path below it, which `app.use(path, handler)` serves: left to a later policy, either could
 * run a tool, and taken for MCP, either could run another route under the `connect` rule.
 */
export function endpointAt(path: string): (request: GuardedRequest) => boolean {
  const exact = trimSlash(path)
  const folded = foldPath(path)
  const isNear = (text: string): boolean =>
    text === folded || (folded !== '' && text.startsWith(`${folded}/`))
  return (request) => {
    const sent = pathOf(request.target)
    const routed = trimSlash(routedPath(request.router))
    // The app may mount the handler under a prefix that a rewrite takes off, so the path as sent counts too.
    if (trimSlash(sent) === exact) return true
    if (request.router.ignoresCase ? routed.toLowerCase() === exact.toLowerCase() : routed === exact)
      return true
    if (isNear(foldPath(sent)) || isNear(foldPath(routed)))
      throw refuse(
        'no_rule',
        `The MCP endpoint is exactly ${path}, and this API has no rule for this request.`,
      )
    return false
  }
}
