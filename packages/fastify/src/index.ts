import type { Agent, GuardOptions, Locals, Rule } from '@trustlatch/core'
import {
  agentOf,
  assertOption,
  checkStoreFor,
  createGuard,
  createInnerGuard,
  type Guard,
  hasNodeBody,
  isObject,
  localsOf,
  tapBody,
} from '@trustlatch/core/internal'
import type { FastifyPluginAsync, FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { runGuards, type StagedGuard, stage, visitOf } from './hook.js'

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

/** The rules whose `amount` waits for the parsed body. */
const deferred = new WeakMap<FastifyRequest, Guard[]>()

const routeGuards = new WeakMap<object, StagedGuard>()

function routeGuard(rule: unknown): StagedGuard | undefined {
  if (rule === undefined || rule === false) return undefined
  assertOption(isObject(rule), "config.agentTrust must be a rule, such as { minTrust: 'L2' }, or false")
  const staged = routeGuards.get(rule) ?? stage(createInnerGuard(rule))
  routeGuards.set(rule, staged)
  return staged
}

const plugin: FastifyPluginAsync<GuardOptions<FastifyRequest>> = async (app, options) => {
  assertOption(
    !('prefix' in options),
    'the plugin guards the scope that registers it, so it takes no prefix. Register it inside a plugin that has one',
  )
  const guard = createGuard(options)
  const { settings } = guard
  const { early, late } = stage(guard)
  if (!app.hasRequestDecorator('agent')) app.decorateRequest('agent', undefined)

  // Routes that were added before this plugin loaded are missed here, and are checked on their first request.
  app.addHook('onRoute', ({ config }) => {
    for (const rule of routeGuard(config?.agentTrust)?.early.rules ?? []) checkStoreFor(rule, settings)
  })

  app.addHook('onRequest', (request, reply, done) => {
    const { config, bodyLimit } = request.routeOptions
    const visit = visitOf(request, reply)
    // An earlier plugin with the same verifier has applied the route's rule already.
    const own = visit.settings === settings ? undefined : routeGuard(config.agentTrust)
    visit.settings = settings
    // A rule in a later hook may need the bytes that the parser is about to spend.
    if (hasNodeBody(request.raw)) tapBody(request.raw, settings.maxBodyBytes ?? bodyLimit)
    if (config.agentTrust === false) return done()
    if (late || own?.late) {
      const priced = [late, own?.late && { ...own.late, settings }].filter((guard) => guard !== undefined)
      deferred.set(request, [...(deferred.get(request) ?? []), ...priced])
    }
    runGuards(own ? [early, own.early] : [early], request, reply, done)
  })

  app.addHook('preHandler', (request, reply, done) => {
    const guards = deferred.get(request)
    if (!guards) return done()
    deferred.delete(request)
    const visit = visitOf(request, reply)
    const last = visit.settings
    // Where a plugin let a request by unseen, as a public operation or a preflight, there is nobody to charge.
    const due = guards.filter((guard) => guard.settings && visit.passOf(guard.settings).caller)
    runGuards(due, request, reply, (error) => {
      // A `requireTrust` belongs to the last plugin, which need not be the last with an amount.
      visit.settings = last
      done(error)
    })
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

/** A `preHandler` that adds a rule, decided by the plugin's verifier. */
export function requireTrust(
  rule: Rule<FastifyRequest> = {},
): (request: object, reply: object, done: HookHandlerDoneFunction) => void {
  const guards = [createInnerGuard(rule)]
  // Typed loosely, so that Fastify infers a route's generics from its handler and not from this hook.
  return function agentTrust(request, reply, done) {
    runGuards(guards, request as FastifyRequest, reply as FastifyReply, done)
  }
}

/** The verified caller. Throws for an anonymous one. */
export function getAgent(request: Pick<FastifyRequest, 'id' | 'agent'>): Agent {
  return agentOf(request)
}

/** What the guards and checks found out about this request. */
export function getLocals(request: Pick<FastifyRequest, 'id' | 'agent'>): Locals {
  return localsOf(request)
}
