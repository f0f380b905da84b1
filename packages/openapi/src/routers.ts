// What each framework will do with a request. Some of this is not public API, so whatever is not recognised
// counts as unknown, under which a request must meet the rules of all operations that it might reach.
import { type GuardedRequest, pathOf } from '@trustlatch/core/internal'

/** A route that matches the request. */
export interface Route {
  /** In OpenAPI's notation, or `undefined` if it cannot be known. */
  template: string | undefined
  /** Whether it ends in a wildcard, which may serve an operation or stand in front of many. */
  wildcard: boolean
}

const UNKNOWN: Route = { template: undefined, wildcard: false }

const WILDCARD = /(?:\*\w*\}?|\(\.\*\)|\{\.[*+]\})$/
/** `:id`, with any constraint and `?`, or a wildcard. Fastify's `::` and Express's `\:` are literal. */
const PARAMETER = /::|\\:|:\w+(?:\([^/]*\)|\{[^/.][^/]*\}|\{\.[*+]\})?\??|\*\w*|\(\.\*\)|[{}]/g

function toRoute(pattern: unknown, mount = ''): Route {
  if (typeof pattern !== 'string') return UNKNOWN
  const template = pattern.replace(PARAMETER, (text) => {
    if (text === '::' || text === '\\:') return ':'
    return text === '{' || text === '}' ? '' : '{}'
  })
  return { template: mount + template, wildcard: WILDCARD.test(pattern) }
}

interface LayerMatch {
  path: string
  params?: Record<string, unknown>
}

interface Layer extends LayerMatch {
  name: string
  route?: { path: unknown; methods: Record<string, boolean> }
  handle: { stack?: Layer[] }
  /** Before version 2.3 of Express's router, it gives `true` and leaves the match on the layer. */
  match(path: string): boolean | LayerMatch
}

interface ExpressRequest {
  baseUrl?: string
  path?: string
  app?: { parent?: unknown; _router?: Layer['handle']; router?: Layer['handle'] }
}

/** A mount keeps no pattern. A segment of it is a parameter if it was captured, or if other text matches too. */
function mountTemplate(layer: Layer, segments: string[], captured: unknown[]): string {
  const isParameter = (text: string, index: number): boolean =>
    text !== '' &&
    (captured.includes(text) || layer.match(segments.with(index, `${text}0`).join('/')) !== false)
  return segments.map((text, index) => (isParameter(text, index) ? '{}' : text)).join('/')
}

function* expressRoutes(stack: Layer[], method: string, path: string, mount: string): Generator<Route> {
  for (const layer of stack) {
    const { route, handle } = layer
    const match = (route || handle.stack || layer.name === 'mounted_app') && layer.match(path)
    if (!match) continue
    if (route) {
      const { methods } = route
      const serves = methods._all || methods[method] || (method === 'head' && methods.get)
      if (serves) yield toRoute(route.path, mount)
    } else if (handle.stack) {
      const { path: matched, params = {} } = match === true ? layer : match
      const rest = path.slice(matched.length)
      const template = mount + mountTemplate(layer, matched.split('/'), Object.values(params))
      yield* expressRoutes(handle.stack, method, rest.startsWith('/') ? rest : `/${rest}`, template)
    } else yield UNKNOWN
  }
}

interface HonoRequest {
  path: string
  routeIndex: number
  matchedRoutes?: HonoRoute[]
  [key: symbol]: [[[unknown, HonoRoute]][]]
}

interface HonoRoute {
  method: string
  path: string
  handler: { length: number; __COMPOSED_HANDLER?: { length: number } }
}

function* honoRoutes(req: HonoRequest): Generator<Route> {
  // Hono 5 keeps the list behind a symbol, for `hono/route`, which cannot be imported where Hono is absent.
  const [key] = Object.getOwnPropertySymbols(Object.getPrototypeOf(req))
  const routes =
    req.matchedRoutes ?? (req[key as symbol] as HonoRequest[symbol])[0].map(([[, route]]) => route)
  for (const { method, path, handler } of routes.slice(req.routeIndex + 1)) {
    const isMiddleware = method === 'ALL' && (handler.__COMPOSED_HANDLER ?? handler).length > 1
    if (!isMiddleware) yield toRoute(path)
  }
}

/** The path as the router reads it, which differs from the target after a rewrite. */
export function routedPath({ framework, native, target }: GuardedRequest): string {
  if (framework === 'hono') return (native as { req: HonoRequest }).req.path
  if (framework === 'fastify') return pathOf((native as { url: string }).url)
  const { baseUrl = '', path } = native as ExpressRequest
  return path === undefined ? pathOf(target) : baseUrl + path
}

/** The routes that match, in the order in which the router tries them. */
export function* routesOf(request: GuardedRequest): Generator<Route> {
  const { framework, native, method } = request
  try {
    if (framework === 'hono') yield* honoRoutes((native as { req: HonoRequest }).req)
    if (framework === 'fastify') {
      const { url } = (native as { routeOptions: { url?: string } }).routeOptions
      if (url !== undefined) yield toRoute(url)
    }
    if (framework === 'express') {
      const { app } = native as ExpressRequest
      const stack = app?.parent ? undefined : (app?._router ?? app?.router)?.stack
      yield* stack ? expressRoutes(stack, method.toLowerCase(), routedPath(request), '') : [UNKNOWN]
    }
  } catch {
    yield UNKNOWN
  }
}
