import { createVerifier } from 'trustlatch'
import { payments } from 'trustlatch/payments'
import { createWorld, ORIGIN } from '../../../../test/support/world.js'

/** Gives `read(headers)`: the payment that the check finds on an anonymous request, or the refusal's code. */
export function createReader(options, more) {
  const issuers = [{ issuer: 'https://trust.example.com' }]
  const verifier = createVerifier({ origin: ORIGIN, issuers, checks: [payments(options)], ...more })
  return async (headers) => {
    const verdict = await verifier.verify(new Request(ORIGIN, { headers }), { optional: true })
    return verdict.allowed
      ? verdict.locals.payment && { ...verdict.locals.payment, spend: verdict.locals.amount }
      : verdict.code
  }
}

/** A world with a verifier that runs the check. `pay` gives `'allowed'` or a code, and ends the request with `response`. */
export async function createGate(options, more) {
  const world = await createWorld()
  const verifier = world.verifier({ checks: [payments(options)], ...more })
  async function pay(agent, headers, { rule, response = { status: 200 } } = {}) {
    const verdict = await verifier.verify(await agent.request('/data', { headers }), rule)
    if (!verdict.allowed) return verdict.code
    await verdict.finish(response ? new Response(null, response) : undefined)
    return 'allowed'
  }
  return { ...world, verifier, pay }
}
