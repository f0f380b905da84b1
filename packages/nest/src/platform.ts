// Nest runs on Express or on Fastify, and gives a guard the request and the response of either.

import type { IncomingMessage, ServerResponse } from 'node:http'
import { describeRoute, type Exchange, fromNode, type Route, type Router } from '@trustlatch/core/extend'
import { pathOf } from '@trustlatch/core/internal'

export const ADVICE =
  'Create the app with NestFactory.create(AppModule, { rawBody: true }). ' +
  'Add any other parser with app.useBodyParser(), and leave a multipart body to an interceptor or the handler'

interface ExpressRequest extends IncomingMessage {
  originalUrl: string
  /** The `method-override` package keeps the method that arrived here. */
  originalMethod?: string
  baseUrl: string
  path: string
  route?: { path: unknown }
}

interface FastifyRequest {
  raw: IncomingMessage
  method: string
  url: string
  originalUrl: string
  rawBody?: unknown
  routeOptions: { url?: string; bodyLimit: number }
}

export type PlatformRequest = ExpressRequest | FastifyRequest

export type PlatformResponse = (ServerResponse | { raw: ServerResponse }) & {
  header(name: string, value: string): unknown
  /** Only Express has this. */
  json?(body: unknown): unknown
}

/** Both platforms have chosen the route by the time that Nest runs a guard. */
class ChosenRouter implements Router {
  readonly method: string
  readonly path: string
  readonly chosenPattern: string | undefined
  readonly ignoresCase: boolean
  readonly isLenient: boolean

  constructor(request: PlatformRequest) {
    this.method = request.method ?? 'GET'
    this.isLenient = 'raw' in request
    this.ignoresCase = !this.isLenient
    if ('raw' in request) {
      this.path = pathOf(request.url)
      this.chosenPattern = request.routeOptions.url
    } else {
      const { baseUrl, path, route } = request
      this.path = baseUrl + path
      this.chosenPattern = typeof route?.path === 'string' ? baseUrl + route.path : undefined
    }
  }

  routes(): Route[] {
    return [describeRoute(this.chosenPattern)]
  }

  pattern(): string | undefined {
    return this.chosenPattern
  }
}

const nodeResponseOf = (response: PlatformResponse): ServerResponse =>
  'raw' in response ? response.raw : response

/** Sets the headers that go with `body`, which Nest or a filter is about to send. */
export function setHeaders(response: PlatformResponse, headers: Record<string, string>, body: unknown): void {
  if (nodeResponseOf(response).headersSent) return
  const { 'content-type': type, ...others } = headers
  for (const [name, value] of Object.entries(others)) response.header(name, value)
  if (type === undefined) return
  const { json } = response
  if (!json) {
    response.header('content-type', type)
    return
  }
  // On Express, Nest 11 replaces an error's `application/problem+json` and logs a warning. So it is set after Nest looks.
  response.json = (sent) => {
    if (sent === body) response.header('content-type', type)
    return json.call(response, sent)
  }
}

export function toExchange(request: PlatformRequest, response: PlatformResponse): Exchange {
  const options = {
    native: request,
    target: request.originalUrl,
    router: new ChosenRouter(request),
    advice: ADVICE,
  }
  if (!('raw' in request)) {
    return fromNode(request, nodeResponseOf(response), { ...options, method: request.originalMethod })
  }
  const { raw, rawBody, routeOptions } = request
  return fromNode(raw, nodeResponseOf(response), { ...options, rawBody, bodyLimit: routeOptions.bodyLimit })
}
