// What Express will do with a request. Some of this is not public API, so whatever is not recognised counts as
// unknown. A request must then meet the rules of all the operations that it might reach.

import { describeRoute, type Route, type Router } from '@trustlatch/core/extend'
import { pathOf } from '@trustlatch/core/internal'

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
  method?: string | undefined
  url?: string | undefined
  route?: { path: unknown }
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

/** A route, and where it is mounted. One with no `route` cannot be known. */
interface Found {
  route?: { path: unknown }
  mount?: string
}

function* findRoutes(stack: Layer[], method: string, path: string, mount: string): Generator<Found> {
  for (const layer of stack) {
    const { route, handle } = layer
    const match = (route || handle.stack || handle.set || layer.name === 'mounted_app') && enter(layer, path)
    if (!match) continue
    if (route) {
      const { methods } = route
      const serves = methods._all || methods[method] || (method === 'head' && methods.get)
      if (serves) yield { route, mount }
    } else if (handle.stack) {
      const template = mountTemplate(layer, match.path.split('/'), Object.values(match.params ?? {}))
      yield* findRoutes(handle.stack, method, match.rest, mount + template)
    } else yield {}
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

export class ExpressRouter implements Router {
  readonly ignoresCase = true
  readonly isSlow = true
  readonly #req: ExpressRequest

  constructor(req: ExpressRequest) {
    this.#req = req
  }

  get method(): string {
    return this.#req.method ?? 'GET'
  }

  get path(): string {
    const { baseUrl = '', path, url = '/' } = this.#req
    return baseUrl + (path ?? pathOf(url))
  }

  *routes(): Generator<Route> {
    for (const { route, mount = '' } of this.#find()) yield describeRoute(route?.path, { mount })
  }

  /** The route that the request has reached, or else the first that it would. */
  pattern(): string | undefined {
    const { route: reached, baseUrl = '' } = this.#req
    // A route of the outermost app has no mount to look for, which spares matching the path against every route again.
    const isOutermost = reached && !baseUrl && rootStack(this.#req)?.some(({ route }) => route === reached)
    if (isOutermost) return typeof reached.path === 'string' ? reached.path : undefined
    const isWanted = ({ route }: Found): boolean =>
      reached ? route === reached : !describeRoute(route?.path).wildcard
    const { route = reached, mount = baseUrl } = [...this.#find()].find(isWanted) ?? {}
    if (typeof route?.path !== 'string') return undefined
    // Express does not keep the names of a mount's parameters.
    return mount.replaceAll('{}', ':param') + (mount && route.path === '/' ? '' : route.path)
  }

  #find(): Iterable<Found> {
    const stack = rootStack(this.#req)
    return stack ? findRoutes(stack, this.method.toLowerCase(), this.path, '') : [{}]
  }
}
