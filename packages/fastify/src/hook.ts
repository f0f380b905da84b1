import {
  attachVisit,
  chooseVerifier,
  decide,
  findVisit,
  type Guard,
  NodeIncoming,
  Visit,
  watchResponse,
} from '@trustlatch/core/internal'
import type { FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'

const ADVICE = 'Register verifyAgentTrust before any hook that reads the body'

class FastifyIncoming extends NodeIncoming {
  get bodyLimit(): number {
    return (this.native as FastifyRequest).routeOptions.bodyLimit
  }
}

export function visitOf(request: FastifyRequest, reply: FastifyReply): Visit {
  const known = findVisit(request)
  if (known) return known
  const incoming = new FastifyIncoming({
    framework: 'fastify',
    native: request,
    request: request.raw,
    response: reply.raw,
    target: request.originalUrl,
    advice: ADVICE,
  })
  return attachVisit(request, new Visit(incoming))
}

/**
 * Takes the request through `guards`, and calls `done` only if all pass. With a callback, and not a promise, there
 * is no way for Fastify to go on to the handler while a refusal is still being sent.
 */
export function runGuards(
  guards: readonly Guard[],
  request: FastifyRequest,
  reply: FastifyReply,
  done: HookHandlerDoneFunction,
): void {
  const [guard, ...rest] = guards
  if (!guard) {
    done()
    return
  }
  const visit = visitOf(request, reply)
  decide(visit, chooseVerifier(visit, guard), guard)
    .then((answer) => {
      if (answer) {
        // A buffer passes no serializer, so a route's response schema cannot strip the refusal.
        reply.code(answer.status).headers(answer.headers).send(Buffer.from(answer.body))
        return
      }
      if (visit.agent) request.agent = visit.agent
      watchResponse(visit, reply.raw)
      runGuards(rest, request, reply, done)
    })
    .catch(done)
}

/** A guard in two parts: what can be decided before the body is parsed, and its `amount`, which cannot. */
export interface StagedGuard {
  early: Guard
  late: Guard | undefined
}

export function stage(guard: Guard): StagedGuard {
  const priced = guard.rules.filter((rule) => rule.amount)
  if (priced.length === 0) return { early: guard, late: undefined }
  return {
    early: { ...guard, rules: guard.rules.map((rule) => ({ ...rule, amount: undefined })) },
    late: {
      ...guard,
      entry: false,
      rules: priced.map((rule) => ({ ...rule, checks: [], limits: undefined, optional: true })),
    },
  }
}
