import { Refusal } from '@trustlatch/core/extend'
import { describeError } from '@trustlatch/core/internal'
import { type Context, Hono } from 'hono'
import { etag } from 'hono/etag'
import { isPagePath, missingPage } from './console/pages/access.js'
import { PAGES } from './console/pages/index.js'
import { servePage } from './console/serve.js'
import { withDescription } from './http/openapi.js'
import type { Route } from './http/route.js'
import { serveRoute } from './http/serve-route.js'
import type { Services } from './http/services.js'
import { fail, problemResponse } from './lib/problem.js'
import { ROUTES } from './routes/index.js'

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
}

export function createApp(services: Services): Hono {
  const { log } = services
  const app = new Hono()
  const methods = new Map<string, string[]>()
  const codes = new WeakMap<Context, string>()

  function toRefusal(error: unknown, c: Context): Refusal {
    const isRefusal = error instanceof Refusal
    if (!isRefusal) log('error', 'request failed', { error: describeError(error) })
    const refusal = isRefusal
      ? error
      : fail('unavailable', 'The authority could not complete this request. Try again shortly.')
    codes.set(c, refusal.code)
    return refusal
  }

  app.use(async (c, next) => {
    const started = performance.now()
    await next()
    for (const [name, value] of Object.entries(HEADERS)) {
      if (!c.res.headers.has(name)) c.res.headers.set(name, value)
    }
    // The route's pattern is logged and not the path, into which a caller may have pasted a secret.
    const fields = { method: c.req.method, route: c.req.routePath, status: c.res.status, code: codes.get(c) }
    log('info', 'request', { ...fields, durationMs: Math.round(performance.now() - started) })
  })

  function mount(
    { method, path }: Pick<Route, 'method' | 'path'>,
    handler: (c: Context) => Promise<Response>,
  ): void {
    const pattern = path.replace(/\{(\w+)\}/g, ':$1')
    methods.set(pattern, [...(methods.get(pattern) ?? []), method])
    app.on(method, pattern, handler)
  }

  app.use(
    '/.well-known/*',
    etag({ retainedHeaders: ['cache-control', 'etag', 'access-control-allow-origin'] }),
  )
  for (const operation of Object.values(withDescription(ROUTES, PAGES))) {
    const scheme = operation.access === 'agent' || operation.access === 'newKey' ? 'AgentTrust' : 'Bearer'
    mount(operation, (c) =>
      serveRoute(operation, services, c).catch((error) => problemResponse(toRefusal(error, c), scheme)),
    )
  }
  for (const page of PAGES) mount(page, (c) => servePage(page, services, c, toRefusal))
  for (const [pattern, allowed] of methods) {
    app.all(pattern, () => {
      const response = problemResponse(fail('method_not_allowed', `This path takes ${allowed.join(', ')}.`))
      response.headers.set('allow', allowed.join(', '))
      return response
    })
  }
  app.notFound((c) =>
    isPagePath(c.req.path)
      ? servePage(missingPage, services, c, toRefusal)
      : problemResponse(fail('not_found', 'There is no such route. They are listed in /openapi.json.')),
  )
  app.onError((error, c) => problemResponse(toRefusal(error, c)))
  return app
}
