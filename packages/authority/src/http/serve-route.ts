import { refuse } from '@trustlatch/core/extend'
import type { Context } from 'hono'
import { type Actor, SYSTEM } from '../db/storage.js'
import { publicJwk } from '../schemas/fields.js'
import { authenticateAgent, authenticateKey, checkSignature } from './authenticate.js'
import { readBody, toJson } from './body.js'
import { visitorOf } from './rate-limiter.js'
import { checkParams, downloadCsv, invoke, limitVisitor, type Route, validate } from './route.js'
import type { Services } from './services.js'

function queryOf(c: Context): Record<string, string> {
  if (Object.values(c.req.queries()).every((values) => values.length === 1)) return { ...c.req.query() }
  throw refuse('malformed_request', 'The query repeats a field.')
}

/** The name under which the caller's address is counted. */
export function visitorFrom({ settings }: Services, c: Context): string {
  return visitorOf(c.env?.incoming?.socket?.remoteAddress, c.req.header('x-forwarded-for'), settings.proxies)
}

/** Authenticates a request to the API, runs its operation and builds the response. */
export async function serveRoute(operation: Route, services: Services, c: Context): Promise<Response> {
  const { access, mediaType = 'application/json', maxAge, status = 200 } = operation
  const request = c.req.raw
  const visitor = visitorFrom(services, c)
  let actor: Actor = SYSTEM
  let signer: string | undefined
  if (access === 'owner' || access === 'admin') actor = await authenticateKey(services, request)
  limitVisitor(operation, services, visitor)
  const params: Record<string, string> = c.req.param()
  const bytes = await readBody(request)
  const body = toJson(bytes)
  if (access === 'agent') {
    actor = { role: 'agent', id: checkParams(params).id }
    signer = await authenticateAgent(services, request, bytes, actor.id)
  }
  if (access === 'newKey') {
    // No nonce is claimed: a code works only once, and a repeated application is the same application.
    validate(operation.body, body, 'body')
    const key = publicJwk.parse(body.publicJwk)
    await checkSignature(services, request, bytes, key)
    signer = JSON.stringify(key)
  }
  // Proxies and probes add queries of their own to public documents.
  const query = operation.query || operation.method !== 'GET' ? queryOf(c) : {}
  const caller = { services, actor, visitor }
  if (operation.csv && query.format === 'csv') return downloadCsv(operation, caller, { params, query })
  const reply = await invoke(operation, caller, { params, body, query, signer })
  if (!operation.reply) return new Response(null, { status: 204 })
  const cached = maxAge && {
    'cache-control': `public, max-age=${maxAge}`,
    'access-control-allow-origin': '*',
  }
  const headers = { 'content-type': mediaType, ...cached }
  return new Response(typeof reply === 'string' ? reply : JSON.stringify(reply), { status, headers })
}
