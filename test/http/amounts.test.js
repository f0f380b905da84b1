import { describe, expect, it, vi } from 'vitest'
import { jsonOf, serveApp, TABLE_FRAMEWORKS } from '../support/apps.js'
import { expectRefusal, open, send } from '../support/http.js'
import { createWorld, ORIGIN } from '../support/world.js'

const amount = async (native) => ({ currency: 'USD', ...(await jsonOf(native)) })
const DAILY = { currency: 'USD', dailyAmount: '100' }

describe.each(TABLE_FRAMEWORKS)('amounts on %s', (framework) => {
  async function setUp({ limits = DAILY, guard, rules = [{ amount }], reply, bearer } = {}) {
    const world = await createWorld()
    const agent = bearer ? world.identity(await world.token({ limits })) : await world.agent({ limits })
    const decisions = []
    const verifier = world.verifier({ onDecision: (decision) => decisions.push(decision) })
    const route = {
      method: 'POST',
      path: '/charges',
      rules,
      reply: reply ?? (({ body }) => ({ status: body.status ?? 200 })),
    }
    const app = await serveApp(framework, { guard: { verifier, ...guard }, routes: [route] })
    const request = async (fields) => {
      const init = {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(fields),
      }
      return { ...init, target: '/charges', headers: await agent.sign({ ...init, url: `${ORIGIN}/charges` }) }
    }
    /** Resolves once the guard has heard how the response ended. */
    const charge = async (value, fields) => {
      const count = decisions.length
      const response = await send(app.url, await request({ value, ...fields }))
      await vi.waitFor(() => expect(decisions).toHaveLength(count + 1), { interval: 1, timeout: 10_000 })
      return response
    }
    const status = async (...args) => (await charge(...args)).status
    return { app, verifier, decisions, request, charge, status }
  }

  it('lets a daily total be reached exactly, and not passed by a millionth', async () => {
    const { app, charge, status } = await setUp()
    expect([await status('60.1'), await status(39.9)]).toEqual([200, 200])
    expect(app.calls[0].locals).toMatchObject({
      amount: { value: '60.1', currency: 'USD' },
      spendId: expect.any(String),
    })
    await expectRefusal(app, charge('0.0000001'), 403, 'limit_exceeded')
  })

  it.each([undefined, null, '-1', -1, '1e3', 'NaN', '', ['1']])('refuses the amount %j', async (value) => {
    const { app, charge } = await setUp()
    await expectRefusal(app, charge(value), 400, 'malformed_request')
  })

  it('returns money and uses on a 4xx, and keeps them on a 5xx', async () => {
    const { app, charge, status } = await setUp({ limits: { ...DAILY, maxUses: 2 } })
    expect([await status('100', { status: 422 }), await status('100', { status: 502 })]).toEqual([422, 502])
    await expectRefusal(app, charge('1'), 403, 'limit_exceeded')
    expect([await status('0'), await status('0')]).toEqual([200, 403])
  })

  it("returns them on a later guard's refusal, even a 503, but never the rate", async () => {
    let broken = true
    const rules = [{ amount }, { checks: [() => (broken ? JSON.parse('{') : undefined)] }]
    const { app, charge, status } = await setUp({
      rules,
      limits: { ...DAILY, maxUses: 1, rate: { max: 2, perSeconds: 60 } },
    })
    await expectRefusal(app, charge('100'), 503, 'check_unavailable')
    broken = false
    expect(await status('100')).toBe(200)
    const limited = await charge('0')
    expect([limited.status, limited.headers.get('retry-after')]).toEqual([429, '60'])
  })

  it('keeps a spend when the caller disconnects, whatever the handler then answers', async () => {
    let finishHandler
    const finish = vi.fn()
    const reply = () => new Promise((resolve) => (finishHandler = () => resolve({ status: 400 })))
    const { app, decisions, request, charge } = await setUp({ reply, guard: { checks: [() => finish] } })
    const { body, ...head } = await request({ value: '100' })
    const { outgoing, response } = open(app.url, head)
    outgoing.end(body)
    await vi.waitFor(() => expect(app.calls).toHaveLength(1), 10_000)
    outgoing.destroy()
    await expect(response).rejects.toThrow()
    await vi.waitFor(() => expect(decisions).toHaveLength(1), 10_000)
    finishHandler()
    expect([finish.mock.calls, decisions[0].status]).toEqual([[[]], undefined])
    await expectRefusal(app, charge('1'), 403, 'limit_exceeded')
  })

  it('counts a request once, by its largest amount, under the limits of every guard', async () => {
    const rules = [
      { amount },
      { amount: () => ({ value: '1', currency: 'USD' }), limits: { ...DAILY, dailyAmount: '50' } },
    ]
    const { app, charge, status } = await setUp({
      rules,
      guard: { limits: { currency: 'USD', maxAmount: '30' } },
    })
    await expectRefusal(app, charge('31'), 403, 'limit_exceeded')
    expect(await status('30')).toBe(200)
    await expectRefusal(app, charge('21'), 403, 'limit_exceeded')
    expect(await status('20')).toBe(200)
  })

  it('lets an observed limit refuse nothing, and still enforces the others', async () => {
    const rules = [{ mode: 'observe', limits: { currency: 'USD', maxAmount: '1' } }, { amount }]
    const { app, decisions, charge, status } = await setUp({ rules })
    expect(await status('100')).toBe(200)
    expect(decisions[0]).toMatchObject({ allowed: false, enforced: false, code: 'limit_exceeded' })
    await expectRefusal(app, charge('1'), 403, 'limit_exceeded')
  })

  it('lets an observed amount hide no enforced one', async () => {
    const rules = [{ mode: 'observe', amount: () => ({ value: '1', currency: 'USD' }) }, { amount }]
    const { app, charge, status } = await setUp({ rules })
    await expectRefusal(app, charge('101'), 403, 'limit_exceeded')
    expect([await status('60'), await status('40'), await status('0.5')]).toEqual([200, 200, 403])
  })

  it('never passes a daily total under concurrent charges', async () => {
    const { app, request } = await setUp()
    await Promise.all(Array.from({ length: 30 }, async () => send(app.url, await request({ value: '7' }))))
    expect(app.calls).toHaveLength(14)
  })

  it('holds a large charge until it is approved, and then admits it once', async () => {
    const { app, verifier, decisions, charge, status } = await setUp({
      limits: { currency: 'USD', approvalAbove: '10' },
    })
    const { approvalId } = await expectRefusal(app, charge('11'), 403, 'approval_required')
    expect(decisions[0]).toMatchObject({
      agent: { id: 'bot' },
      path: '/charges',
      locals: { amount: { value: '11', currency: 'USD' }, approval: { id: approvalId, state: 'requested' } },
    })
    expect(await verifier.approve(approvalId)).toBe(true)
    await expectRefusal(app, charge('11', { to: 'another' }), 403, 'approval_required')
    expect(await status('11')).toBe(200)
    await expectRefusal(app, charge('11'), 403, 'approval_required')
  })

  it("approves a bearer's charge, whose body only `amount` read", async () => {
    const { app, verifier, charge, status } = await setUp({
      limits: { currency: 'USD', approvalAbove: '10' },
      bearer: true,
    })
    const { approvalId } = await expectRefusal(app, charge('11'), 403, 'approval_required')
    await verifier.approve(approvalId)
    await expectRefusal(app, charge('11', { to: 'another' }), 403, 'approval_required')
    expect(await status('11')).toBe(200)
  })
})
