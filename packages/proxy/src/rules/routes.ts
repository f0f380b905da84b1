import { readingsOf, splitPath } from './spellings.js'
import type { Template } from './template.js'

/** What a route is chosen by. */
export interface RouteKey {
  /** Absent for every method. */
  methods: readonly string[] | undefined
  template: Template
}

export interface RouteMatch<T> {
  /** The routes whose rules all apply. */
  routes: readonly T[]
  /** The first route that fits the path as it is written. It is absent if some reading of the path has no route. */
  chosen: T | undefined
}

/**
 * Finds the routes whose handlers a request might reach. For each way to read the path, that is the first route that
 * fits it, and every route that fits only if letter case, escapes, a suffix or a final slash are overlooked.
 */
export function matchRoutes<T extends RouteKey>(
  all: readonly T[],
  method: string,
  path: string,
): RouteMatch<T> {
  // Routers run the handler of GET for HEAD.
  const judged = method === 'HEAD' ? 'GET' : method
  const routes = new Set<T>()
  const firsts = readingsOf(path).map((reading) => {
    const split = splitPath(reading)
    let first: T | undefined
    for (const route of all) {
      if (route.methods && !route.methods.includes(judged)) continue
      if (route.template.fits(split)) first ??= route
      else if (route.template.mayFit(split)) routes.add(route)
    }
    if (first) routes.add(first)
    return first
  })
  return { routes: [...routes], chosen: firsts.includes(undefined) ? undefined : firsts[0] }
}

/** Whether `earlier` takes every request that `later` is for, so that the rule of `later` would never apply. */
export function hides(earlier: RouteKey, later: RouteKey): boolean {
  const { methods } = earlier
  const takesMethods = !methods || (later.methods?.every((method) => methods.includes(method)) ?? false)
  return takesMethods && earlier.template.covers(later.template)
}
