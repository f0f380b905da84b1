import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Agent, GuardOptions, Locals, Rule, Trust } from '@trustlatch/core'
import * as core from '@trustlatch/core/extend'
import { assertOption, checkKeys, DEFAULT_MAX_BODY_BYTES, isCount } from '@trustlatch/core/internal'
import type { Request } from 'express'
import { ExpressRouter } from './router.js'

declare global {
  namespace Express {
    interface Request {
      /** The verified caller, if there is one. `getAgent(req)` gives it without the `undefined`. */
      agent?: Agent
    }
  }
}

/** Typed on Node's own request, so that Express still infers the parameters of the handlers after it. */
export type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void

const ADVICE =
  "Mount the guard before the body parser, or app.use(keepBody()) from 'trustlatch/express' first. " +
  'If the app comes with a parser, as that of createMcpExpressApp() does, mount it in an outer app after keepBody(). ' +
  'On Vercel, export the app itself'

function toMiddleware(guard: core.Guard): Middleware {
  return function agentTrust(message, res, next) {
    // The `method-override` package keeps the method that arrived in `originalMethod`.
    const req = message as Request & { originalMethod?: string }
    const exchange = core.fromNode(req, res, {
      method: req.originalMethod,
      target: req.originalUrl,
      router: new ExpressRouter(message),
      advice: ADVICE,
    })
    guard
      .run(exchange)
      .then(({ response, agent }) => {
        if (!response) {
          if (agent) req.agent = agent
          next()
        } else if (!res.headersSent) {
          const { status, headers, body } = response
          // Middleware that holds the response back, as x402's does, reads this to learn that it must not charge.
          res.statusCode = status
          res.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) }).end(body)
        }
      })
      .catch(next)
  }
}

/**
 * Verifies the calling agent and applies a rule, for a whole app, a router or one route.
 *
 * ```ts
 * app.use(verifyAgentTrust({ issuers: [{ issuer }], origin, minTrust: 'L1' }))
 * ```
 */
export function verifyAgentTrust(options: GuardOptions<Request> = {}): Middleware {
  return toMiddleware(core.createGuard(options))
}

/** Adds a rule, decided by the last enforcing `verifyAgentTrust` before it, or else by the last observing one. */
export function requireTrust(rule: Rule<Request> = {}): Middleware {
  return toMiddleware(core.createRouteGuard(rule))
}

/** The verified caller. Throws for an anonymous one. */
export function getAgent(req: IncomingMessage): Agent {
  return core.getAgent(req)
}

/** What the guards and checks found out about this request. */
export function getLocals(req: IncomingMessage): Locals {
  return core.getTrust(req).locals
}

/** What a handler can do about this request: apply a further rule, or say whether money moved. */
export function getTrust(req: IncomingMessage): Trust<Request> {
  return core.getTrust(req as Request)
}

/** Keeps the bytes of a body for guards that run after a parser. Mount it first. The default size is 1 MiB. */
export function keepBody(options: { maxBodyBytes?: number } = {}): Middleware {
  checkKeys(options, ['maxBodyBytes'], 'the options of keepBody')
  const { maxBodyBytes = DEFAULT_MAX_BODY_BYTES } = options
  assertOption(isCount(maxBodyBytes), 'maxBodyBytes must be a whole number of bytes')
  return function keepBody(req, res, next) {
    core.fromNode(req, res).keepBody?.(maxBodyBytes)
    next()
  }
}
