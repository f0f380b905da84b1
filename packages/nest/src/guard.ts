import type { IncomingMessage, ServerResponse } from 'node:http'
import { type ExecutionContext, HttpException } from '@nestjs/common'
import type { HttpAdapterHost } from '@nestjs/core'
import type { GuardOptions } from '@trustlatch/core'
import { createGuard, createRouteGuard, fromNode, type Guard, type Outcome } from '@trustlatch/core/extend'
import { assertOption } from '@trustlatch/core/internal'
import { readRules } from './marks.js'
import { ADVICE, type PlatformRequest, type PlatformResponse, setHeaders, toExchange } from './platform.js'

/** The guards of one route, besides the module's. */
interface RouteGuards {
  isExempt: boolean
  guards: Guard[]
}

/** The requests that the module's guard has met. */
const met = new WeakSet<object>()

function assertHttp(context: ExecutionContext): void {
  assertOption(
    context.getType() === 'http',
    `AgentTrustModule guards HTTP controllers only, and ${context.getClass().name} serves ${context.getType()}. Guard it in another way, and mark it with @SkipTrust() alone`,
  )
}

/** Goes on whatever has a rule, so that a rule is never ignored because the module is missing. */
export const moduleCheck = {
  canActivate(context: ExecutionContext): boolean {
    assertHttp(context)
    assertOption(
      met.has(context.switchToHttp().getRequest()),
      '@RequireTrust has no verifier. Import AgentTrustModule.forRoot(options) in the root module',
    )
    return true
  },
}

/** Sets the refusal's headers, which an `HttpException` cannot carry, and gives the rest of it as one. */
function toException(reply: NonNullable<Outcome['response']>, response: PlatformResponse): HttpException {
  const { status, headers, body, problem } = reply
  const content = body !== '' && headers['content-type']?.includes('json') ? JSON.parse(body) : body
  setHeaders(response, headers, content)
  const exception = new HttpException(content, status, { cause: problem })
  if (problem) exception.message = problem.detail
  return exception
}

function toEndpointMiddleware(guard: Guard) {
  return (
    req: IncomingMessage & { originalUrl?: string },
    res: ServerResponse,
    next: (error?: unknown) => void,
  ): void => {
    const exchange = fromNode(req, res, { target: req.originalUrl, advice: ADVICE })
    if (!guard.answers(exchange)) {
      next()
      return
    }
    guard
      .run(exchange)
      .then(({ response }) =>
        response ? res.writeHead(response.status, response.headers).end(response.body) : next(),
      )
      .catch(next)
  }
}

/** The global guard of an app. */
export class AgentTrustGuard {
  readonly #base: Guard
  /** By controller and then by method, since two controllers may inherit one method. */
  readonly #routes = new WeakMap<object, WeakMap<object, RouteGuards>>()

  readonly #host: HttpAdapterHost

  constructor(options: GuardOptions<never>, host: HttpAdapterHost) {
    this.#base = createGuard(options)
    this.#host = host
  }

  /** Nest runs no guard where no route matches, so the verifier's own documents and endpoints need a middleware. */
  onModuleInit(): void {
    this.#host.httpAdapter?.use(toEndpointMiddleware(this.#base))
  }

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const { isExempt, guards } = this.#guardsOf(context)
    if (isExempt && context.getType() !== 'http') return true
    assertHttp(context)

    const http = context.switchToHttp()
    const request = http.getRequest<PlatformRequest>()
    const response = http.getResponse<PlatformResponse>()
    const exchange = toExchange(request, response)
    met.add(request)
    if (isExempt) this.#base.skip(exchange)
    for (const guard of isExempt ? guards : [this.#base, ...guards]) {
      const { response: reply, agent } = await guard.run(exchange)
      if (reply) throw toException(reply, response)
      if (agent) Object.assign(request, { agent })
    }
    return true
  }

  #guardsOf(context: ExecutionContext): RouteGuards {
    const [controller, handler] = [context.getClass(), context.getHandler()]
    const byHandler = this.#routes.get(controller) ?? new WeakMap<object, RouteGuards>()
    let route = byHandler.get(handler)
    if (!route) {
      const { isExempt, rules } = readRules(controller, handler)
      route = { isExempt, guards: rules.map((rule) => createRouteGuard(rule, this.#base)) }
      this.#routes.set(controller, byHandler.set(handler, route))
    }
    return route
  }
}
