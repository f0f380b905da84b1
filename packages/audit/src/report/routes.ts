// Groups paths into routes where an entry does not have the router's own pattern.

export interface Route {
  /** An HTTP method, or `tool` for an MCP call. */
  method: string
  pattern: string
  /** One of the paths, if the pattern is a guess. */
  guessedFrom?: string
}

export const routeKey = ({ method, pattern }: Route): string => `${method} ${pattern}`

/** This many paths that differ in only one segment are taken for one route. */
const MIN_SIBLINGS = 12
const MAX_SEGMENTS = 12
const MAX_ROUTES_COMPARED = 20_000

/** Names that have a digit, such as `v2`, `v1beta1`, `oauth2`, `2fa`, `a2a` and `x402`. */
const WORD_WITH_DIGIT = /^(v\d{1,2}(\.\d+)?([a-z]+\d?)?|[a-z]{2,}\d|\d[a-z]{2}|[a-z]\d[a-z]|s3|x402|x509)$/
/** What comes before an API's resources. Their names are routes, however many there are. */
const API_ROOT = /^(\/(api|rest|v\d[^/]*))*$/

const looksLikeId = (segment: string): boolean =>
  /@|^[a-f-]{16,}$/i.test(segment) || (/\d/.test(segment) && !WORD_WITH_DIGIT.test(segment))

/** Replaces the segments that look like ids: `/orders/ord_81f/items/7` gives `/orders/:id/items/:id`. */
export function guessPattern(path: string): string {
  return path.replace(/[^/]+/g, (segment) => (looksLikeId(segment) ? ':id' : segment))
}

/** The route with `:id` in place of one segment, for each segment that could be an id. */
function generalisations(route: Route): Route[] {
  const segments = route.guessedFrom === undefined ? [] : route.pattern.split('/')
  if (segments.length > MAX_SEGMENTS) return []
  return [...segments.keys()]
    .filter((index) => !API_ROOT.test(segments.slice(0, index).join('/')))
    .map((index) => ({ ...route, pattern: segments.with(index, ':id').join('/') }))
}

/**
 * Finds ids that look like words, as in `/users/alice`: a segment counts as an id if many of `routes` differ only
 * there. Returns a function that puts `:id` in place of such a segment.
 */
export function foldSiblings(routes: readonly Route[]): (route: Route) => Route {
  const distinct = new Map(routes.map((route) => [routeKey(route), route]))
  const siblings = new Map<string, number>()
  for (const route of [...distinct.values()].slice(0, MAX_ROUTES_COMPARED)) {
    for (const key of new Set(generalisations(route).map(routeKey))) {
      siblings.set(key, (siblings.get(key) ?? 0) + 1)
    }
  }
  return (route) =>
    generalisations(route).findLast(
      (general) =>
        general.pattern !== route.pattern && (siblings.get(routeKey(general)) ?? 0) >= MIN_SIBLINGS,
    ) ?? route
}
