import { createVerifier } from 'trustlatch'
import { createAgentTrust, getAgent, getLocals, getTrust } from 'trustlatch/next'
import { describe, expect, it, vi } from 'vitest'
import { createWorld, ORIGIN } from '../support/world.js'

const amount = async (request) => ({ value: (await request.json()).value, currency: 'USD' })
const limits = { currency: 'USD', dailyAmount: '100', approvalAbove: '90' }
const charge = (agent, value, init) =>
  agent.request('/charges', { method: 'POST', body: JSON.stringify({ value }), ...init })
const thrown = (digest) => () => Promise.reject(Object.assign(new Error('thrown'), { digest }))

async function setUp(options) {
  const world = await createWorld()
  const onDecision = vi.fn()
  const guard = createAgentTrust({ ...world.options, onDecision, ...options })
  return { world, onDecision, guard, agent: await world.agent({ limits }) }
}

describe('the guard for Next.js', () => {
  it('gives the handler its context, the agent, and a body that `amount` has read', async () => {
    const { guard, agent } = await setUp()
    const handler = async (request, context) =>
      Response.json([getAgent(request).id, getLocals(request).amount.value, await request.json(), context])
    const response = await guard(handler, { amount })(await charge(agent, '5'), { params: 1 })
    expect(await response.json()).toEqual(['bot', '5', { value: '5' }, { params: 1 }])
  })

  it("applies the options' rule and the route's, and runs no handler for a refusal", async () => {
    const { guard, agent } = await setUp({ scopes: ['read'] })
    const handler = vi.fn()
    const codeOf = async (route, request) => (await (await route(request)).json()).code
    expect(await codeOf(guard(handler, { optional: true }), new Request(ORIGIN))).toBe('credential_missing')
    expect(await codeOf(guard(handler, { minTrust: 'L0' }), await agent.request())).toBe('scope_missing')
    const other = await setUp()
    expect(await codeOf(other.guard(handler, { minTrust: 'L3' }), await other.agent.request())).toBe(
      'trust_too_low',
    )
    expect(handler).not.toHaveBeenCalled()
  })

  it.each([
    ['a 422', () => new Response(null, { status: 422 }), 422, 200],
    ['notFound()', thrown('NEXT_HTTP_ERROR_FALLBACK;404'), 404, 200],
    ['redirect()', thrown('NEXT_REDIRECT;replace;/a;404;b;307;'), 307, 403],
    ['an error', thrown(), 500, 403],
    ['no response', () => undefined, 500, 403],
  ])('has settled the amount and reported %s when it returns', async (_, handler, told, next) => {
    const { guard, agent, onDecision } = await setUp()
    await guard(handler, { amount })(await charge(agent, '60')).catch(({ message }) =>
      expect(message).toBe('thrown'),
    )
    expect(onDecision.mock.calls).toMatchObject([[{ status: told }]])
    expect((await guard(() => new Response(), { amount })(await charge(agent, '60'))).status).toBe(next)
  })

  it('goes by the outer response where one guarded handler calls another', async () => {
    const { guard, agent, onDecision } = await setUp()
    const inner = guard(() => new Response(null, { status: 404 }))
    await guard(async (request) => Response.json((await inner(request)).status), { amount })(
      await charge(agent, '60'),
    )
    expect(onDecision.mock.calls).toMatchObject([[{ status: 200 }]])
  })

  it('keeps the amount of a handler that goes on after another guarded handler was refused', async () => {
    const { guard, agent, onDecision } = await setUp()
    const forAdmins = vi.fn()
    const inner = guard(forAdmins, { minTrust: 'L4' })
    const route = guard(async (request) => Response.json((await inner(request)).status), { amount })
    expect(await (await route(await charge(agent, '60'))).json()).toBe(403)
    expect(onDecision.mock.calls).toMatchObject([[{ allowed: true, status: 200, spends: [{ value: '60' }] }]])
    expect((await (await route(await charge(agent, '60'))).json()).code).toBe('limit_exceeded')
    expect(forAdmins).not.toHaveBeenCalled()
  })

  it('reports the refusal of a guard that another wraps directly', async () => {
    const { guard, agent, onDecision } = await setUp()
    await guard(guard(vi.fn(), { minTrust: 'L4' }), { amount })(await charge(agent, '60'))
    expect(onDecision.mock.calls).toMatchObject([[{ allowed: false, code: 'trust_too_low', spends: [] }]])
  })

  it("can hold a bearer's purchase for approval after the handler has read the body", async () => {
    const { guard, world } = await setUp()
    const route = guard(async (request) => {
      await request.json()
      return (await getTrust(request).verify({ amount })).toResponse()
    })
    const response = await route(await charge(world.identity(await world.token({ limits })), '95'))
    expect((await response.json()).code).toBe('approval_required')
  })

  it('accepts a query that was spelled anew, unless rebuiltQuery is off', async () => {
    const { world, agent } = await setUp()
    async function statusWith(options) {
      const { headers } = await agent.request('/find?ids=1,2')
      return (
        await createAgentTrust(options)(() => new Response())(
          new Request(`${ORIGIN}/find?ids=1%2C2`, { headers }),
        )
      ).status
    }
    expect(await statusWith(world.options)).toBe(200)
    expect(await statusWith({ ...world.options, rebuiltQuery: false })).toBe(401)
    expect(await statusWith({ verifier: createVerifier({ ...world.options, rebuiltQuery: true }) })).toBe(200)
  })

  it("answers for the document of `advertise` in the handler's stead", async () => {
    const { guard } = await setUp({ advertise: true })
    const response = await guard(() => new Response())(
      new Request(`${ORIGIN}/.well-known/oauth-protected-resource`),
    )
    expect((await response.json()).resource).toBe(ORIGIN)
  })

  it('throws at set-up for a bad rule, or arguments in the wrong order', async () => {
    const { guard } = await setUp()
    expect(() => guard(() => {}, { minTrust: 'L9' })).toThrow('minTrust')
    expect(() => guard({ minTrust: 'L2' }, () => {})).toThrow('handler first')
  })
})
