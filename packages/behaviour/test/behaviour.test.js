import fc from 'fast-check'
import { memoryStore } from 'trustlatch'
import { behaviour } from 'trustlatch/behaviour'
import { describe, expect, it } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { ownStore } from '../../../test/support/own-store.js'
import { bearing, createWorld, outcome } from '../../../test/support/world.js'
import { Counter } from '../src/counter.js'

const HOUR = 3600
const DAY = 24 * HOUR

/** The clock starts at 10:00. */
async function setUp(options, makeStore) {
  const world = await createWorld()
  const verifier = world.verifier({
    store: makeStore?.(world.clock.now) ?? world.options.store,
    checks: [behaviour(options)],
  })
  const token = await world.token({ exp: 2e9 })
  const verify = (path = '/orders', credential = token) => verifier.verify(bearing(credential, path))
  const call = async (...what) => (await verify(...what)).locals.behaviour
  const types = async (...what) => (await call(...what)).reasons.map(({ type }) => type)
  /** Calls each path once a day, at this time of day. */
  async function live(days, paths = ['/orders']) {
    for (let day = 0; day < days; day++) {
      for (const path of paths) expect(await call(path)).toEqual({ risk: 0, reasons: [] })
      world.clock.advance(DAY)
    }
  }
  return { ...world, verifier, bearer: token, verify, call, types, live }
}

it('finds nothing odd in a new agent, whatever it does', async () => {
  const { call, clock } = await setUp({ maxRisk: 0 })
  for (let index = 0; index < 300; index++) {
    expect((await call(`/${'abcdefg'[index % 7]}`)).risk).toBe(0)
    if (index % 100 === 0) clock.advance(7 * HOUR)
  }
})

describe('rate', () => {
  it('sees a flood on a store that lets any zero pass', async () => {
    const { call, live } = await setUp({}, (now) => ownStore(now, { zeroAlwaysFits: true }))
    await live(4, Array(20).fill('/orders'))
    for (let index = 0; index < 60; index++) expect((await call()).risk).toBe(0)
    expect((await call()).risk).toBe(10)
  })

  it('rises in three steps, and calls that arrive together all count', async () => {
    const { call, live } = await setUp()
    await live(4)
    const risks = (await Promise.all(Array.from({ length: 60 }, () => call()))).map(({ risk }) => risk)
    expect([0, 10, 30, 50].map((step) => risks.filter((risk) => risk === step).length)).toEqual([
      10, 15, 25, 10,
    ])
  })

  it('is judged against the busy hours, and fades over the next hour', async () => {
    const { call, live, clock } = await setUp()
    await live(4, Array(20).fill('/orders'))
    for (let index = 0; index < 60; index++) expect((await call()).risk).toBe(0)
    expect((await call()).risk).toBe(10)
    clock.advance(HOUR)
    expect((await call()).risk).toBe(10)
    clock.advance(HOUR / 2)
    expect((await call()).risk).toBe(0)
  })

  it('cannot be taught by persisting against refusals', async () => {
    const { verify, live, clock } = await setUp({ maxRisk: 0 })
    await live(4)
    for (let day = 0; day < 8; day++) {
      const verdicts = await Promise.all(Array.from({ length: 20 }, () => verify()))
      expect(verdicts.filter(({ allowed }) => allowed)).toHaveLength(10)
      clock.advance(DAY)
    }
  })
})

it('knows a night shift across midnight, and flags noon', async () => {
  const { call, types, clock } = await setUp()
  clock.advance(13 * HOUR)
  for (let night = 0; night < 10; night++) {
    expect((await call()).risk).toBe(0)
    clock.advance(2 * HOUR)
    expect((await call()).risk).toBe(0)
    clock.advance(22 * HOUR)
  }
  clock.advance(13 * HOUR)
  expect(await types()).toEqual(['unusual_hour'])
  clock.advance(3 * HOUR)
  expect(await types()).toEqual(['unusual_hour'])
})

describe('actions', () => {
  it('are new for an hour, and add up', async () => {
    const { call, live, clock } = await setUp()
    await live(4)
    const risks = []
    for (const path of ['/export', '/export', '/orders', '/admin', '/keys'])
      risks.push((await call(path)).risk)
    expect(risks).toEqual([10, 10, 0, 20, 30])
    clock.advance(HOUR)
    expect((await call('/export')).risk).toBe(0)
  })

  it("are not learnt when a route's stricter check refuses them", async () => {
    const { verifier, bearer, live, clock } = await setUp()
    await live(4)
    const rule = { checks: [behaviour({ maxRisk: 0 })] }
    for (let hour = 0; hour < 3; hour++) {
      expect(outcome(await verifier.verify(bearing(bearer, '/export'), rule))).toBe('check_failed')
      clock.advance(HOUR)
    }
  })

  it('are not made new by ids, queries or spelling', async () => {
    const { types, live } = await setUp()
    await live(4, ['/v1/orders/1/lines', '/users/alice', '/users/bob', '/users/carol'])
    const ids = ['77', 'ch_3NfXk2', 'cus_NffrFeUfNV', 'deadbeefcafe', 'a%40b.example', '2027-01-06', '%zz']
    for (const id of [...ids, ...fc.sample(fc.oneof(fc.uuid(), fc.ulid()), 20)]) {
      expect(await types(`/v1/orders/${id}/lines`), id).not.toContain('new_action')
    }
    for (const path of ['/V1/Orders/2/lines/?a=b', '/users/dave'])
      expect(await types(path)).not.toContain('new_action')
    for (const path of ['/v2/orders/1/lines', '/v1/orders/1/refund', '/users/dave/keys']) {
      expect(await types(path), path).toContain('new_action')
    }
  })

  it("are an MCP call's tool, or what the user names", async () => {
    const world = await createWorld()
    const asTool = ({ locals, request }) => {
      locals.mcpMessage = { method: 'tools/call', params: { name: request.target.split('?')[1] } }
    }
    const byTool = world.verifier({ checks: [asTool, behaviour()] })
    const byName = world.verifier({ checks: [behaviour({ action: ({ request }) => request.target })] })
    for (const [sub, verifier] of Object.entries({ byTool, byName })) {
      const risk = async (path) =>
        (await verifier.verify(bearing(await world.token({ sub }), path))).locals.behaviour.risk
      for (let day = 0; day < 4; day++) {
        await risk('/mcp?read')
        world.clock.advance(DAY)
      }
      expect([await risk('/mcp?read'), await risk('/mcp?delete')]).toEqual([0, 10])
    }
  })

  it('keep the baseline small, and survive a flood of made-up paths', async () => {
    const world = await createWorld()
    let largest = 0
    const { store } = world.options
    const set = (...what) => {
      largest = Math.max(largest, what[2].length)
      return store.set(...what)
    }
    const verifier = world.verifier({ store: { ...store, set }, checks: [behaviour()] })
    const token = await world.token({ exp: 2e9 })
    for (let day = 0; day < 40; day++) {
      world.clock.advance(DAY)
      await verifier.verify(bearing(token))
    }
    const made = fc.sample(fc.stringMatching(/^[g-r]{10}$/), 300)
    for (const word of made) await verifier.verify(bearing(token, `/${word}`))
    const { reasons } = (await verifier.verify(bearing(token))).locals.behaviour
    expect(reasons.map(({ type }) => type)).toEqual(['frequency_spike'])
    expect(largest).toBeLessThan(6000)
  })
})

describe('level', () => {
  it('flags a drop for a day, and no rise', async () => {
    const { types, token, clock } = await setUp()
    const at = async (level) => types('/orders', await token({ trust_level: level }))
    expect([await at(2), await at(3), await at(1)]).toEqual([[], [], ['trust_drop']])
    clock.advance(DAY - 1)
    expect(await at(1)).toEqual(['trust_drop'])
    clock.advance(1)
    expect([await at(1), await at(3), await at(1)]).toEqual([[], [], []])
  })

  it('is not hidden by a delegate of the agent that fell', async () => {
    const { verifier, agent } = await setUp()
    const riskOf = async (caller) =>
      (await verifier.verify(await caller.request('/orders'))).locals.behaviour.risk
    await riskOf(await agent({ trustLevel: 'L3' }))
    const fallen = await agent({ trustLevel: 'L1', maxDepth: 1 })
    expect([await riskOf(fallen), await riskOf(await fallen.child())]).toEqual([50, 50])
  })

  it('pools delegates with their root, but not their levels, and keeps other agents apart', async () => {
    const { verifier, agent, live } = await setUp()
    await live(4)
    const child = await (await agent({ maxDepth: 1 })).child({ trustLevel: 'L1' })
    const riskOf = async (caller) =>
      (await verifier.verify(await caller.request('/export'))).locals.behaviour.risk
    expect([await riskOf(child), await riskOf(await agent({ subject: 'other' }))]).toEqual([10, 0])
  })
})

it.each(FRAMEWORKS)(
  '%s: refuses above maxRisk, not at it, and counts once under two guards',
  async (framework) => {
    const { options, live, bearer } = await setUp()
    await live(4)
    const decisions = []
    const app = await serveApp(framework, {
      guard: { ...options, checks: [behaviour()], onDecision: (decision) => decisions.push(decision) },
      routes: [{ path: '/orders', rules: [{ checks: [behaviour({ maxRisk: 10 })] }] }],
    })
    const call = () => send(app.url, { target: '/orders', headers: { 'x-agent-trust': bearer } })
    for (let index = 0; index < 25; index++) expect((await call()).status).toBe(200)
    expect(app.calls.at(-1).locals.behaviour.risk).toBe(10)
    const { detail } = await expectRefusal(app, call(), 403, 'check_failed')
    expect(detail).not.toMatch(/spike|times/)
    expect(decisions.find(({ allowed }) => !allowed).locals.behaviour.reasons).toMatchObject([{ risk: 30 }])
  },
)

it('lets a store outage refuse only under maxRisk, and passes anonymous callers', async () => {
  const world = await createWorld()
  const store = { ...memoryStore(), add: () => Promise.reject(new Error('down')) }
  const verify = async (options) =>
    world.verifier({ store, checks: [behaviour(options)] }).verify(bearing(await world.token()))
  expect([outcome(await verify()), outcome(await verify({ maxRisk: 100 }))]).toEqual([
    'allowed',
    'store_unavailable',
  ])
  const rule = { optional: true, checks: [behaviour({ maxRisk: 0 })] }
  expect((await world.verifier().verify(new Request(world.options.origin), rule)).locals).toEqual({})
})

it('runs inside a check that hands on a context of its own', async () => {
  const world = await createWorld()
  const check = behaviour()
  const verifier = world.verifier({ checks: [(context) => check({ ...context })] })
  expect((await verifier.verify(bearing(await world.token()))).locals.behaviour.risk).toBe(0)
})

it.each([
  ['has count', memoryStore],
  ['has only the four required methods', () => ({ ...memoryStore(), count: undefined })],
  ['lets any zero pass', () => ownStore(Date.now, { zeroAlwaysFits: true })],
])('reads any count back exactly from a store that %s', async (_kind, makeStore) => {
  const property = fc.asyncProperty(
    fc.oneof(fc.nat(100), fc.nat()),
    fc.oneof(fc.nat(100), fc.nat()),
    async (count, guess) => {
      const counter = new Counter(makeStore(), 'group', 'key', 60_000)
      await counter.move(count)
      expect(await counter.read(guess)).toBe(count)
    },
  )
  await fc.assert(property)
})

it.each([{ maxRisk: 101 }, { maxRisk: '50' }, { maxrisk: 50 }, { action: 'x' }])(
  'throws at set-up for %j',
  (options) => {
    expect(() => behaviour(options)).toThrow(/maxRisk|action/)
  },
)

describeVectors("AgentID's own verdicts", () => {
  it('are ours, on each history in agentid/behaviour.json', async () => {
    const { now, cases } = readVectors('agentid/behaviour.json')
    for (const { name, eventRuns, expected } of cases) {
      const { call, clock } = await setUp()
      const callAt = (time) => {
        clock.advance((time - clock.now()) / 1000)
        return call()
      }
      for (const { count, first, stepSeconds } of eventRuns) {
        for (let index = 0; index < count; index++)
          await callAt(Date.parse(first) + index * stepSeconds * 1000)
      }
      const { risk, reasons } = await callAt(Date.parse(now))
      const typesOf = (list) => list.map(({ type }) => type)
      expect([risk, typesOf(reasons)], name).toEqual([expected.riskScore, typesOf(expected.anomalies)])
    }
  })
})
