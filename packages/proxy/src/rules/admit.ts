// Puts the configured rules together. Where a route and the document or the MCP endpoint both know a request, both apply.
import type { Policy, Rule, VerifierOptions } from '@trustlatch/core'
import {
  createGuard,
  createRouteGuard,
  definePolicy,
  type Guard,
  type Outcome,
  refuse,
} from '@trustlatch/core/extend'
import type { ProxyRequest } from '../http/request.js'
import { mcpEndpointAt, type SpendingCalls } from './mcp-endpoint.js'
import { matchRoutes, type RouteKey, type RouteMatch } from './routes.js'
import { readingsOf } from './spellings.js'

export interface ConfiguredRoute extends RouteKey {
  /** Absent for a public route. */
  rule: Rule<ProxyRequest> | undefined
}

export interface Rules {
  /** Applies to every request that is not public. It is empty if the file sets none. */
  base: Rule<ProxyRequest>
  routes: readonly ConfiguredRoute[]
  openapi: Policy | undefined
  mcp: { path: string; policy: Policy; spending: SpendingCalls } | undefined
}

/** A public route has no guards. */
type GuardedRoute = RouteKey & { guards: readonly Guard[] }

const RESHAPED = refuse(
  'no_rule',
  'This API has no rule for a path with ";", an escaped "/", "\\", "?" or "#", or a space beside a slash.',
)

/** Gives the function that takes a request through the verifier's guard, and then through those of its routes. */
export function createAdmit(
  { base, routes, openapi, mcp }: Rules,
  options: VerifierOptions<ProxyRequest>,
): (request: ProxyRequest) => Promise<Outcome> {
  if (routes.length === 0 && !openapi && !mcp) {
    const guard = createGuard({ ...options, ...base })
    return ({ exchange }) => guard.run(exchange)
  }

  const endpoint = mcp && mcpEndpointAt(mcp.path, mcp.spending)
  // Routes are matched inside a policy, because the guard skips its policies for a preflight that it lets through. No
  // route's guard then runs for that request either.
  const matches = new WeakMap<ProxyRequest, RouteMatch<GuardedRoute>>()

  const findRoutes = definePolicy({
    match({ native }) {
      const request = native as ProxyRequest
      const match = matchRoutes(guarded, request.method, request.path)
      matches.set(request, match)
      request.pattern = match.chosen?.template.text
      endpoint?.refuseNearMiss(request.path)
      // The document is matched segment by segment, so there must be no doubt about where the segments are.
      if (openapi && readingsOf(request.path).length > 1) throw RESHAPED
      return undefined
    },
  })
  // A request that only a route knows counts as public for the first guard. The guards of its routes check it
  // afterwards.
  const knownToRoutes = definePolicy({
    match: ({ native }) => (matches.get(native as ProxyRequest)?.chosen ? 'public' : undefined),
  })
  const policy = [findRoutes, mcp?.policy, openapi, knownToRoutes].filter((entry) => entry !== undefined)
  const entry = createGuard({
    ...options,
    ...base,
    policy,
    ...(endpoint && { checks: [endpoint.checkMessages] }),
  })
  // A route brings the base rule with it, since the first guard skips that for an operation that the document calls public.
  const baseGuards =
    Object.keys(base).length > 0 ? [createRouteGuard({ minTrust: 'L0', ...base }, entry)] : []
  const guarded: GuardedRoute[] = routes.map(({ rule, ...key }) => ({
    ...key,
    guards: rule ? [...baseGuards, createRouteGuard(rule, entry)] : [],
  }))

  return async (request) => {
    let outcome = await entry.run(request.exchange)
    for (const guard of new Set(matches.get(request)?.routes.flatMap(({ guards }) => guards))) {
      if (!outcome.response) outcome = await guard.run(request.exchange)
    }
    return outcome
  }
}
