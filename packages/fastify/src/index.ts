import type { Agent, GuardOptions, Locals, Rule, Trust } from '@trustlatch/core'
import * as core from '@trustlatch/core/extend'
import { assertOption, isObject } from '@trustlatch/core/internal'
import type { FastifyPluginAsync, FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { runSteps, type Step, toExchange } from './hook.js'

declare module 'fastify' {
  interface FastifyRequest {
    /** The verified caller, if there is one. `getAgent(request)` gives it without the `undefined`. */
    agent?: Agent
  }

  interface FastifyContextConfig {
    /** A further rule for this route, or `false` to exempt it from the plugin's. */
    agentTrust?: Rule<FastifyRequest> | false
  }
}

/** What is left of a request's guards until its body is parsed. */
const deferred = new WeakMap<FastifyRequest, Step[]>()
/** The shared verifier under which a request has met its route's rule. */
const judgedBy = new WeakMap<FastifyRequest, unknown>()

const plugin: FastifyPluginAsync<GuardOptions<FastifyRequest>> = async (app, options) => {
  assertOption(
    !('prefix' in options),
    'the plugin guards the scope that registers it, so it takes no prefix. Register it inside a plugin that has one',
  )
  const guard = core.createGuard(options)
  const { verifier } = options
  const routeGuards = new WeakMap<object, core.Guard>()
  if (!app.hasRequestDecorator('agent')) app.decorateRequest('agent', undefined)

  function routeGuard(rule: unknown): core.Guard | undefined {
    if (rule === undefined || rule === false) return undefined
    assertOption(isObject(rule), "config.agentTrust must be a rule, such as { minTrust: 'L2' }, or false")
    if (!routeGuards.has(rule)) routeGuards.set(rule, core.createRouteGuard(rule, guard))
    return routeGuards.get(rule)
  }

  // Routes that were added before this plugin loaded are missed here, and are checked on their first request.
  app.addHook('onRoute', ({ config }) => void routeGuard(config?.agentTrust))

  app.addHook('onRequest', (request, reply, done) => {
    const route = request.routeOptions
    const rule = route.config.agentTrust
    const exchange = toExchange(request, reply, route)
    if (rule === false) {
      guard.skip(exchange)
      return done()
    }
    // An earlier plugin with the same verifier has applied the route's rule already.
    const own = verifier && judgedBy.get(request) === verifier ? undefined : routeGuard(rule)
    if (own && verifier) judgedBy.set(request, verifier)
    const toStep = (next: core.Guard) => async (): Promise<core.Outcome> => {
      const outcome = await next.run(exchange, { deferAmounts: true })
      if (outcome.resume) deferred.set(request, [...(deferred.get(request) ?? []), outcome.resume])
      return outcome
    }
    runSteps((own ? [guard, own] : [guard]).map(toStep), request, reply, done)
  })

  app.addHook('preHandler', (request, reply, done) => {
    const steps = deferred.get(request)
    if (!steps) return done()
    deferred.delete(request)
    runSteps(steps, request, reply, done)
  })
}

/**
 * Verifies the calling agent and applies a rule, for every route of the scope that registers it. A route adds a
 * rule with `config: { agentTrust: rule }`, or is exempted with `false`.
 *
 * ```ts
 * await app.register(verifyAgentTrust, { issuers: [{ issuer }], origin, minTrust: 'L1' })
 * ```
 */
export const verifyAgentTrust: FastifyPluginAsync<GuardOptions<FastifyRequest>> = fastifyPlugin(plugin, {
  name: 'trustlatch',
  fastify: '5.x',
})

/** A `preHandler` that adds a rule, decided by the last enforcing plugin, or else by the last observing one. */
export function requireTrust(
  rule: Rule<FastifyRequest> = {},
): (request: object, reply: object, done: HookHandlerDoneFunction) => void {
  const guard = core.createRouteGuard(rule)
  // Typed loosely, so that Fastify infers a route's generics from its handler and not from this hook.
  return function agentTrust(anyRequest, anyReply, done) {
    const [request, reply] = [anyRequest as FastifyRequest, anyReply as FastifyReply]
    runSteps([() => guard.run(toExchange(request, reply))], request, reply, done)
  }
}

/** The verified caller. Throws for an anonymous one. */
export function getAgent(request: Pick<FastifyRequest, 'id' | 'agent'>): Agent {
  return core.getAgent(request)
}

/** What the guards and checks found out about this request. */
export function getLocals(request: Pick<FastifyRequest, 'id' | 'agent'>): Locals {
  return core.getTrust(request).locals
}

/** What a handler can do about this request: apply a further rule, or say whether money moved. */
export function getTrust(request: Pick<FastifyRequest, 'id' | 'agent'>): Trust<FastifyRequest> {
  return core.getTrust(request as FastifyRequest)
}
