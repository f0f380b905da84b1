import type { Agent, GuardOptions, Locals, Rule, Trust } from '@trustlatch/core'
import * as core from '@trustlatch/core/extend'
import type { Context, Env, MiddlewareHandler, Next } from 'hono'
import { HonoExchange } from './exchange.js'

declare module 'hono' {
  interface ContextVariableMap {
    /** The verified caller, if there is one. `getAgent(c)` gives it without the `undefined`. */
    agent: Agent | undefined
  }
}

/** The requests that a guard is waiting to see the response of. */
const awaited = new WeakSet<Context>()

function toMiddleware(guardFor: (c: Context) => core.Guard): MiddlewareHandler {
  return async function agentTrust(c: Context, next: Next) {
    const exchange = new HonoExchange(c)
    const { response, agent, finish } = await guardFor(c).run(exchange)
    if (response) return c.body(response.body || (null as never), response.status as 400, response.headers)
    if (agent) c.set('agent', agent)

    // On Node the guard watches the response itself. Elsewhere, only the outermost guard sees the final one.
    if (exchange.isOnNode || awaited.has(c)) return next()
    awaited.add(c)
    let final = { status: 500, headers: new Headers() }
    try {
      await next()
      final = c.res
    } finally {
      awaited.delete(c)
      await exchange.keepAlive(finish(c.req.raw.signal.aborted ? undefined : final))
    }
  }
}

/**
 * Verifies the calling agent and applies a rule. Options that need `c.env` may be a function, which is called
 * once, on the first request.
 *
 * ```ts
 * app.use(verifyAgentTrust({ issuers: [{ issuer }], origin, minTrust: 'L1' }))
 * ```
 */
export function verifyAgentTrust<E extends Env = Env>(
  options: GuardOptions<Context<E>> | ((c: Context<E>) => GuardOptions<Context<E>>) = {},
): MiddlewareHandler {
  if (typeof options !== 'function') {
    const guard = core.createGuard(options)
    return toMiddleware(() => guard)
  }
  let guard: core.Guard | undefined
  return toMiddleware((c) => {
    guard ??= core.createGuard(options(c))
    return guard
  })
}

/** Adds a rule, decided by the last enforcing `verifyAgentTrust` before it, or else by the last observing one. */
export function requireTrust<E extends Env = Env>(rule: Rule<Context<E>> = {}): MiddlewareHandler {
  const guard = core.createRouteGuard(rule)
  return toMiddleware(() => guard)
}

/** The verified caller. Throws for an anonymous one. */
export function getAgent(c: Context): Agent {
  return core.getAgent(c)
}

/** What the guards and checks found out about this request. */
export function getLocals(c: Context): Locals {
  return core.getTrust(c).locals
}

/** What a handler can do about this request: apply a further rule, or say whether money moved. */
export function getTrust<E extends Env = Env>(c: Context<E>): Trust<Context<E>> {
  return core.getTrust(c)
}
