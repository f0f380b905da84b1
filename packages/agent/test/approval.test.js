import { createVerifier } from 'trustlatch'
import { AgentIdentity } from 'trustlatch/agent'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { createWorld, ORIGIN } from '../../../test/support/world.js'

const world = await createWorld()
const { token, key } = await world.agent()
const credential = { trustToken: token, privateJwk: key.privateJwk }

it('completes a charge that a person approves, and gives the refusal of one that is denied', async () => {
  const guard = { ...world.options, origin: 'loopback' }
  const amount = (req) => ({ value: req.body.value, currency: 'USD' })
  const rules = [{ amount, limits: { currency: 'USD', approvalAbove: '100' } }]
  const app = await serveApp('Express 5', { guard, routes: [{ path: '/charges', rules }] })
  const operator = createVerifier(guard)

  /** Makes a charge, and has `decide` answer as soon as the guard has asked. */
  function charge(value, decide) {
    async function decidingFetch(url, init) {
      const response = await fetch(url, init)
      const { approvalState, approvalId } = await response.clone().json()
      if (approvalState === 'pending') await decide(approvalId)
      return response
    }
    const agent = new AgentIdentity({
      ...credential,
      now: world.clock.now,
      fetch: decidingFetch,
      waitForApproval: 50,
    })
    return agent.fetch(`${app.url}/charges`, { method: 'POST', body: new URLSearchParams({ value }) })
  }

  const [approved, denied] = await Promise.all([
    charge('200', (id) => operator.approve(id)),
    charge('300', (id) => operator.deny(id)),
  ])
  expect([approved.status, denied.status, (await denied.json()).approvalState]).toEqual([200, 403, 'denied'])
  expect(app.calls.map(({ body }) => body.value)).toEqual(['200'])
})

describe('waitForApproval, under a virtual clock', () => {
  beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance', 'Date'] }))
  afterEach(() => vi.useRealTimers())

  const PENDING = { code: 'approval_required', approvalState: 'pending' }
  const refusal = (body, retryAfter = '3', status = 403) =>
    Response.json(body, { status, headers: retryAfter ? { 'retry-after': retryAfter } : {} })

  /** Makes one call against `replies`, of which the last repeats. Gives the second at which each try was sent. */
  async function call(replies, { waitForApproval = 10, signal, onPause } = {}) {
    const start = performance.now()
    const seconds = []
    async function fetch() {
      seconds.push((performance.now() - start) / 1000)
      return (replies[seconds.length - 1] ?? replies.at(-1))()
    }
    let result
    new AgentIdentity({ ...credential, fetch, waitForApproval }).fetch(ORIGIN, { signal }).then(
      (response) => (result = { response }),
      (error) => (result = { error }),
    )
    while (!result) {
      await new Promise(setImmediate)
      if (result || vi.getTimerCount() === 0) continue
      // A body that is already there is read within a few turns, and its time limit must not be the timer that fires.
      for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate)
      if (onPause) onPause()
      else vi.advanceTimersToNextTimer()
    }
    return { ...result, seconds }
  }

  it('repeats as Retry-After says, and gives the last pending reply when the time is up', async () => {
    const { response, seconds } = await call([() => refusal(PENDING)])
    expect([seconds, await response.json()]).toEqual([[0, 3, 6, 9], PENDING])
  })

  it.each([
    ['0', 1],
    ['soon', 5],
    [null, 5],
  ])('pauses for a Retry-After of %s', async (retryAfter, pause) => {
    const { seconds } = await call([() => refusal(PENDING, retryAfter), () => new Response()])
    expect(seconds).toEqual([0, pause])
  })

  it("finds the problem in an API's own envelope", async () => {
    const { response } = await call([() => refusal({ errors: [PENDING] }), () => new Response()])
    expect(response.status).toBe(200)
  })

  it.each([
    ['a denial', () => refusal({ ...PENDING, approvalState: 'denied' })],
    ['a guard that does not say whether it is pending', () => refusal({ code: 'approval_required' })],
    ['another refusal', () => refusal({ code: 'rate_limited' }, '1', 429)],
    ['a success that describes an approval', () => refusal(PENDING, '1', 200)],
    ['a refusal that quotes one', () => refusal({ detail: JSON.stringify(PENDING) })],
    ['a huge reply', () => refusal({ ...PENDING, padding: 'x'.repeat(100_000) })],
    ['a pause that is longer than the wait', () => refusal(PENDING, '99999999999')],
  ])('does not repeat after %s, whose body can still be read', async (_, reply) => {
    const { response, seconds } = await call([reply])
    expect([seconds, await response.text()]).toEqual([[0], await reply().text()])
  })

  it('does not wait unless it was asked to', async () => {
    expect((await call([() => refusal(PENDING)], { waitForApproval: 0 })).seconds).toEqual([0])
  })

  it('stops when the signal aborts, and leaves no timer', async () => {
    const controller = new AbortController()
    const onPause = () => controller.abort('enough')
    const result = await call([() => refusal(PENDING)], { signal: controller.signal, onPause })
    expect([result, vi.getTimerCount()]).toEqual([{ error: 'enough', seconds: [0] }, 0])
  })
})

it.each([-1, '30', true, Number.NaN, Number.POSITIVE_INFINITY])(
  'refuses a waitForApproval of %s',
  (waitForApproval) => {
    expect(() => new AgentIdentity({ ...credential, waitForApproval })).toThrow('number of seconds')
  },
)
