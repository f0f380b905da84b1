// What Hono will do with a request. Some of this is not public API, and whatever throws here counts as unknown.
import { describeRoute, type Route, type Router } from '@trustlatch/core/extend'
import type { Context } from 'hono'

interface HonoRequest {
  method: string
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

export class HonoRouter implements Router {
  readonly #req: HonoRequest

  constructor(c: Context) {
    this.#req = c.req as unknown as HonoRequest
  }

  get method(): string {
    return this.#req.method
  }

  get path(): string {
    return this.#req.path
  }

  *routes(): Generator<Route> {
    for (const { path, handler } of this.#handlersFrom(this.#req.routeIndex + 1))
      yield describeRoute(path, { passesOn: takesNext(handler) })
  }

  pattern(): string | undefined {
    return this.#handlersFrom(this.#req.routeIndex)[0]?.path
  }

  /** The matching routes from a position on, less those that are only middleware. */
  #handlersFrom(position: number): HonoRoute[] {
    const req = this.#req
    // Hono 5 keeps the list behind a symbol, for `hono/route`, which cannot be imported where Hono is absent.
    const [key] = Object.getOwnPropertySymbols(Object.getPrototypeOf(req))
    const all =
      req.matchedRoutes ?? (req[key as symbol] as HonoRequest[symbol])[0].map(([[, route]]) => route)
    const routes = all.slice(position)
    const isWildcard = (path: string): boolean => describeRoute(path).wildcard
    const hasHandler = routes.some(({ path, handler }) => !takesNext(handler) && !isWildcard(path))
    // `use` and `all` look alike, so a route is middleware only if it is general or something else can answer.
    return routes.filter(
      ({ method, path, handler }) =>
        !(takesNext(handler) && method === 'ALL' && (hasHandler || isWildcard(path))),
    )
  }
}
