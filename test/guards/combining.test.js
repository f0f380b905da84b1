import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it, vi } from 'vitest'
import { listen, open, send } from '../support/http.js'
import { startKeyServer } from '../support/key-server.js'
import { createWorld, ORIGIN } from '../support/world.js'
import { STACKS } from './stacks.js'

const usd = (value) => ({ amount: () => ({ value, currency: 'USD' }) })
const eventually = (assertion) => vi.waitFor(assertion, { interval: 2, timeout: 10_000 })

/** Node's request, from the native one of any framework. */
const nodeRequest = (native) => native.env?.incoming ?? native.raw ?? native.req ?? native

describe.each(Object.keys(STACKS))('on %s', (framework) => {
  /** `layersFor` is given the first guard, and gives the whole stack. */
  async function setUp(layersFor = (guard) => [guard], { options, handle, grant } = {}) {
    const world = await createWorld()
    const [decisions, logged] = [[], []]
    const logger = {
      info() {},
      warn() {},
      error: (fields, message) => logged.push(`${message}: ${fields.error}`),
    }
    const verifier = world.verifier({
      onDecision: (decision) => decisions.push(decision),
      logger,
      ...options,
    })
    const handler = vi.fn(handle)
    const url = await listen(await STACKS[framework](layersFor({ guard: { verifier } }, world), handler))
    const agent = await world.agent({ expiresIn: 60, ...grant })

    /** Gives the refusal's code, or the handler's status, once the decision is in. */
    async function call({ headers, method = 'GET', caller = agent } = {}) {
      const count = decisions.length
      const signed = await caller?.sign({ method, url: `${ORIGIN}/data` })
      const response = await send(url, { method, target: '/data', headers: { ...signed, ...headers } })
      await eventually(() => expect(decisions).toHaveLength(count + 1))
      return (await response.json().catch(() => undefined))?.code ?? response.status
    }
    return { world, verifier, url, agent, handler, decisions, logged, call }
  }

  describe('a later guard', () => {
    it.each([
      ['middleware', (pause) => [{ work: pause }, { rule: {} }]],
      ['its own check', (pause) => [{ rule: { checks: [pause] } }]],
      ['its own amount', (pause) => [{ rule: { amount: () => pause() ?? usd('1').amount() } }]],
    ])('refuses a token that expired during %s', async (_, layers) => {
      const { call, handler } = await setUp((guard, { clock }) => [guard, ...layers(() => clock.advance(70))])
      expect([await call(), handler.mock.calls]).toEqual(['credential_expired', []])
    })

    it('admits a caller that is only slow, though its signature has grown old and the app removed its token', async () => {
      const layers = (guard, { clock }) => {
        function work(native) {
          clock.advance(100)
          delete nodeRequest(native).headers['x-agent-trust']
        }
        return [guard, { work }, { rule: {} }]
      }
      expect(await (await setUp(layers, { grant: { expiresIn: 600 } })).call()).toBe(200)
    })

    it('refuses a token that was revoked meanwhile', async () => {
      const server = await startKeyServer()
      function work() {
        server.revoked.push(3)
        server.clock.advance(400)
      }
      const options = { issuers: [{ issuer: server.url }], now: server.clock.now }
      const { call, handler } = await setUp((guard) => [guard, { work }, { rule: {} }], { options })
      const headers = { 'x-agent-trust': await server.token({ statusIndex: 3 }) }
      expect([await call({ headers, caller: null }), handler.mock.calls]).toEqual(['revoked', []])
    })

    it('stops a request whose caller has gone, and returns what was reserved for it', async () => {
      let held
      const work = () => (held ? undefined : new Promise((release) => (held = release)))
      const limits = { currency: 'USD', dailyAmount: '100' }
      const { url, agent, call, handler, decisions } = await setUp((guard) => [
        guard,
        { rule: { ...usd('100'), limits } },
        { work },
        { rule: {} },
      ])
      const { outgoing, response } = open(url, {
        target: '/data',
        headers: await agent.sign({ url: `${ORIGIN}/data` }),
      })
      outgoing.end()
      await eventually(() => expect(held).toBeDefined())
      outgoing.destroy()
      await expect(response).rejects.toThrow()
      await eventually(() => expect(decisions).toHaveLength(1))
      held()
      await sleep(0)
      expect([await call(), handler.mock.calls.length]).toEqual([200, 1])
    })
  })

  describe('a method override', () => {
    it.each(['x-http-method-override', 'x-http-method', 'x-method-override'])(
      'in %s is refused',
      async (name) => {
        const { call, handler } = await setUp()
        for (const value of ['DELETE', 'POST, DELETE'])
          expect(await call({ method: 'POST', headers: { [name]: value } })).toBe('malformed_request')
        expect(handler).not.toHaveBeenCalled()
        expect(await call({ method: 'POST', headers: { [name]: 'post' } })).toBe(200)
      },
    )

    it('is left alone for an anonymous caller, and under allowMethodOverride', async () => {
      const request = { method: 'POST', headers: { 'x-http-method-override': 'DELETE' } }
      const open = await setUp(({ guard }) => [{ guard: { ...guard, optional: true } }])
      const allowing = await setUp(undefined, { options: { allowMethodOverride: true } })
      expect([await open.call({ ...request, caller: null }), await allowing.call(request)]).toEqual([
        200, 200,
      ])
    })
  })

  describe("a callback's error", () => {
    it.each([
      ['a check', (fail) => ({ checks: [fail] }), 'check_unavailable'],
      ['amount', (fail) => ({ amount: fail }), 'malformed_request'],
      ['limits', (fail) => ({ limits: fail }), 'check_unavailable'],
      [
        'approvalDetails',
        (fail) => ({ ...usd('2'), limits: { currency: 'USD', approvalAbove: '1' }, approvalDetails: fail }),
        'malformed_request',
      ],
    ])('in %s is logged and reported, and an outage gives 503', async (what, ruleFor, usualCode) => {
      const error = new Error('the database is down')
      const { call, handler, decisions, logged } = await setUp((guard) => [
        guard,
        { rule: ruleFor(() => Promise.reject(error)) },
      ])
      expect(await call()).toBe(usualCode)
      error.code = 'check_unavailable'
      expect(await call()).toBe('check_unavailable')
      expect(decisions.map((decision) => decision.error)).toEqual([error, error])
      expect([logged[0], handler.mock.calls]).toEqual([`${what} failed: Error: the database is down`, []])
    })

    it("in a check's finish is reported too", async () => {
      const error = new Error('too late')
      const { call, decisions } = await setUp((guard) => [
        guard,
        { rule: { checks: [() => () => Promise.reject(error)] } },
      ])
      expect([await call(), decisions[0].error]).toEqual([200, error])
    })
  })

  describe('getTrust', () => {
    it('shows the problem that an observing guard would have sent', async () => {
      const { call, handler } = await setUp((guard) => [guard, { rule: { minTrust: 'L4', mode: 'observe' } }])
      await call()
      const [{ agent, refusal }] = handler.mock.calls[0]
      expect([agent.id, refusal]).toMatchObject(['bot', { status: 403, code: 'trust_too_low' }])
    })

    it('applies further rules, whose refusal undoes nothing and adds no decision', async () => {
      const outcomes = []
      async function handle({ verify, refusal }) {
        const verdicts = await Promise.all([verify(usd('60')), verify(usd('60')), verify({ minTrust: 'L4' })])
        outcomes.push(refusal, ...verdicts.map(({ code }) => code))
        return 400
      }
      const limits = { currency: 'USD', dailyAmount: '100' }
      const { call, decisions } = await setUp((guard) => [guard, { rule: { limits } }], { handle })
      expect(await call()).toBe(400)
      expect(outcomes).toEqual([undefined, undefined, 'limit_exceeded', 'trust_too_low'])
      expect(decisions).toMatchObject([{ allowed: true, spends: [{ value: '60', currency: 'USD' }] }])
    })

    it('refuses a further rule once the decision was reported', async () => {
      const { call, handler } = await setUp()
      await call()
      expect(await handler.mock.calls[0][0].verify(usd('1'))).toMatchObject({ allowed: false, status: 400 })
    })
  })
})
