import {
  describeRoute,
  type Exchange,
  fromNode,
  type Outcome,
  type Route,
  type Router,
} from '@trustlatch/core/extend'
import { pathOf } from '@trustlatch/core/internal'
import type { FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'

const ADVICE = 'Register verifyAgentTrust before any hook that reads the body'

/** Fastify chooses the route before any hook runs. */
class FastifyRouter implements Router {
  readonly isLenient = true
  readonly method: string
  readonly #request: FastifyRequest

  constructor(request: FastifyRequest) {
    this.method = request.method
    this.#request = request
  }

  get path(): string {
    return pathOf(this.#request.url)
  }

  get chosenPattern(): string | undefined {
    return this.#request.routeOptions.url
  }

  routes(): Route[] {
    return this.chosenPattern === undefined ? [] : [describeRoute(this.chosenPattern)]
  }

  pattern(): string | undefined {
    return this.chosenPattern
  }
}

/** Fastify builds `routeOptions` anew each time that it is read, so a caller that has it passes it on. */
export function toExchange(
  request: FastifyRequest,
  reply: FastifyReply,
  route = request.routeOptions,
): Exchange {
  return fromNode(request.raw, reply.raw, {
    native: request,
    target: request.originalUrl,
    router: new FastifyRouter(request),
    bodyLimit: route.bodyLimit,
    advice: ADVICE,
  })
}

/** One guard, or what is left of one. */
export type Step = () => Promise<Outcome>

/**
 * Takes the request through `steps`, and calls `done` only if all pass. With a callback, and not a promise, there
 * is no way for Fastify to go on to the handler while a refusal is still being sent.
 */
export function runSteps(
  [step, ...rest]: readonly Step[],
  request: FastifyRequest,
  reply: FastifyReply,
  done: HookHandlerDoneFunction,
): void {
  if (!step) {
    done()
    return
  }
  step()
    .then(({ response, agent }) => {
      if (response) {
        // A buffer passes no serializer, so a route's response schema cannot strip the refusal.
        if (!reply.sent)
          reply.code(response.status).headers(response.headers).send(Buffer.from(response.body))
        return
      }
      if (agent) request.agent = agent
      runSteps(rest, request, reply, done)
    })
    .catch(done)
}
