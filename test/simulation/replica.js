// One process of the API: a real verifier and real guards, behind an adapter that has no socket.
import { createVerifier } from 'trustlatch'
import { createGuard, createRouteGuard, defineFormat, getTrust } from 'trustlatch/extend'
import { DAY_MS, FEE } from './scenario.js'

export const ISSUER = 'simulation'

const NO_HEADERS = new Headers()

/** It takes the caller from the plan. Signatures are tested elsewhere, and their thread pool knows no virtual time. */
export function createFormat({ callers, start }, clock) {
  const expiresAt = (start + 10 * DAY_MS) / 1000
  const toCredential = ({ links, person }) => ({
    issuer: ISSUER,
    links: links.map((link) => ({ ...link, tokenId: link.id, expiresAt })),
    onBehalfOf: person && { id: person },
    trustLevel: 'L3',
    scopes: [],
    claims: {},
  })
  const credentials = new Map(callers.map((caller) => [caller, toCredential(caller)]))
  const read = ({ native }) => ({
    credential: credentials.get(native.caller),
    proof: {
      kind: 'proved',
      strength: 'signature',
      covered: ['idempotency-key'],
      nonce: { key: native.name, freshUntil: clock.now() + 60_000 },
    },
    recheck() {},
  })
  return defineFormat({ name: 'simulation', open: () => ({ detect: () => true, read }) })
}

function toRule({ amount, limits }, position, { isIdempotent }) {
  const checks = [
    ({ request }) => (request.native.refusedAtGuard === position ? { detail: 'No.' } : undefined),
  ]
  if (!amount) return { limits, checks }
  return {
    limits,
    checks,
    amount: (request) => ({ value: amount === 'fee' ? FEE : request.value, currency: 'USD' }),
    idempotentHandler: isIdempotent,
    ...(amount === 'price' && { approvalDetails: ({ payee }) => ({ payee }) }),
  }
}

/** `end(status)` ends the response, and `end()` hangs up. Only the first call counts. */
function toExchange(request, clock, onEnded) {
  const listeners = []
  let response
  const exchange = {
    native: request,
    method: 'POST',
    target: request.route.path,
    host: 'api.example.com',
    headers: { get: (name) => (name === 'idempotency-key' ? (request.key ?? null) : null) },
    hasBody: true,
    readBody: async () => Buffer.from(`value=${request.value}`),
    onEnd: (listener) => (request.endedAt === undefined ? listeners.push(listener) : listener(response)),
  }
  function end(status) {
    if (request.endedAt !== undefined) return
    Object.assign(request, { endedAt: clock.now(), status })
    response = status && { status, headers: NO_HEADERS }
    for (const listener of listeners) listener(response)
    onEnded?.()
  }
  return { exchange, end }
}

/** `serve(request, onEnded)` notes on the request all that the app can see of its fate. */
export function createReplica({ clock, format, handle, trace }, routes, store, decisions) {
  const verifier = createVerifier({
    origin: 'https://api.example.com',
    formats: [format],
    store,
    now: clock.now,
    onDecision: (decision) => decisions.push(decision),
  })
  const toGuard = (rule, position) =>
    position === 0 ? createGuard({ verifier, ...rule }) : createRouteGuard(rule)
  const guardsByRoute = new Map(
    routes.map((route) => [
      route,
      route.guards.map((guard, position) => toGuard(toRule(guard, position, route), position)),
    ]),
  )

  async function serve(request, onEnded) {
    const { exchange, end } = toExchange(request, clock, onEnded)
    request.startedAt = clock.now()
    if (request.hangsUpAfter !== undefined) clock.schedule(() => end(), request.hangsUpAfter)
    for (const [position, guard] of guardsByRoute.get(request.route).entries()) {
      if (position > 0) await clock.sleep(request.pauses[position])
      const { response } = await guard.run(exchange)
      request.locals = getTrust(request).locals
      trace?.(`${request.name} at guard ${position}`, response?.problem ?? 'passed')
      if (!response) continue
      Object.assign(request, { problem: response.problem, refusedAt: clock.now() })
      return end(response.status)
    }
    const { spendId, approval } = request.locals
    Object.assign(request, { admittedAt: clock.now(), spendId, approvalId: approval?.id })
    await handle(request, getTrust(request), end)
    trace?.(`${request.name} was handled`, request.did, { moved: request.moved, status: request.status })
  }

  return { verifier, serve }
}
