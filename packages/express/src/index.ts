import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Agent, GuardOptions, Locals, Rule } from '@trustlatch/core'
import {
  agentOf,
  assertOption,
  attachVisit,
  checkKeys,
  chooseVerifier,
  createGuard,
  createInnerGuard,
  DEFAULT_MAX_BODY_BYTES,
  decide,
  findVisit,
  type Guard,
  hasNodeBody,
  isCount,
  localsOf,
  NodeIncoming,
  tapBody,
  Visit,
  watchResponse,
} from '@trustlatch/core/internal'
import type { Request } from 'express'

declare global {
  namespace Express {
    interface Request {
      /** The verified caller, if there is one. `getAgent(req)` gives it without the `undefined`. */
      agent?: Agent
    }
  }
}

/** Typed on Node's own request, so that Express still infers the parameters of the handlers after it. */
type Middleware = (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void

const ADVICE =
  "Mount the guard before the body parser, or app.use(keepBody()) from 'trustlatch/express' first"

function beginVisit(req: Request, response: ServerResponse): Visit {
  const target = req.originalUrl ?? req.url
  const incoming = new NodeIncoming({
    framework: 'express',
    native: req,
    request: req,
    response,
    target,
    advice: ADVICE,
  })
  return attachVisit(req, new Visit(incoming))
}

function toMiddleware(guard: Guard): Middleware {
  return function agentTrust(message, res, next) {
    const req = message as Request
    const visit = findVisit(req) ?? beginVisit(req, res)
    decide(visit, chooseVerifier(visit, guard), guard)
      .then((answer) => {
        if (answer) {
          const length = Buffer.byteLength(answer.body)
          if (!res.headersSent)
            res.writeHead(answer.status, { ...answer.headers, 'content-length': length }).end(answer.body)
          return
        }
        if (visit.agent) req.agent = visit.agent
        watchResponse(visit, res)
        next()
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
  return toMiddleware(createGuard(options))
}

/** Adds a rule, decided by the verifier of the `verifyAgentTrust` before it. */
export function requireTrust(rule: Rule<Request> = {}): Middleware {
  return toMiddleware(createInnerGuard(rule))
}

/** The verified caller. Throws for an anonymous one. */
export function getAgent(req: IncomingMessage): Agent {
  return agentOf(req)
}

/** What the guards and checks found out about this request. */
export function getLocals(req: IncomingMessage): Locals {
  return localsOf(req)
}

/** Keeps the bytes of a body for guards that run after a parser. Mount it first. The default size is 1 MiB. */
export function keepBody(options: { maxBodyBytes?: number } = {}): Middleware {
  checkKeys(options, ['maxBodyBytes'], 'the options of keepBody')
  const { maxBodyBytes = DEFAULT_MAX_BODY_BYTES } = options
  assertOption(isCount(maxBodyBytes), 'maxBodyBytes must be a whole number of bytes')
  return function keepBody(req, _res, next) {
    if (hasNodeBody(req)) tapBody(req, maxBodyBytes)
    next()
  }
}
