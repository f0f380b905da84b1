import { describeError, Refusal, refuse } from '@trustlatch/core/internal'
import { type Context, Hono } from 'hono'
import { etag } from 'hono/etag'
import { PAGES } from '../console/pages.js'
import { servePage } from '../console/serve.js'
import { type Actor, type Services, SYSTEM } from '../context.js'
import { fail, problemResponse } from '../problem.js'
import { ROUTES } from '../routes/index.js'
import { authenticateAgent, authenticateKey, checkSignature } from './authenticate.js'
import { readBody, toJson } from './body.js'
import { publicJwk } from './fields.js'
import { visitorOf } from './rate-limiter.js'
import { checkParams, invoke, type Route, validate } from './route.js'

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
}

function queryOf(c: Context): Record<string, string> {
  if (Object.values(c.req.queries()).every((values) => values.length === 1)) return { ...c.req.query() }
  throw refuse('malformed_request', 'The query repeats a field.')
}

async function serve(operation: Route, services: Services, c: Context): Promise<Response> {
  const { access, mediaType = 'application/json', maxAge, status = 200 } = operation
  const { settings, limiter } = services
  const request = c.req.raw
  let actor: Actor = SYSTEM
  let signer: string | undefined
  if (access === 'owner' || access === 'admin') actor = await authenticateKey(services, request)
  if (access === 'directory') {
    const peer = c.env?.incoming?.socket?.remoteAddress
    limiter.take(visitorOf(peer, c.req.header('x-forwarded-for'), settings.proxies), settings.rateLimit)
  }
  const params: Record<string, string> = c.req.param()
  const bytes = await readBody(request)
  const body = toJson(bytes)
  if (access === 'agent') {
    actor = { role: 'agent', id: checkParams(params).id }
    signer = await authenticateAgent(services, request, bytes, actor.id)
  }
  if (access === 'newKey') {
    // No nonce is claimed: the code that the signature covers works only once.
    validate(operation.body, body, 'body')
    await checkSignature(services, request, bytes, publicJwk.parse(body.publicJwk))
  }
  // Proxies and probes add queries of their own to public documents.
  const query = operation.query || operation.method !== 'GET' ? queryOf(c) : {}
  const reply = await invoke(operation, { services, actor }, { params, body, query, signer })
  if (!operation.reply) return new Response(null, { status: 204 })
  const cached = maxAge && {
    'cache-control': `public, max-age=${maxAge}`,
    'access-control-allow-origin': '*',
  }
  const headers = { 'content-type': mediaType, ...cached }
  return new Response(typeof reply === 'string' ? reply : JSON.stringify(reply), { status, headers })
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
  for (const operation of Object.values<Route>(ROUTES)) {
    const scheme = operation.access === 'agent' || operation.access === 'newKey' ? 'AgentTrust' : 'Bearer'
    mount(operation, (c) =>
      serve(operation, services, c).catch((error) => problemResponse(toRefusal(error, c), scheme)),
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
  app.notFound(() =>
    problemResponse(fail('not_found', 'There is no such route. They are listed in /openapi.json.')),
  )
  app.onError((error, c) => problemResponse(toRefusal(error, c)))
  return app
}
