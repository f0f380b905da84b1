// What each framework will do with a request. Some of this is not public API, so whatever is not recognised
// counts as unknown, under which a request must meet the rules of all operations that it might reach.
import { type GuardedRequest, pathOf } from '@trustlatch/core/internal'

/** A route that matches the request. */
export interface Route {
  /** The paths that it may stand for, in OpenAPI's notation, or `undefined` if they cannot be known. */
  templates: string[] | undefined
  /** Whether it ends in a wildcard, which may serve an operation or stand in front of many. */
  wildcard: boolean
  /** Whether it may leave the request to a later route. */
  passesOn: boolean
}

const UNKNOWN: Route = { templates: undefined, wildcard: false, passesOn: false }

const WILDCARD = /(?:\*\w*\}?|\(\.\*\)|\{\.[*+]\})$/
/** `:id`, with any constraint and `?` or `*`, or a wildcard. Fastify's `::` and Express's `\:` are literal. */
const PARAMETER = /::|\\:|:\w+(?:\([^/]*\)|\{[^/.][^/]*\}|\{\.[*+]\})?[?*]?|\*\w*|\(\.\*\)|[{}]/g
/** `/:id?`, or Express 5's `{/:id}`. */
const OPTIONAL = /\/:\w+\?|\{\/[^{}]*\}/g

function toTemplate(pattern: string): string {
  return pattern.replace(PARAMETER, (text) => {
    if (text === '::' || text === '\\:') return ':'
    return text === '{' || text === '}' ? '' : '{}'
  })
}

function toRoute(pattern: unknown, mount = '', passesOn = false): Route {
  if (typeof pattern !== 'string') return UNKNOWN
  const wildcard = WILDCARD.test(pattern)
  const whole = mount + toTemplate(pattern)
  const templates = new Set([whole, mount + toTemplate(pattern.replace(OPTIONAL, ''))])
  // `/files*`, and `*` in a router at `/files`, serve `/files/{path}`.
  if (wildcard) templates.add(whole.replace(/\/?\{\}$/, '/{}'))
  return { templates: [...templates], wildcard, passesOn: passesOn || wildcard }
}

interface LayerMatch {
  path: string
  params?: Record<string, unknown>
}

interface Layer extends LayerMatch {
  name: string
  route?: { path: unknown; methods: Record<string, boolean> }
  /** A router has a `stack`, and an app a `set`. */
  handle: { stack?: Layer[]; set?: unknown }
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

/** What a layer matches of `path`, and what it leaves for the router that it mounts. */
function enter(layer: Layer, path: string): (LayerMatch & { rest: string }) | undefined {
  const match = layer.match(path)
  if (!match) return undefined
  const { path: matched, params = {} } = match === true ? layer : match
  const rest = path.slice(matched.length)
  return { path: matched, params, rest: rest.startsWith('/') ? rest : `/${rest}` }
}

function* expressRoutes(stack: Layer[], method: string, path: string, mount: string): Generator<Route> {
  for (const layer of stack) {
    const { route, handle } = layer
    const match = (route || handle.stack || handle.set || layer.name === 'mounted_app') && enter(layer, path)
    if (!match) continue
    if (route) {
      const { methods } = route
      const serves = methods._all || methods[method] || (method === 'head' && methods.get)
      if (serves) yield toRoute(route.path, mount)
    } else if (handle.stack) {
      const template = mountTemplate(layer, match.path.split('/'), Object.values(match.params ?? {}))
      yield* expressRoutes(handle.stack, method, match.rest, mount + template)
    } else yield UNKNOWN
  }
}

/** Whether these layers have a mount that takes all of `base`. */
function mounts(stack: Layer[], base: string): boolean {
  return stack.some((layer) => {
    const match = !layer.route && enter(layer, base)
    return match && (match.rest === '/' || mounts(layer.handle.stack ?? [], match.rest))
  })
}

/** The layers of the outermost app. A sub-app that a router mounts has no `parent`, and only its base shows it. */
function rootStack({ app, baseUrl }: ExpressRequest): Layer[] | undefined {
  const stack = app?.parent ? undefined : (app?._router ?? app?.router)?.stack
  return stack && (!baseUrl || mounts(stack, baseUrl)) ? stack : undefined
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
  handler: HonoHandler
}

interface HonoHandler {
  length: number
  /** The original, where a sub-app with an error handler has wrapped it. */
  __COMPOSED_HANDLER?: HonoHandler
}

const takesNext = ({ length, __COMPOSED_HANDLER: inner }: HonoHandler): boolean =>
  inner ? takesNext(inner) : length > 1

function* honoRoutes(req: HonoRequest): Generator<Route> {
  // Hono 5 keeps the list behind a symbol, for `hono/route`, which cannot be imported where Hono is absent.
  const [key] = Object.getOwnPropertySymbols(Object.getPrototypeOf(req))
  const routes =
    req.matchedRoutes ?? (req[key as symbol] as HonoRequest[symbol])[0].map(([[, route]]) => route)
  const later = routes.slice(req.routeIndex + 1)
  const hasHandler = later.some(({ path, handler }) => !takesNext(handler) && !WILDCARD.test(path))
  for (const { method, path, handler } of later) {
    const passesOn = takesNext(handler)
    // `use` and `all` look alike, so this is middleware only if it is general or something else can answer.
    const isMiddleware = passesOn && method === 'ALL' && (hasHandler || WILDCARD.test(path))
    if (!isMiddleware) yield toRoute(path, '', passesOn)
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
      const stack = rootStack(native as ExpressRequest)
      yield* stack ? expressRoutes(stack, method.toLowerCase(), routedPath(request), '') : [UNKNOWN]
    }
  } catch {
    yield UNKNOWN
  }
}
