import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import Fastify from 'fastify'
import { getLocals } from 'trustlatch/express'
import { verifyAgentTrust } from 'trustlatch/fastify'
import { mcpPolicy, toAuthInfo } from 'trustlatch/mcp'
import { beforeEach, describe, expect, it } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { createWorld, ORIGIN, outcome } from '../../../test/support/world.js'
import { JSON_HEADERS, rpc, TOOLS, toolCall } from './support.js'

let world
beforeEach(async () => {
  world = await createWorld()
})

/** Gives `ask(body, init)`, which judges a request by a bearer with these claims, or by nobody for `null`. */
async function gate(options, claims = {}, more) {
  const verifier = world.verifier({ policy: mcpPolicy({ path: '/mcp', tools: TOOLS, ...options }), ...more })
  const credential = claims && { 'x-agent-trust': await world.token(claims) }
  const verify = (message, { headers, ...init } = {}, floor) => {
    const body =
      typeof message === 'string' || message instanceof Uint8Array ? message : JSON.stringify(message)
    const all = { ...JSON_HEADERS, ...credential, ...headers }
    return verifier.verify(
      new Request(`${ORIGIN}/mcp`, { method: 'POST', body, headers: all, ...init }),
      floor,
    )
  }
  return Object.assign(async (...request) => outcome(await verify(...request)), { verify })
}

describe('the rule for a message', () => {
  const connecting = [
    ...[
      'initialize',
      'server/discover',
      'ping',
      'tools/list',
      'prompts/list',
      'resources/list',
      'resources/templates/list',
      'subscriptions/listen',
    ].map((method) => [rpc(method)]),
    [{ jsonrpc: '2.0', method: 'notifications/cancelled' }],
    [{ jsonrpc: '2.0', id: 1, result: {} }],
    [undefined, { method: 'GET' }],
    [undefined, { method: 'DELETE' }],
  ]

  it('is connect for all that calls nothing', async () => {
    const [plain, unknown, strict] = [
      await gate(),
      await gate({}, { trust_level: 'L0' }),
      await gate({ connect: { minTrust: 'L3' } }),
    ]
    for (const request of connecting)
      expect([await plain(...request), await unknown(...request), await strict(...request)]).toEqual([
        'allowed',
        'trust_too_low',
        'trust_too_low',
      ])
  })

  it.each([
    [toolCall('Open')],
    [toolCall('constructor')],
    [toolCall('__proto__')],
    [rpc('resources/read')],
    [rpc('prompts/get')],
    [rpc('completion/complete')],
    [rpc('toString')],
    [rpc('notifications/with-an-id')],
    [[rpc('ping'), rpc('other')]],
    [rpc('ping'), { method: 'PUT' }],
  ])('is missing for %j', async (...request) => {
    expect(await (await gate({}, { trust_level: 'L4' }))(...request)).toBe('no_rule')
  })

  it('comes from methods, also for one that connect covers', async () => {
    const ask = await gate({ methods: { 'resources/read': {}, 'tools/list': { scopes: ['list'] } } })
    expect([await ask(rpc('resources/read')), await ask(rpc('tools/list'))]).toEqual([
      'allowed',
      'scope_missing',
    ])
  })

  it('is also that of resources/subscribe for each resource that subscriptions/listen names', async () => {
    const checks = [
      ({ locals }) => (locals.mcpMessage.params.uri === 'secret:1' ? { detail: 'No.' } : undefined),
    ]
    const methods = { 'resources/subscribe': { scopes: ['watch'], checks } }
    const listen = (resourceSubscriptions) =>
      rpc('subscriptions/listen', { notifications: { toolsListChanged: true, resourceSubscriptions } })
    const [plain, watcher] = [await gate({ methods }), await gate({ methods }, { scope: 'watch' })]
    expect([await plain(listen()), await plain(listen(['doc:1']))]).toEqual(['allowed', 'scope_missing'])
    expect(await watcher(listen(['doc:1', 'doc:2']))).toBe('allowed')
    expect(await watcher(listen(['doc:1', 'secret:1']))).toBe('check_failed')
    const many = (count) => listen(Array(count).fill('doc:1'))
    for (const message of [listen('secret:1'), many(101), [many(60), many(60)]])
      expect(await watcher(message)).toBe('malformed_request')
    expect(await (await gate())(listen(['doc:1']))).toBe('allowed')
  })

  it("is the tool's for a call that poses as a notification or a reply", async () => {
    const ask = await gate()
    expect(await ask({ ...toolCall('admin'), id: undefined })).toBe('trust_too_low')
    expect(await ask({ ...toolCall('admin'), result: {} })).toBe('trust_too_low')
  })

  it('lets an anonymous caller use only what is optional', async () => {
    const ask = await gate({ tools: { ...TOOLS, free: { optional: true } } }, null)
    expect(await ask(toolCall('free'))).toBe('allowed')
    expect(await ask([toolCall('free'), toolCall('open')])).toBe('credential_missing')
    expect(await ask(toolCall('free'), { headers: { 'x-agent-trust': 'junk' } })).toBe('credential_invalid')
    expect(await (await gate({}, null))('not json')).toBe('credential_missing')
  })

  it("is held to the guard's floor", async () => {
    expect(await (await gate())(toolCall('open'), {}, { minTrust: 'L3' })).toBe('trust_too_low')
  })

  it('may only observe, while the others are enforced', async () => {
    const decisions = []
    const tools = { ...TOOLS, trial: { minTrust: 'L4', mode: 'observe' } }
    const ask = await gate({ tools }, {}, { onDecision: (decision) => decisions.push(decision) })
    await (await ask.verify(toolCall('trial'))).finish({ status: 200, headers: new Headers() })
    expect(decisions).toMatchObject([{ allowed: false, enforced: false, code: 'trust_too_low' }])
    expect(await ask([toolCall('trial'), toolCall('admin')])).toBe('trust_too_low')
  })

  it('runs its checks with the parsed message', async () => {
    const checks = [({ locals }) => (locals.mcpMessage.params.arguments.ok ? undefined : { detail: 'No.' })]
    const ask = await gate({ tools: { open: { checks } } })
    expect([await ask(toolCall('open', { ok: true })), await ask(toolCall('open', {}))]).toEqual([
      'allowed',
      'check_failed',
    ])
  })

  it('runs its checks for each of its messages in a batch', async () => {
    const checks = [
      async ({ locals }) =>
        locals.mcpMessage.params?.arguments.to === 'eve' ? { detail: 'No.' } : undefined,
    ]
    const ask = await gate({ tools: { open: {}, send: { checks } } })
    const [toBob, toEve] = ['bob', 'eve'].map((to) => toolCall('send', { to }))
    expect([await ask([toEve]), await ask([toBob, toEve])]).toEqual(['check_failed', 'check_failed'])
    const batch = [toBob, toolCall('open', { to: 'eve' }), toBob]
    expect(await ask.verify(batch)).toMatchObject({ allowed: true, locals: { mcpMessage: batch } })
  })
})

describe('a body', () => {
  const ping = JSON.stringify(rpc('ping'))

  it.each([
    ['empty', ''],
    ['not JSON', '{'],
    ['not UTF-8', Buffer.from('{"method":"ping","a":"\xff"}', 'latin1')],
    ['null', 'null'],
    ['an empty batch', []],
    ['a nested batch', [[toolCall('open')]]],
    ['too long a batch', Array(101).fill(rpc('ping'))],
    ['without a method', { id: 1, Method: 'tools/call' }],
    ['with a list as its method', { method: ['ping'], result: {} }],
    ['with a list as its params', rpc('tools/call', ['open'])],
    ['with a list as its name', toolCall(['open'])],
    ['with text as its arguments', toolCall('open', '{}')],
    ['with an escaped letter in a key', '{"id":1,"result":{},"\\u006dethod" :"ping"}'],
    ['compressed', gzipSync(ping), { 'content-encoding': 'gzip' }],
    ['in another charset', ping, { 'content-type': 'application/json; charset=utf-7' }],
    ['also a form', ping, { 'content-type': 'application/x-www-form-urlencoded; a=application/json' }],
  ])('is malformed when it is %s', async (_name, body, headers) => {
    expect(await (await gate())(body, { headers })).toBe('malformed_request')
  })

  it('may have the escapes that serialisers write in keys, and any escape in a value', async () => {
    const params = String.raw`{"\u003c\u00e9\/":"\u0061","\\u0061":["\"\u0061\":"]}`
    expect(await (await gate())(`{"id":1,"method":"ping","params":${params}}`)).toBe('allowed')
  })

  it('may have a BOM and name its charset', async () => {
    expect(
      await (await gate())(`\uFEFF${ping}`, {
        headers: { 'content-type': 'Application/JSON;charset="UTF-8"' },
      }),
    ).toBe('allowed')
  })

  it('is bounded', async () => {
    expect(await (await gate({}, {}, { maxBodyBytes: 20 }))(ping)).toBe('too_large')
  })

  it('of any shape gets a 4xx, or calls only what the agent may', async () => {
    const ask = await gate()
    const or = (...values) =>
      fc.oneof({ weight: 4, arbitrary: fc.constantFrom(...values) }, fc.jsonValue({ maxDepth: 1 }))
    const params = fc.oneof(fc.record({ name: or('open', 'admin'), arguments: or({}) }), or(undefined))
    const message = fc.record({ id: or(1), method: or('tools/call', 'ping'), params, result: or(undefined) })
    const property = fc.asyncProperty(
      fc.oneof(message, fc.array(message, { maxLength: 3 })),
      async (body) => {
        const { allowed, status } = await ask.verify(body)
        if (!allowed) expect([400, 403]).toContain(status)
        for (const { method, params } of allowed ? [body].flat() : [])
          if (method === 'tools/call') expect(params.name).toBe('open')
      },
    )
    await fc.assert(property)
  })
})

describe('amounts and limits', () => {
  const amount = async (_native, { value, currency = 'USD' }) => ({ value, currency })
  const tools = { ...TOOLS, pay: { amount }, tip: { amount }, once: { limits: { maxUses: 1 } } }
  const limits = { currency: 'USD', dailyAmount: '100' }
  const pay = (value, currency) => toolCall('pay', { value, currency })

  it("takes a call's amount from its arguments", async () => {
    const ask = await gate({ tools }, { limits })
    expect((await ask.verify(pay('60'))).locals.amount).toEqual({ value: '60', currency: 'USD' })
    expect([await ask(pay('41')), await ask(toolCall('open')), await ask(pay(40))]).toEqual([
      'limit_exceeded',
      'allowed',
      'allowed',
    ])
    expect(await ask(toolCall('pay'))).toBe('malformed_request')
  })

  it('gives amount the native request first, as any rule does, with its own message in the locals', async () => {
    const amount = async (req) => {
      await null
      return { value: getLocals(req).mcpMessage.params.arguments.value, currency: 'USD' }
    }
    const guard = { ...world.options, policy: mcpPolicy({ path: '/mcp', tools: { pay: { amount } } }) }
    const app = await serveApp('Express 5', { guard, routes: [{ path: '/mcp' }] })
    const headers = { ...JSON_HEADERS, 'x-agent-trust': await world.token({ limits }) }
    for (const message of [pay('60'), [pay('1'), pay('2')]])
      await send(app.url, { method: 'POST', target: '/mcp', headers, body: JSON.stringify(message) })
    expect(app.calls.map(({ locals }) => locals.amount.value)).toEqual(['60', '3'])
    expect(app.calls[1].locals.mcpMessage).toHaveLength(2)
  })

  it('spends the exact sum of a batch, or nothing', async () => {
    const ask = await gate({ tools }, { limits })
    expect(await ask([pay('1'), toolCall('tip', { value: '100' })])).toBe('limit_exceeded')
    expect(await ask([pay('50'), pay('-49')])).toBe('malformed_request')
    expect(await ask([pay('1'), pay('1', 'EUR')])).toBe('malformed_request')
    const { locals } = await ask.verify([
      toolCall('open'),
      pay(0.1),
      pay(0.2),
      toolCall('tip', { value: '99.7' }),
    ])
    expect(locals.amount.value).toBe('100')
    expect(await ask(pay('0.000001'))).toBe('limit_exceeded')
  })

  it('gives no batch several counted calls for one', async () => {
    const ask = await gate({ tools })
    expect(await ask([toolCall('once'), toolCall('once')])).toBe('limit_exceeded')
    expect([await ask([toolCall('once'), toolCall('open')]), await ask(toolCall('once'))]).toEqual([
      'allowed',
      'limit_exceeded',
    ])
    const rated = await gate({ tools }, { limits: { rate: { max: 1, perSeconds: 60 } } })
    expect(await rated([toolCall('open'), toolCall('open')])).toBe('limit_exceeded')
    expect(await rated([toolCall('open'), rpc('ping')])).toBe('allowed')
  })

  it("nor under the floor's counter", async () => {
    const { verify } = await gate({ tools })
    const floor = { limits: { maxUses: 1 } }
    expect(outcome(await verify([toolCall('open'), toolCall('open')], {}, floor))).toBe('limit_exceeded')
    expect(outcome(await verify(toolCall('open'), {}, floor))).toBe('allowed')
  })

  it('nor a delegate, whose parent may be counted', async () => {
    const child = await (await world.agent({ maxDepth: 1, limits: { maxUses: 1 } })).child({ limits: {} })
    const verifier = world.verifier({ policy: mcpPolicy({ path: '/mcp', tools }) })
    const body = JSON.stringify([toolCall('open'), toolCall('open')])
    const request = await child.request('/mcp', { method: 'POST', body, headers: JSON_HEADERS })
    expect(outcome(await verifier.verify(request))).toBe('limit_exceeded')
  })

  it.each(FRAMEWORKS)('counts once on %s, under a further guard', async (framework) => {
    const guard = { ...world.options, policy: mcpPolicy({ path: '/mcp', tools }) }
    const app = await serveApp(framework, { guard, routes: [{ path: '/mcp', rules: [{ minTrust: 'L2' }] }] })
    const headers = { ...JSON_HEADERS, 'x-agent-trust': await world.token({ limits }) }
    const post = (message) =>
      send(app.url, { method: 'POST', target: '/mcp', headers, body: JSON.stringify(message) })
    for (const value of ['60', '40']) expect((await post(pay(value))).status).toBe(200)
    expect(app.calls[0].locals.mcpMessage).toEqual(app.calls[0].body)
    await expectRefusal(app, post(pay('1')), 403, 'limit_exceeded')
  })
})

describe('for the server', () => {
  const agentOf = async (claims) => (await (await gate({}, claims)).verify(rpc('ping'))).agent

  it('allowedTools lists exactly the tools whose call is let through', async () => {
    const tools = {
      ...TOOLS,
      free: { optional: true },
      signed: { requireSignature: true },
      scored: { minScore: 50 },
      scoped: { scopes: ['a:b'] },
      trial: { minTrust: 'L4', mode: 'observe' },
    }
    const policy = mcpPolicy({ path: '/mcp', tools })
    for (const claims of [{}, { trust_level: 'L3', scope: 'admin a:*' }, { trust_score: 50 }, null]) {
      const ask = await gate({ tools }, claims)
      const passed = []
      for (const name of Object.keys(tools)) if ((await ask(toolCall(name))) === 'allowed') passed.push(name)
      expect(policy.allowedTools(claims ? await agentOf(claims) : undefined)).toEqual(passed)
    }
  })

  it('allowedTools adds, for a step-up, only the tools that lack nothing but a scope', async () => {
    const tools = {
      ...TOOLS,
      scoped: { scopes: ['a:b'] },
      personal: { scopes: ['a:b'], requireOnBehalfOf: true },
      scored: { scopes: ['a:b'], minScore: 50 },
    }
    const { allowedTools } = mcpPolicy({ path: '/mcp', tools })
    const agent = await agentOf({})
    expect(allowedTools(agent, { stepUp: false })).toEqual(['open', 'slow'])
    expect(allowedTools(agent, { stepUp: true })).toEqual(['open', 'slow', 'scoped'])
    expect(allowedTools(undefined, { stepUp: true })).toEqual([])
    expect(await (await gate({ tools }))(toolCall('scoped'))).toBe('scope_missing')
    expect(() => allowedTools(agent, { stepup: true })).toThrow('Did you mean "stepUp"')
  })

  it('toAuthInfo takes nothing but the result of getTrust as its second argument', async () => {
    const agent = await agentOf({})
    expect(() => toAuthInfo(agent, new Request(ORIGIN))).toThrow('getTrust(request)')
  })

  it('toAuthInfo carries the agent, and no credential', async () => {
    const agent = await agentOf({ scope: 'a b' })
    const authInfo = toAuthInfo(agent)
    expect(authInfo).toEqual({
      token: '',
      clientId: 'bot',
      scopes: ['a', 'b'],
      expiresAt: agent.expiresAt,
      extra: { agent, sub: '["https://trust.example.com","bot"]' },
    })
    expect(toAuthInfo(undefined)).toBeUndefined()
    expect(() => mcpPolicy({ path: '/mcp', tools: TOOLS }).allowedTools(authInfo)).toThrow(
      'authInfo.extra.agent',
    )
  })
})

describe('set-up', () => {
  it.each([
    [{ path: 'mcp' }, /literal path/],
    [{ path: '/:tenant/mcp' }, /literal path/],
    [{ tools: undefined }, /needs tools/],
    [{ tools: new Map() }, /needs tools/],
    [{ tool: {} }, /Did you mean "tools"/],
    [{ tools: { a: { scope: ['x'] } } }, /tools\["a"\] of mcpPolicy: .*Did you mean "scopes"/],
    [{ tools: { a: 'L2' } }, /tools\["a"\].* must be an object/],
    [{ tools: { a: { mode: 'enforce' } } }, /Let the guard enforce/],
    [{ methods: { 'tools/call': {} } }, /Give each tool a rule/],
    [{ connect: { amount: () => {} } }, /connect cannot have an amount/],
  ])('throws for %j', (options, message) => {
    expect(() => mcpPolicy({ path: '/mcp', tools: {}, ...options })).toThrow(message)
  })

  it("wants a store for a tool's total", () => {
    const policy = mcpPolicy({ path: '/mcp', tools: { a: { limits: { maxUses: 1 } } } })
    expect(() => world.verifier({ policy, store: undefined })).toThrow('needs a store')
  })
})

it('on Fastify, gates a path that is rewritten to the endpoint and served by a catch-all', async () => {
  const app = Fastify({ rewriteUrl: ({ url }) => url.replace('/old', '/mcp') })
  await app.register(verifyAgentTrust, { ...world.options, policy: mcpPolicy({ path: '/mcp', tools: {} }) })
  app.all('/*', async () => 'ran')
  expect((await app.inject('/old')).json().code).toBe('credential_missing')
})
