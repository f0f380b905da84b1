// A whole adapter for Koa, written with public names only.
import { createGuard, createRouteGuard, fromNode } from 'trustlatch/extend'

// Both take Koa's `ctx`, because that is what this adapter gives the guard as `native`.
export { getAgent, getTrust } from 'trustlatch/extend'

function toMiddleware(guard) {
  return async function agentTrust(ctx, next) {
    const exchange = fromNode(ctx.req, ctx.res, {
      native: ctx,
      // A mount changes `ctx.url`, but the agent signed the target as it sent it.
      target: ctx.originalUrl,
      advice: 'Mount verifyAgentTrust before the body parser',
    })
    const { response, agent } = await guard.run(exchange)
    if (!response) {
      ctx.state.agent = agent
      return next()
    }
    ctx.status = response.status
    ctx.set(response.headers)
    ctx.body = response.body
  }
}

/** Verifies the calling agent and applies a rule. */
export function verifyAgentTrust(options = {}) {
  return toMiddleware(createGuard(options))
}

/** Adds a rule for the routes after it. */
export function requireTrust(rule = {}) {
  return toMiddleware(createRouteGuard(rule))
}
