import type { Agent, GuardOptions, Locals, ResponseSummary, Rule, Trust } from '@trustlatch/core'
import * as core from '@trustlatch/core/extend'
import { assertOption, isObject, redirectReaders } from '@trustlatch/core/internal'

/** Wraps a route handler, which then runs only for a caller who meets the options' rule and this `rule` too. */
export type RouteGuard<Native extends Request = Request> = <
  Given extends Native = Native,
  Rest extends unknown[] = [],
>(
  handler: (request: Given, ...rest: Rest) => Response | Promise<Response>,
  rule?: Rule<Given>,
) => (request: Given, ...rest: Rest) => Promise<Response>

const ADVICE = 'Make guard() the outermost wrapper of the handler, or let the others read request.clone()'

/** `redirect()` and `notFound()` answer by throwing an error whose `digest` holds the status. */
const THROWN_STATUS = /^NEXT_(?:REDIRECT;.*|HTTP_ERROR_FALLBACK);(\d{3});?$/s

function summarizeThrown(error: unknown): ResponseSummary {
  const digest = (error as { digest?: unknown } | undefined)?.digest
  return { status: Number(THROWN_STATUS.exec(String(digest))?.[1] ?? 500), headers: new Headers() }
}

/** The requests that a wrapper is waiting to see the response of. */
const requestsAwaitingResponse = new WeakSet<Request>()

/** What `guard` has returned. Such a handler does nothing before its own guards have passed. */
const guardedHandlers = new WeakSet<object>()
/** The requests for which a handler of the app is at work, and may have paid. */
const requestsInHandler = new WeakSet<Request>()

/** Runs the handler, and settles the request before Next.js gets the response, after which its host may pause. */
async function respond(
  request: Request,
  finish: core.Outcome['finish'],
  handle: () => Response | Promise<Response>,
): Promise<Response> {
  // Where one guarded handler calls another, only the outer one knows the final response.
  if (requestsAwaitingResponse.has(request)) return handle()
  requestsAwaitingResponse.add(request)
  let final: ResponseSummary | undefined
  try {
    const response = await handle()
    // Next.js answers 500 for a handler that returns no response.
    final = typeof response?.status === 'number' ? response : summarizeThrown(undefined)
    return response
  } catch (error) {
    final = summarizeThrown(error)
    throw error
  } finally {
    requestsAwaitingResponse.delete(request)
    requestsInHandler.delete(request)
    await finish(request.signal.aborted ? undefined : final)
  }
}

/**
 * Makes the wrapper for an app's route handlers. Make it once, in a module of its own. `rebuiltQuery` is on, because
 * Next.js spells each query anew. A shared `verifier` must set that option itself.
 *
 * ```ts
 * const guard = createAgentTrust({ issuers: [{ issuer }], origin })
 * export const GET = guard((request) => Response.json({ id: getAgent(request).id }), { minTrust: 'L2' })
 * ```
 */
export function createAgentTrust<Native extends Request = Request>(
  options: GuardOptions<Native> = {},
): RouteGuard<Native> {
  assertOption(isObject(options), 'createAgentTrust takes an object of options')
  const base = core.createGuard<Native>(
    options.verifier ? options : { ...options, rebuiltQuery: options.rebuiltQuery ?? true },
  )
  return function guard(handler, rule) {
    assertOption(typeof handler === 'function', 'guard takes the handler first, and then the rule')
    const guards = rule === undefined ? [base] : [base, core.createRouteGuard(rule, base)]
    const guarded = async (...[request, ...rest]: Parameters<typeof handler>): Promise<Response> => {
      // A handler that calls another may ignore its refusal, which therefore must not return the first one's amount.
      const hasResponded = requestsInHandler.has(request)
      const exchange = Object.assign(core.fromFetch(request, { advice: ADVICE }), { hasResponded })
      // A rule's `amount` and the handler may both call `request.json()`.
      if (exchange.hasBody) redirectReaders(request, () => request.clone())
      let finish: core.Outcome['finish'] = async () => {}
      for (const next of guards) {
        const outcome = await next.run(exchange)
        if (outcome.response) return new Response(outcome.response.body || null, outcome.response)
        finish = outcome.finish
      }
      if (!guardedHandlers.has(handler)) requestsInHandler.add(request)
      return respond(request, finish, () => handler(request, ...rest))
    }
    guardedHandlers.add(guarded)
    return guarded
  }
}

/** The verified caller. Throws for an anonymous one. */
export function getAgent(request: Request): Agent {
  return core.getAgent(request)
}

/** What the guards and checks found out about this request. */
export function getLocals(request: Request): Locals {
  return core.getTrust(request).locals
}

/** What a handler can do about this request: apply a further rule, or say whether money moved. */
export function getTrust<Native extends Request>(request: Native): Trust<Native> {
  return core.getTrust(request)
}
