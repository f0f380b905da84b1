import type { Agent, GuardOptions, Locals, Rule } from '@trustlatch/core'
import {
  agentOf,
  attachVisit,
  chooseVerifier,
  closeVisit,
  createGuard,
  createInnerGuard,
  decide,
  findVisit,
  type Guard,
  localsOf,
  Visit,
  watchResponse,
} from '@trustlatch/core/internal'
import type { Context, Env, MiddlewareHandler, Next } from 'hono'
import { HonoIncoming, nodeBindings } from './incoming.js'

declare module 'hono' {
  interface ContextVariableMap {
    /** The verified caller, if there is one. `getAgent(c)` gives it without the `undefined`. */
    agent: Agent | undefined
  }
}

/** Lets work outlive the response on runtimes that would otherwise cancel it. */
function keepAlive(c: Context, work: Promise<void> | undefined): void {
  try {
    if (work) c.executionCtx.waitUntil(work)
  } catch {
    // Hono throws where there is no execution context, and there the work simply goes on.
  }
}

function toMiddleware(guardFor: (c: Context) => Guard): MiddlewareHandler {
  return async function agentTrust(c: Context, next: Next) {
    const guard = guardFor(c)
    const earlier = findVisit(c)
    const visit = earlier ?? attachVisit(c, new Visit(new HonoIncoming(c)))
    const answer = await decide(visit, chooseVerifier(visit, guard), guard)
    if (answer) {
      keepAlive(c, answer.pending)
      return c.body(answer.body, answer.status as 400, answer.headers)
    }
    if (visit.agent) c.set('agent', visit.agent)

    const node = nodeBindings(c)
    if (node) watchResponse(visit, node.outgoing)
    if (node || earlier) return next()
    // Only the outermost guard sees the final response.
    let response = { status: 500, headers: new Headers() }
    try {
      await next()
      response = c.res
    } finally {
      if (visit.awaitsResponse)
        keepAlive(c, closeVisit(visit, c.req.raw.signal.aborted ? undefined : response))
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
    const guard = createGuard(options)
    return toMiddleware(() => guard)
  }
  let guard: Guard | undefined
  return toMiddleware((c) => {
    guard ??= createGuard(options(c))
    return guard
  })
}

/** Adds a rule, decided by the verifier of the `verifyAgentTrust` before it. */
export function requireTrust<E extends Env = Env>(rule: Rule<Context<E>> = {}): MiddlewareHandler {
  const guard = createInnerGuard(rule)
  return toMiddleware(() => guard)
}

/** The verified caller. Throws for an anonymous one. */
export function getAgent(c: Context): Agent {
  return agentOf(c)
}

/** What the guards and checks found out about this request. */
export function getLocals(c: Context): Locals {
  return localsOf(c)
}
