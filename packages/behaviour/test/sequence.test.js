// biome-ignore-all lint/suspicious/noThenProperty: it is the option's name, and never a function
import { memoryStore } from 'trustlatch'
import { sequence } from 'trustlatch/behaviour'
import { describe, expect, it, vi } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { bearing, createWorld, outcome } from '../../../test/support/world.js'

const RULE = { after: 'PUT /payees/:id', then: 'POST /payments', withinSeconds: 600 }

async function setUp({ checks = [], ...options } = {}) {
  const world = await createWorld()
  const verifier = world.verifier({ checks: [...checks, sequence({ forbid: [RULE], ...options })] })
  const agent = await world.agent({ maxDepth: 1 })
  const begin = async (method, path, caller = agent) =>
    verifier.verify(await caller.request(path, { method }))
  async function call(method, path, { status = 200, caller } = {}) {
    const verdict = await begin(method, path, caller)
    await verdict.finish?.(status ? { status, headers: new Headers() } : undefined)
    return outcome(verdict)
  }
  return { world, agent, begin, call }
}

describe.each(FRAMEWORKS)('%s', (framework) => {
  it('refuses the second action within the window, however either is spelled', async () => {
    const world = await createWorld()
    const decisions = []
    const app = await serveApp(framework, {
      guard: {
        ...world.options,
        checks: [sequence({ forbid: [RULE] })],
        onDecision: (each) => decisions.push(each),
      },
      routes: [{ path: '/payees/:id' }, { path: '/payments' }],
    })
    const headers = { 'x-agent-trust': await world.token({ exp: 2e9 }) }
    async function call(method, target) {
      const response = await send(app.url, { method, target, headers })
      // The window starts when the server sees the response end, so the clock must not move before that.
      const ended = () => decisions.filter(({ status }) => status === 200)
      await vi.waitFor(() => expect(ended()).toHaveLength(app.calls.length), { timeout: 20_000, interval: 2 })
      return response
    }
    const spellings = (path) => [
      path,
      `${path}/`,
      `${path}?a=/b`,
      `${path};a`,
      `${path}#a`,
      `/${path}`,
      `/x/..${path}`,
      `/x/%2e%2e${path}`,
      path.toUpperCase(),
      path.replace('p', '%70'),
      `http://api.example.com${path}`,
    ]

    expect((await call('POST', '/payments')).status).toBe(200)
    for (const target of [...spellings('/payees/7'), '/payees/a%2Fb', '/payees/a;b']) {
      world.clock.advance(600)
      if ((await call('PUT', target)).ok)
        await expectRefusal(app, call('POST', '/payments'), 403, 'check_failed')
    }
    await call('PUT', '/payees/7')
    world.clock.advance(599)
    for (const target of spellings('/payments')) expect((await call('POST', target)).ok, target).toBe(false)
    world.clock.advance(1)
    expect((await call('POST', '/payments')).status).toBe(200)
  })
})

it.each([
  [200, 'check_failed'],
  [500, 'check_failed'],
  [0, 'check_failed'],
  [422, 'allowed'],
])('after a first action that ended in %i, the second is %s', async (status, expected) => {
  const { call } = await setUp()
  await call('PUT', '/payees/1', { status })
  expect(await call('POST', '/payments')).toBe(expected)
})

it('counts a first action that is still running, and a failed one undoes no other', async () => {
  const { begin, call } = await setUp()
  await begin('PUT', '/payees/1')
  await call('PUT', '/payees/2', { status: 400 })
  expect(await call('POST', '/payments')).toBe('check_failed')
})

it('holds an agent and its delegates together, and other agents and actions apart', async () => {
  const { world, agent, call } = await setUp()
  await call('PUT', '/payees/1', { caller: await agent.child({ subject: 'a' }) })
  expect(await call('POST', '/payments', { caller: await agent.child({ subject: 'b' }) })).toBe(
    'check_failed',
  )
  expect(await call('POST', '/payments', { caller: await world.agent({ subject: 'other' }) })).toBe('allowed')
  expect([await call('GET', '/payments'), await call('POST', '/payments/1')]).toEqual(['allowed', 'allowed'])
})

it('shares its memory with a check that hands on a context of its own', async () => {
  const { world, agent, call } = await setUp()
  await call('PUT', '/payees/1', { caller: await agent.child() })
  const check = sequence({ forbid: [RULE] })
  const verifier = world.verifier({ checks: [(context) => check({ ...context })] })
  expect(outcome(await verifier.verify(await agent.request('/payments', { method: 'POST' })))).toBe(
    'check_failed',
  )
})

it('only warns in observe mode', async () => {
  const { begin, call } = await setUp({ mode: 'observe' })
  await call('PUT', '/payees/1')
  expect(await begin('POST', '/payments')).toMatchObject({ allowed: true, locals: { sequence: [RULE] } })
})

it('lets an action forbid its own repeat, without tripping over itself or its refusals', async () => {
  const forbid = [{ after: 'POST /reset', then: 'POST /reset', withinSeconds: 60 }]
  const { world, call } = await setUp({ forbid, checks: [sequence({ forbid })] })
  expect(await call('POST', '/reset')).toBe('allowed')
  world.clock.advance(59)
  expect(await call('POST', '/reset')).toBe('check_failed')
  world.clock.advance(1)
  expect(await call('POST', '/reset')).toBe('allowed')
})

it('matches lists, wildcards, HEAD and MCP tools', async () => {
  const asTool = ({ locals, request }) => {
    locals.mcpMessage = { method: 'tools/call', params: { name: request.target.split('?')[1] } }
  }
  const forbid = [{ after: ['* /admin/**', 'GET /secrets/{id}'], then: 'tool:send', withinSeconds: 5 }]
  const { world, call } = await setUp({ forbid, checks: [asTool] })
  for (const [method, path, expected] of [
    ['DELETE', '/admin/a/b', 'check_failed'],
    ['HEAD', '/secrets/1', 'check_failed'],
    ['GET', '/secrets', 'allowed'],
  ]) {
    await call(method, path)
    expect([await call('POST', '/mcp?send'), await call('POST', '/mcp?read')]).toEqual([expected, 'allowed'])
    world.clock.advance(5)
  }
})

it('fails closed when the store is down, unless it only warns', async () => {
  const world = await createWorld()
  const store = { ...memoryStore(), add: () => Promise.reject(new Error('down')) }
  const forbid = [{ ...RULE, after: 'GET /data' }]
  const verify = async (mode) =>
    outcome(
      await world
        .verifier({ store, checks: [sequence({ forbid, mode })] })
        .verify(bearing(await world.token())),
    )
  expect([await verify('enforce'), await verify('observe')]).toEqual(['store_unavailable', 'allowed'])
})

it.each([
  [{ forbid: [] }, 'forbid must be a list'],
  [{ forbid: [RULE], mode: 'warn' }, 'mode must be'],
  [{ forbid: [{ ...RULE, after: '/payees' }] }, 'forbid[0].after must be like'],
  [{ forbid: [{ ...RULE, after: 'GET /pay*' }] }, 'whole segment'],
  [{ forbid: [{ ...RULE, then: undefined }] }, 'needs "then"'],
  [{ forbid: [{ ...RULE, withinSeconds: 0 }] }, 'withinSeconds'],
  [{ forbid: [{ ...RULE, within: 5 }] }, 'Did you mean "withinSeconds"'],
])('throws at set-up for bad options (%#)', (options, message) => {
  expect(() => sequence(options)).toThrow(message)
})
