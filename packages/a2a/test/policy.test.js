import { gzipSync } from 'node:zlib'
import { a2aPolicy, toUser } from 'trustlatch/a2a'
import { definePolicy } from 'trustlatch/extend'
import { oauth } from 'trustlatch/formats/oauth'
import { beforeEach, describe, expect, it } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { createWorld, forge, ORIGIN, outcome } from '../../../test/support/world.js'

const PATHS = { rpcPath: '/rpc', restPath: '/rest' }
const OPERATIONS = { SendMessage: {}, GetTask: {}, ListTasks: { minTrust: 'L3' }, CancelTask: {} }
/** It would admit whatever the A2A policy left to it. */
const OPEN = definePolicy({ match: () => 'public' })
const JSON_TYPE = { 'content-type': 'application/json' }

const rpc = (method, params) => ({ jsonrpc: '2.0', id: 1, method, params })

let world
beforeEach(async () => {
  world = await createWorld()
})

/** Gives `ask('POST /rpc', body, headers)`, which judges a request by a bearer with these claims, or by nobody for `null`. */
async function gate(options, claims = {}, more) {
  const policy = [a2aPolicy({ ...PATHS, operations: OPERATIONS, ...options }), OPEN]
  const verifier = world.verifier({ policy, ...more })
  const credential = claims && { 'x-agent-trust': await world.token(claims) }
  function verify(line, content, headers) {
    const [method, target] = line.split(' ')
    const body =
      typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content)
    return verifier.verify(
      new Request(ORIGIN + target, { method, body, headers: { ...JSON_TYPE, ...credential, ...headers } }),
    )
  }
  return Object.assign(async (...request) => outcome(await verify(...request)), { verify })
}

describe('the operation of a request', () => {
  it.each([
    ['POST /rpc', rpc('GetTask'), 'GetTask'],
    ['POST /rpc/?a=1', rpc('message/send'), 'SendMessage'],
    ['POST /rest/acme/message:send', {}, 'SendMessage'],
    ['POST /rest/tasks/1:cancel', undefined, 'CancelTask'],
    ['POST /rest/tasks/1:cancel', 'null', 'CancelTask'],
    ['GET /rest/tasks/urn%3Auuid%3A1?historyLength=2', undefined, 'GetTask'],
    ['HEAD /rest/tasks/1', undefined, 'GetTask'],
  ])('%s with %j is %s', async (line, body, operation) => {
    expect(await (await gate()).verify(line, body)).toMatchObject({
      allowed: true,
      locals: { a2a: { operation } },
    })
  })

  it.each([
    ...['SubscribeToTask', 'gettask', 'GetTask ', 'constructor', 'tasks/list'].map((method) => [
      'POST /rpc',
      rpc(method),
    ]),
    ...[
      'GET /rpc',
      'PUT /rpc',
      'POST /RPC',
      'POST /rpc//',
      'POST //rpc',
      'POST /%72pc',
      'POST /rpc;a',
      'POST /rpc/a',
    ].map((line) => [line]),
    ...[
      '',
      '/extendedAgentCard',
      '/tasks/1:subscribe',
      '/tasks/1:SUBSCRIBE',
      '/tasks/1%3Asubscribe',
      '/tasks/1:subscribe;a',
      '/tasks/tasks',
      '/tasks/TASKS',
      '/tasks/extendedAgentCard',
      '/tasks/1%2FpushNotificationConfigs',
      '/tasks/%',
      '/tasks/1/',
      '//tasks/1',
      '/a/b/tasks/1',
    ].map((path) => [`GET /rest${path}`]),
    ['GET /REST/tasks/1'],
    ['DELETE /rest/tasks/1'],
  ])('%s with %j has no rule, and reaches no later policy', async (...request) => {
    expect(await (await gate())(...request)).toBe('no_rule')
  })

  it('is none for a path outside the server, which is left to a later policy', async () => {
    const ask = await gate({}, null)
    expect([await ask('GET /restaurants'), await ask('POST /rpcs')]).toEqual(['allowed', 'allowed'])
  })

  it('is found when both bindings are at the root', async () => {
    const ask = await gate({ rpcPath: '/', restPath: '/' })
    expect([await ask('POST /', rpc('ListTasks')), await ask('GET /tasks')]).toEqual([
      'trust_too_low',
      'trust_too_low',
    ])
    expect([await ask('GET /tasks/1'), await ask('GET /other')]).toEqual(['allowed', 'no_rule'])
  })

  it('leaves other paths alone when only JSON-RPC is at the root', async () => {
    const ask = await gate({ rpcPath: '/', restPath: undefined }, null)
    expect([await ask('POST /'), await ask('GET /health')]).toEqual(['credential_missing', 'allowed'])
  })
})

it('leaves the public card open to GET and HEAD only', async () => {
  const ask = await gate({}, null, { policy: a2aPolicy({ ...PATHS, operations: {} }) })
  const card = '/.well-known/agent-card.json'
  for (const line of [`GET ${card}`, `HEAD ${card}`, `GET /rest${card}`, `GET /rpc${card}`])
    expect(await ask(line)).toBe('allowed')
  for (const line of [`POST ${card}`, `GET ${card}/tasks`, `GET /rest/tasks${card}`])
    expect(await ask(line)).toBe('no_rule')
})

it.each([
  ['POST /rpc', ''],
  ['POST /rpc', [rpc('GetTask')]],
  ['POST /rpc', { method: ['GetTask'] }],
  ['POST /rpc', rpc('GetTask', ['1'])],
  ['POST /rpc', gzipSync(JSON.stringify(rpc('GetTask'))), { 'content-encoding': 'gzip' }],
  ['POST /rest/message:send', '{'],
  ['POST /rest/message:send', []],
  ['POST /rest/message:send', {}, { 'content-type': 'application/json; charset=utf-16' }],
  ['POST /rest/message:send', { configuration: { pushNotificationConfig: 'https://hooks.example.com' } }],
  ['POST /rest/message:send', { configuration: { pushNotificationConfig: {}, push_notification: {} } }],
])('refuses a malformed body (%#)', async (...request) => {
  expect(await (await gate())(...request)).toBe('malformed_request')
})

describe('a push configuration inside a message', () => {
  it.each([
    'taskPushNotificationConfig',
    'task_push_notification_config',
    'pushNotificationConfig',
    'pushNotification',
    'push_notification',
  ])('needs a rule when it is named %s', async (name) => {
    const ask = await gate()
    const params = (value) => ({ configuration: { [name]: value } })
    expect(await ask('POST /rpc', rpc('SendMessage', params({})))).toBe('no_rule')
    expect(await ask('POST /rest/message:send', params({}))).toBe('no_rule')
    expect(await ask('POST /rest/message:send', params(null))).toBe('allowed')
  })

  it("is what that rule's checks see", async () => {
    const checks = [
      ({ locals }) => (locals.a2a.params.url === 'https://bad.example.com' ? { detail: 'No.' } : undefined),
    ]
    const ask = await gate({ operations: { SendMessage: {}, CreateTaskPushNotificationConfig: { checks } } })
    const to = (url) => [
      'POST /rest/message:send',
      { configuration: { taskPushNotificationConfig: { url } } },
    ]
    expect(await ask(...to('https://bad.example.com'))).toBe('check_failed')
    expect((await ask.verify(...to('https://good.example.com'))).locals.a2a.operation).toBe('SendMessage')
  })
})

it.each(FRAMEWORKS)('applies the rules on %s, and leaves the body to the handler', async (framework) => {
  const guard = { ...world.options, policy: a2aPolicy({ ...PATHS, operations: OPERATIONS }) }
  const app = await serveApp(framework, {
    guard,
    routes: [{ path: '/rpc' }, { path: '/rest/tasks' }, { path: '/rest/tasks/:id' }],
  })
  const headers = { ...JSON_TYPE, 'x-agent-trust': await world.token() }
  const post = (method) =>
    send(app.url, { method: 'POST', target: '/rpc', headers, body: JSON.stringify(rpc(method, {})) })
  await expectRefusal(app, post('ListTasks'), 403, 'trust_too_low')
  await expectRefusal(app, send(app.url, { target: '/rest/tasks', headers }), 403, 'trust_too_low')
  await post('GetTask')
  await send(app.url, { target: '/rest/tasks/1', headers })
  expect(app.calls).toMatchObject([
    { body: rpc('GetTask', {}) },
    { locals: { a2a: { operation: 'GetTask' } } },
  ])
})

it('makes each binding an OAuth resource, which for REST includes the paths below it', async () => {
  const ask = await gate({}, null, { advertise: true })
  for (const [line, resource] of [
    ['POST /rpc', '/rpc'],
    ['GET /rest/acme/tasks/1', '/rest'],
  ]) {
    const path = `/.well-known/oauth-protected-resource${resource}`
    expect((await ask.verify(line)).headers['www-authenticate']).toContain(
      `resource_metadata="${ORIGIN}${path}"`,
    )
    expect(await (await ask.verify(`GET ${path}`)).toResponse().json()).toMatchObject({
      resource: ORIGIN + resource,
    })
  }
})

it("takes an OAuth token for one binding's URL at that binding only", async () => {
  const issuer = 'https://login.example.com'
  const formats = [oauth({ issuer, keys: world.key.publicJwk, otherClients: 'L2' })]
  const ask = await gate({}, null, { formats })
  const outcomes = []
  for (const path of ['/rpc', '/rest']) {
    const claims = {
      iss: issuer,
      aud: ORIGIN + path,
      client_id: 'app',
      sub: 'alice',
      exp: world.clock.now() / 1000 + 60,
    }
    const headers = {
      authorization: `Bearer ${await forge(world.key.privateJwk, { typ: 'at+jwt' }, claims)}`,
    }
    outcomes.push([
      await ask('POST /rpc', rpc('GetTask'), headers),
      await ask('GET /rest/tasks/1', undefined, headers),
    ])
  }
  expect(outcomes).toEqual([
    ['allowed', 'wrong_audience'],
    ['wrong_audience', 'allowed'],
  ])
})

it('toUser takes nothing but an agent', async () => {
  const { agent } = await (await gate()).verify('GET /rest/tasks/1')
  expect(toUser(agent)).toEqual({
    isAuthenticated: true,
    userName: '["https://trust.example.com","bot"]',
    agent,
  })
  expect(toUser(undefined).isAuthenticated).toBe(false)
  expect(() => toUser(new Request(ORIGIN))).toThrow('getAgent(request)')
})

it.each([
  [{ rpcPath: undefined, restPath: undefined }, /needs rpcPath, restPath or both/],
  [{ rpcPath: 'rpc' }, /literal path/],
  [{ restPath: '/:tenant' }, /literal path/],
  [{ path: '/a2a' }, /unknown key/],
  [{ operations: undefined }, /needs operations/],
  [{ operations: { sendMessage: {} } }, /Did you mean "SendMessage"/],
  [{ operations: { 'message/send': {} } }, /names in A2A 1.0/],
  [{ operations: { GetTask: 'L2' } }, /operations.GetTask of a2aPolicy.* must be an object/],
  [{ operations: { GetTask: { mode: 'enforce' } } }, /Let the guard enforce/],
])('set-up throws for %j', (options, message) => {
  expect(() => a2aPolicy({ ...PATHS, operations: {}, ...options })).toThrow(message)
})
