// What is spent when a request's purchase is spread over several guards and calls of `verify`.
import { describe, expect, it, vi } from 'vitest'
import { listen, send } from '../support/http.js'
import { createWorld, ISSUER, ORIGIN } from '../support/world.js'
import { STACKS } from './stacks.js'

const usd = (value) => ({ amount: () => ({ value, currency: 'USD' }) })
const limits = (fields) => ({ limits: { currency: 'USD', ...fields } })
const eventually = (assertion) => vi.waitFor(assertion, { interval: 2, timeout: 10_000 })
const nodeResponse = (native) => native.env?.outgoing ?? native.res

async function setUpVerifier(grant) {
  const world = await createWorld()
  const decisions = []
  const verifier = world.verifier({ onDecision: (decision) => decisions.push(decision) })
  const agent = await world.agent(grant)
  const sign = (headers) => agent.sign({ method: 'POST', url: `${ORIGIN}/pay`, headers })
  const spent = async () => (await verifier.usage({ issuer: ISSUER, id: 'bot' })).spent[0]?.today ?? '0'
  const request = async () => new Request(`${ORIGIN}/pay`, { method: 'POST', headers: await sign() })
  return { verifier, decisions, sign, spent, request }
}

async function setUp(framework, layers, handle, grant) {
  const context = await setUpVerifier(grant)
  const { verifier, decisions, sign } = context
  const handler = vi.fn(handle)
  const url = await listen(await STACKS[framework]([{ guard: { verifier } }, ...layers], handler))

  /** Gives the refusal's code, or the status, once the decision is in. */
  async function call(headers) {
    const count = decisions.length
    const response = await send(url, { method: 'POST', target: '/pay', headers: await sign(headers) })
    await eventually(() => expect(decisions).toHaveLength(count + 1))
    return (await response.json().catch(() => undefined))?.code ?? response.status
  }
  return { ...context, handler, call }
}

describe.each(['Express 5', 'Hono', 'Fastify'])('on %s', (framework) => {
  describe('the retry of a request that failed between two guards', () => {
    const key = { 'idempotency-key': 'order-1' }
    const priced = { rule: { ...usd('500'), idempotentHandler: true } }

    function failOnce() {
      const work = vi.fn().mockImplementationOnce(() => Promise.reject(new Error('The database is down.')))
      return { work: async () => work() }
    }

    it.each([
      [{ maxAmount: '100' }, 'limit_exceeded'],
      [{ dailyAmount: '100' }, 'limit_exceeded'],
      [{ name: 'wires', monthlyAmount: '100' }, 'limit_exceeded'],
      [{ approvalAbove: '100' }, 'approval_required'],
    ])("is held to the later guard's %j", async (fields, code) => {
      const { call, handler } = await setUp(framework, [priced, failOnce(), { rule: limits(fields) }])
      expect([await call(key), await call(key), await call(key)]).toEqual([500, code, code])
      expect(handler).not.toHaveBeenCalled()
    })

    it("is held to the limits of the handler's verify, even if the first request passed others there", async () => {
      const codes = []
      const { call } = await setUp(framework, [priced], async ({ verify }) => {
        codes.push((await verify(limits({ maxAmount: '100' }))).code)
        codes.push((await verify(limits({ maxAmount: '900' }))).code)
      })
      await call(key)
      await call(key)
      expect(codes).toEqual(['limit_exceeded', undefined, 'limit_exceeded', undefined])
    })

    it('counts once more, and is free from then on, even under a lower cap', async () => {
      let dailyAmount = '1000'
      const capped = { rule: { limits: () => ({ currency: 'USD', dailyAmount }) } }
      const { call, spent } = await setUp(framework, [priced, failOnce(), capped])
      expect([await call(key), await call(key), await call(key)]).toEqual([500, 200, 200])
      dailyAmount = '10'
      expect([await call(key), await spent()]).toEqual([200, '1000'])
    })
  })

  it.each([
    ['commit', 409, '60'],
    ['cancel', 200, '0'],
  ])("lets a verdict with no amount %s the guards' spend", async (action, status, expected) => {
    const { call, spent } = await setUp(framework, [{ rule: usd('60') }], async ({ verify }) => {
      await (await verify({ minTrust: 'L1' }))[action]()
      return status
    })
    expect([await call(), await spent()]).toEqual([status, expected])
  })

  it('keeps the use of a request whose handler bought something and then answered 409', async () => {
    const buy = async ({ verify }) => (await verify(usd('5'))).allowed && 409
    const { call, handler } = await setUp(framework, [], buy, { limits: { maxUses: 1 } })
    expect([await call(), await call(), handler.mock.calls.length]).toEqual([409, 'limit_exceeded', 1])
  })

  it('lets a handler use the approval that it has just asked for, once', async () => {
    const states = []
    const rule = { ...usd('60'), ...limits({ approvalAbove: '50' }) }
    const { call, verifier } = await setUp(framework, [], async ({ verify }) => {
      await verifier.approve((await verify(rule)).problem.approvalId)
      for (const _ of [1, 2, 3]) states.push((await verify(rule)).problem?.approvalState)
    })
    await call()
    expect(states).toEqual([undefined, 'pending', 'pending'])
    expect(await verifier.approvals()).toHaveLength(1)
  })

  it('asks nobody for an approval that only an observing guard needs', async () => {
    const rule = { ...usd('60'), ...limits({ approvalAbove: '50' }) }
    const observed = await setUp(framework, [{ rule: { ...rule, mode: 'observe' } }])
    expect([await observed.call(), await observed.verifier.approvals()]).toEqual([200, []])
    expect(observed.decisions).toMatchObject([{ code: 'approval_required', enforced: false }])

    const both = await setUp(framework, [{ rule: { ...rule, mode: 'observe' } }, { rule }])
    expect([await both.call(), both.handler.mock.calls]).toEqual(['approval_required', []])
    expect(both.decisions[0].locals.approval.state).toBe('requested')
  })
})

describe.each(['Express 4', 'Express 5'])(
  'when a time-out answers while a guard is at work on %s',
  (framework) => {
    const timeOut = (native) => new Promise((resolve) => nodeResponse(native).writeHead(503).end(resolve))

    it('returns the amount, and reports that the handler did not run', async () => {
      const amount = async (native) => (await timeOut(native)) ?? usd('60').amount()
      const { call, handler, spent, decisions } = await setUp(framework, [{ rule: { amount } }])
      expect([await call(), await spent(), handler.mock.calls]).toEqual([503, '0', []])
      expect(decisions).toMatchObject([{ allowed: false, spends: [] }])
    })

    it('reserves nothing at a guard that comes after it', async () => {
      const { call, handler, spent } = await setUp(framework, [{ work: timeOut }, { rule: usd('60') }])
      expect([await call(), await spent(), handler.mock.calls]).toEqual([503, '0', []])
    })
  },
)

describe('several calls of verifier.verify', () => {
  it('keep a purchase and its approval when a later call with no amount is refused', async () => {
    const { verifier, request, spent } = await setUpVerifier()
    const rule = { ...usd('60'), ...limits({ approvalAbove: '50' }) }
    await verifier.approve((await verifier.verify(await request(), rule)).problem.approvalId)

    const approved = await request()
    const verdict = await verifier.verify(approved, rule)
    expect((await verifier.verify(approved, { scopes: ['ledger:read'] })).code).toBe('scope_missing')
    await verdict.finish(new Response())
    expect([await spent(), (await verifier.verify(await request(), rule)).code]).toEqual([
      '60',
      'approval_required',
    ])
  })

  it("stay under the first call's limits after a refusal, and report each spend once", async () => {
    const { verifier, request, decisions } = await setUpVerifier()
    const batch = await request()
    const first = await verifier.verify(batch, limits({ dailyAmount: '100' }))
    const allowed = []
    for (const value of ['500', '60', '60', '500', '30'])
      allowed.push((await verifier.verify(batch, usd(value))).allowed)
    await first.finish(new Response())
    expect(allowed).toEqual([false, true, false, false, true])
    expect(decisions.flatMap(({ spends }) => spends.map(({ value }) => value))).toEqual(['60', '30'])
  })

  it('drop the limits of a call that was refused', async () => {
    const { verifier, request } = await setUpVerifier()
    const batch = await request()
    await verifier.verify(batch)
    expect((await verifier.verify(batch, { ...usd('60'), ...limits({ maxAmount: '10' }) })).allowed).toBe(
      false,
    )
    expect((await verifier.verify(batch, usd('60'))).allowed).toBe(true)
  })
})
