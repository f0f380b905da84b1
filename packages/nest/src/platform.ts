// Nest runs on Express or on Fastify, and gives a guard the request and the response of either.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { describeRoute, type Exchange, fromNode, type Route, type Router } from '@trustlatch/core/extend'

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
      this.path = request.url.split('?', 1)[0] as string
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

export const nodeResponseOf = (response: PlatformResponse): ServerResponse =>
  'raw' in response ? response.raw : response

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
