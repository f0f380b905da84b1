import { Writable } from 'node:stream'
import pino from 'pino'
import { memoryStore } from 'trustlatch'
import { describe, expect, it, vi } from 'vitest'
import { serveApp, TABLE_FRAMEWORKS } from '../support/apps.js'
import { expectRefusal, send } from '../support/http.js'
import { createWorld, ORIGIN } from '../support/world.js'

const PREFLIGHT = {
  method: 'OPTIONS',
  target: '/data',
  headers: { origin: 'https://app.example.com', 'access-control-request-method': 'POST' },
}

describe.each(TABLE_FRAMEWORKS)('requests on %s', (framework) => {
  async function setUp(guard = {}, ...rules) {
    const world = await createWorld()
    const agent = await world.agent({ scopes: ['payments:*'], score: 70 })
    const routes = [{ path: '/data', rules }, { path: '/files/:name' }]
    const app = await serveApp(framework, { guard: { ...world.options, ...guard }, routes })
    const sign = (target = '/data', init = {}) => agent.sign({ url: ORIGIN + target, ...init })
    const call = async (headers, target = '/data') => send(app.url, { target, headers: await headers })
    return { world, agent, app, sign, call }
  }

  it('attaches a deeply frozen agent', async () => {
    const { app, sign, call } = await setUp()
    expect((await call(sign())).status).toBe(200)
    const { agent } = app.calls[0]
    expect(agent).toMatchObject({
      id: 'bot',
      issuer: 'https://trust.example.com',
      trustLevel: 'L2',
      proof: 'signature',
    })
    expect([agent, agent.scopes, agent.limits, agent.claims.cnf.jwk].every(Object.isFrozen)).toBe(true)
  })

  it.each([
    ['no credential', 401, 'credential_missing', () => ({})],
    ['an empty header', 401, 'credential_invalid', () => ({ 'x-agent-trust': '' })],
    ['junk', 401, 'credential_invalid', () => ({ 'x-agent-trust': 'a.b.c' })],
    ['a token over 16 KiB', 413, 'too_large', () => ({ 'x-agent-trust': 'a'.repeat(16 * 1024 + 1) })],
    [
      'a token sent twice',
      401,
      'credential_invalid',
      ({ agent }) => ({ 'x-agent-trust': [agent.token, agent.token] }),
    ],
    ['a stolen token', 401, 'signature_missing', ({ agent }) => ({ 'x-agent-trust': agent.token })],
    [
      "a stolen token with the thief's signature",
      401,
      'signature_invalid',
      async ({ world, agent }) =>
        world.identity(agent.token, (await world.agent()).key).sign({ url: `${ORIGIN}/data` }),
    ],
    ['a signature for another path', 401, 'signature_invalid', ({ sign }) => sign('/other')],
    ['a signature for another query', 401, 'signature_invalid', ({ sign }) => sign('/data?all=1')],
    [
      'a signature for another method',
      401,
      'signature_invalid',
      ({ sign }) => sign('/data', { method: 'DELETE' }),
    ],
    [
      'a signature for another host, whatever the headers claim',
      401,
      'signature_invalid',
      async ({ agent }) => ({
        ...(await agent.sign({ url: 'https://other.example.com/data' })),
        host: 'other.example.com',
        'x-forwarded-host': 'other.example.com',
      }),
    ],
    [
      'an unparsable signature',
      400,
      'malformed_request',
      async ({ sign }) => ({ ...(await sign()), 'agent-signature': '((' }),
    ],
    [
      'a signature over 16 KiB',
      413,
      'too_large',
      async ({ sign }) => ({ ...(await sign()), 'agent-signature': 'a'.repeat(16 * 1024 + 1) }),
    ],
    [
      'a signature sent twice',
      400,
      'malformed_request',
      async ({ sign }) => {
        const headers = await sign()
        return { ...headers, 'agent-signature': [headers['agent-signature'], headers['agent-signature']] }
      },
    ],
  ])('refuses %s', async (_, status, code, headers) => {
    const context = await setUp()
    await expectRefusal(context.app, context.call(headers(context)), status, code)
  })

  it.each([
    [{ minTrust: 'L3' }, 'trust_too_low', 'L3', 'L2'],
    [{ scopes: ['payments:write', 'admin'] }, 'scope_missing', ['payments:write', 'admin'], ['payments:*']],
    [{ minScore: 71 }, 'score_too_low', 71, 70],
  ])('says what %j required and what the agent has', async (rule, code, required, actual) => {
    const { app, sign, call } = await setUp({ helpUrl: 'https://example.com/enrol' }, rule)
    const problem = await expectRefusal(app, call(sign()), 403, code)
    expect(problem).toMatchObject({
      status: 403,
      title: 'Forbidden',
      required,
      actual,
      helpUrl: 'https://example.com/enrol',
    })
  })

  it('challenges with a 401, in an envelope of its own if the API has one', async () => {
    const { call } = await setUp({ refusalBody: ({ code }) => ({ error: code }) })
    const response = await call({})
    expect([response.status, response.headers.get('www-authenticate')]).toEqual([
      401,
      'AgentTrust error="credential_missing"',
    ])
    expect(await response.json()).toEqual({ error: 'credential_missing' })
  })

  it('runs one of twenty copies of a signed request', async () => {
    const { app, sign, call } = await setUp()
    const headers = await sign()
    const responses = await Promise.all(Array.from({ length: 20 }, () => call(headers)))
    expect(responses.filter(({ status }) => status === 200)).toHaveLength(1)
    expect(app.calls).toHaveLength(1)
    await expectRefusal(app, call(headers), 401, 'replayed')
  })

  it('verifies the target as it was sent, and HEAD as HEAD', async () => {
    const { app, sign, call } = await setUp()
    const target = '/files/a%2Fb%7e?q=a+b&r=%41'
    expect((await call(sign(target), target)).status).toBe(200)
    await expectRefusal(app, call(sign('/files/a'), '/files/%61'), 401, 'signature_invalid')
    const head = async (method) =>
      (await send(app.url, { method: 'HEAD', target: '/data', headers: await sign('/data', { method }) }))
        .status
    expect([await head('HEAD'), await head('GET')]).toEqual([200, 401])
  })

  it('refuses a target in absolute form', async () => {
    const { app, sign, call } = await setUp()
    await expectRefusal(app, call(sign(), `${ORIGIN}/data`), 400, 'malformed_request')
  })

  it('lets Host pick among several origins, each with its prefix', async () => {
    const { app, agent, call } = await setUp({ origin: [ORIGIN, 'https://example.org/shop/'] })
    const signed = async (url, host) => ({ ...(await agent.sign({ url })), host })
    expect((await call(signed('https://example.org/shop/data', 'Example.org:443'))).status).toBe(200)
    await expectRefusal(app, call(signed(`${ORIGIN}/data`, 'example.org')), 401, 'signature_invalid')
    await expectRefusal(app, call(signed(`${ORIGIN}/data`, 'unknown.example')), 401, 'wrong_audience')
  })

  it("takes any loopback host, and no other, as the origin 'loopback'", async () => {
    const { app, agent, call } = await setUp({ origin: 'loopback' })
    expect((await agent.fetch(`${app.url}/data`)).status).toBe(200)
    const headers = {
      ...(await agent.sign({ url: 'http://localhost.example/data' })),
      host: 'localhost.example',
    }
    await expectRefusal(app, call(headers), 401, 'wrong_audience')
  })

  it('under optional, admits no credential as anonymous and still refuses a bad one', async () => {
    const { world, app, call } = await setUp({ optional: true })
    expect(await (await call({})).json()).toEqual({ id: null })
    await expectRefusal(
      app,
      call({ 'x-agent-trust': await world.token({ exp: 1 }) }),
      401,
      'credential_expired',
    )
    await expectRefusal(app, call({ 'x-agent-trust': 'junk' }), 401, 'credential_invalid')
  })

  it('lets optional relax no other guard', async () => {
    for (const { app, call } of [
      await setUp({ optional: true }, {}),
      await setUp({}, { optional: () => true }),
    ]) {
      await expectRefusal(app, call({}), 401, 'credential_missing')
    }
  })

  it('verifies once under stacked guards, each of which has its own defaults', async () => {
    const store = memoryStore()
    const claim = vi.spyOn(store, 'claim')
    const check = vi.fn()
    const { world, app, sign, call } = await setUp(
      { store, checks: [check], minTrust: 'L0' },
      { minTrust: 'L0' },
      {},
    )
    expect((await call(sign())).status).toBe(200)
    expect([claim.mock.calls.length, check.mock.calls.length]).toEqual([1, 1])
    await expectRefusal(
      app,
      call({ 'x-agent-trust': await world.token({ trust_level: 0 }) }),
      403,
      'trust_too_low',
    )
  })

  it('refuses a preflight with advice, and passes a bodiless one only on request', async () => {
    const strict = await setUp()
    expect(
      (await expectRefusal(strict.app, send(strict.app.url, PREFLIGHT), 401, 'credential_missing')).detail,
    ).toMatch(/CORS/)
    const { app } = await setUp({ passPreflight: true })
    expect(await (await send(app.url, PREFLIGHT)).json()).toEqual({ id: null })
    await expectRefusal(app, send(app.url, { ...PREFLIGHT, body: 'x' }), 401, 'credential_missing')
    const inner = await setUp({ passPreflight: true }, {})
    await expectRefusal(inner.app, send(inner.app.url, PREFLIGHT), 401, 'credential_missing')
  })

  it.each([
    ['a refusal', () => ({ detail: 'No.' }), 403, 'check_failed'],
    ['a known code', async () => ({ code: 'rate_limited', detail: 'No.' }), 429, 'rate_limited'],
    ['a code of its own', () => ({ code: 'constructor', detail: 'No.' }), 403, 'constructor'],
    ['a throw', () => JSON.parse('{'), 503, 'check_unavailable'],
    ['false', () => false, 503, 'check_unavailable'],
    ['no answer', () => new Promise(() => {}), 503, 'check_unavailable'],
  ])('fails closed when a check gives %s', async (_, check, status, code) => {
    const { app, sign, call } = await setUp({ cache: { timeout: 0.02 } }, { checks: [check] })
    await expectRefusal(app, call(sign()), status, code)
  })

  it("passes a check's locals to the handler, and the response to its finish", async () => {
    const seen = []
    const check = ({ agent, locals }) => {
      locals.greeting = `hello ${agent.id}`
      return ({ status, headers }) => void seen.push([status, headers.get('content-type')])
    }
    const { app, sign, call } = await setUp({ checks: [check] })
    await call(sign())
    expect(app.calls[0].locals.greeting).toBe('hello bot')
    await vi.waitFor(() => expect(seen).toEqual([[200, expect.stringContaining('application/json')]]))
  })

  it('reports each request once, whatever another observer does', async () => {
    const decisions = []
    const onDecision = [
      () => JSON.parse('{'),
      () => Promise.reject(new Error('no')),
      (decision) => decisions.push(decision),
    ]
    const { sign, call } = await setUp({ onDecision }, {}, { minTrust: 'L3' })
    expect((await call(sign('/files/a?secret'), '/files/a?secret')).status).toBe(200)
    await call(sign())
    await call({})
    await vi.waitFor(() => expect(decisions).toHaveLength(3))
    expect(decisions).toMatchObject([
      { allowed: true, enforced: true, agent: { id: 'bot' }, method: 'GET', path: '/files/a', status: 200 },
      { allowed: false, enforced: true, code: 'trust_too_low', agent: { id: 'bot' }, status: 403 },
      { allowed: false, code: 'credential_missing', durationMs: expect.any(Number), locals: {} },
    ])
  })

  it('in observe mode refuses nobody, and attaches only a verified agent', async () => {
    const decisions = []
    const { agent, app, sign, call } = await setUp(
      { mode: 'observe', onDecision: (d) => decisions.push(d) },
      { minTrust: 'L4' },
    )
    await call(sign())
    await call({ 'x-agent-trust': agent.token })
    expect(app.calls.map((run) => run.agent?.id)).toEqual(['bot', undefined])
    await vi.waitFor(() =>
      expect(decisions).toMatchObject([
        { allowed: false, enforced: false, code: 'trust_too_low', status: 200 },
        { allowed: false, enforced: false, code: 'signature_missing', status: 200 },
      ]),
    )
  })

  it('lets a rule override the mode, both ways', async () => {
    const strict = await setUp({ mode: 'observe' }, { mode: 'enforce' })
    await expectRefusal(
      strict.app,
      strict.call({ 'x-agent-trust': strict.agent.token }),
      401,
      'signature_missing',
    )
    const lenient = await setUp({}, { mode: 'observe', minTrust: 'L4' })
    expect((await lenient.call(lenient.sign())).status).toBe(200)
  })

  it('logs one line per refusal through pino, with no credential in it or in the reply', async () => {
    const lines = []
    const logger = pino(new Writable({ write: (line, _, done) => done(void lines.push(String(line))) }))
    const { agent, app, sign, call } = await setUp({ logger }, { minTrust: 'L3' })
    const problem = await expectRefusal(
      app,
      call(sign('/data?key=secret'), '/data?key=secret'),
      403,
      'trust_too_low',
    )
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { code: 'trust_too_low', agent: 'bot', path: '/data' },
    ])
    for (const part of [...agent.token.split('.'), 'secret'])
      expect(lines + JSON.stringify(problem)).not.toContain(part)
  })

  it('throws, and runs no handler, for a requireTrust with no guard before it', async () => {
    const app = await serveApp(framework, { routes: [{ path: '/data', rules: [{}, {}] }] })
    expect((await send(app.url, { target: '/data' })).status).toBe(500)
    expect([app.errors[0].message, app.calls]).toEqual([
      expect.stringContaining('Mount verifyAgentTrust'),
      [],
    ])
  })
})
