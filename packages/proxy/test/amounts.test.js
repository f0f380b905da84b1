import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { createServer } from 'node:net'
import { gzipSync } from 'node:zlib'
import { createVerifier } from 'trustlatch'
import { describe, expect, it, onTestFinished } from 'vitest'
import { expectRefusal, listen } from '../../../test/support/http.js'
import { describeWith } from '../../../test/support/needs.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'
import { openRedis } from '../../cli/src/io/redis.ts'
import { cli } from '../../cli/test/support.js'
import { bearer, eventually, ISSUER, JSON_TYPE, SETTINGS, startProxy } from './support.js'

const CHARGES = {
  method: 'POST',
  path: '/charges',
  amount: { json: '/value', currency: 'USD' },
  limits: { currency: 'USD', dailyAmount: '100' },
}

async function setUp({ route, reply, ...settings } = {}) {
  const store = settings.redis ? undefined : 'memory'
  const proxy = await startProxy(
    { store, accessLog: true, routes: [{ ...CHARGES, ...route }], ...settings },
    { reply },
  )
  const credential = await bearer()
  const decisions = () => proxy.log.filter(({ msg }) => msg === 'decided a request')
  /** Resolves once the spend is settled. */
  async function charge(body, { headers, query = '' } = {}) {
    const before = decisions().length
    const response = await proxy.call(`/charges${query}`, {
      method: 'POST',
      headers: { ...JSON_TYPE, ...credential, ...headers },
      body,
    })
    await eventually(() => expect(decisions()).toHaveLength(before + 1))
    return response
  }
  return { proxy, charge, decisions, status: async (value) => (await charge(`{"value":${value}}`)).status }
}

it('counts numbers and decimal strings exactly, up to the cap', async () => {
  const { proxy, charge, status, decisions } = await setUp()
  expect([await status('60.1'), await status('"39.9"')]).toEqual([200, 200])
  await expectRefusal(proxy, charge('{"value":0.00000000000000000001}'), 403, 'limit_exceeded')
  expect(decisions()[0]).toMatchObject({
    route: '/charges',
    agent: 'bot',
    spends: [{ value: '60.1', currency: 'USD' }],
  })
})

it('follows pointers into lists and escaped keys, for the currency too', async () => {
  const { proxy, charge, decisions } = await setUp({
    route: { amount: { json: '/items/0/a~1b', currency: '/currency' } },
  })
  await charge(['{"items":[{"a/b":', '5}],"currency":"usd"}'])
  expect(decisions()[0].spends).toMatchObject([{ value: '5', currency: 'USD' }])
  expect(proxy.calls[0].headers['content-length']).toBe('38')
  await expectRefusal(proxy, charge('{"items":[{"a/b":5}],"currency":"EUR"}'), 403, 'limit_exceeded')
  await expectRefusal(
    proxy,
    charge('{"items":[{"a/b":5}],"Items":[],"currency":"USD"}'),
    400,
    'malformed_request',
  )
  await expectRefusal(
    proxy,
    charge('{"items":[{"a/b":5}],"currency":"USD"}', { query: '?currency=BTC' }),
    400,
    'malformed_request',
  )
})

it('refuses a request that another parser could read as another amount', async () => {
  const { proxy, charge } = await setUp()
  const bodies = [
    ...['value', 'Value', 'v\\u0061lue', 'val_ue', 'value\\u0000a', 'value\\ud800'].map(
      (key) => `{"value":1,"${key}":999}`,
    ),
    ...['"010"', '"1e3"', '1e3', '-1', '"1,000"', '" 1"', '[1]', 'null', 'true'].map(
      (value) => `{"value":${value}}`,
    ),
    ...[
      '{"VALUE":1}',
      '{"value":1}{"value":999}',
      '\uFEFF{"value":1}',
      '[{"value":1}]',
      '',
      '{"value":1/**/}',
    ],
    Buffer.from('{"value":1}', 'utf16le'),
    Buffer.from('{"value":1,"\xffvalue":999}', 'latin1'),
  ]
  for (const body of bodies) await expectRefusal(proxy, charge(body), 400, 'malformed_request')
  for (const options of [
    ...['?value=999', '?a=1;VALUE=999', '?%76alue=999', '?value[]=999', '?[value]=999'].map((query) => ({
      query,
    })),
    ...['text/plain', 'application/x-www-form-urlencoded', 'application/json; charset=utf-7'].map((type) => ({
      headers: { 'content-type': type },
    })),
  ]) {
    await expectRefusal(proxy, charge('{"value":1}', options), 400, 'malformed_request')
  }
  await expectRefusal(
    proxy,
    charge(gzipSync('{"value":1}'), { headers: { 'content-encoding': 'gzip' } }),
    400,
    'malformed_request',
  )
  await expectRefusal(proxy, charge(`{"value":1,"note":"${'x'.repeat(1024 * 1024)}"}`), 413, 'too_large')
  expect((await charge('{"value":1,"note":{"Value":2}}', { query: '?values=2' })).status).toBe(200)
})

describe('an upstream that fails', () => {
  it('returns the amount if the request was never sent', async () => {
    const { proxy, charge, status } = await setUp()
    const { server, url } = proxy.upstream
    await once(server.close(), 'close')
    await expectRefusal(proxy, charge('{"value":100}'), 502, 'upstream_unavailable')
    await once(server.listen(new URL(url).port, '127.0.0.1'), 'listening')
    expect([await status(100), await status(1)]).toEqual([200, 403])
  })

  it('returns it if the TLS handshake failed', async () => {
    const { proxy, status } = await setUp()
    await proxy.reload({ upstream: proxy.upstream.url.replace('http', 'https') })
    expect([await status(100), await status(100), proxy.calls.length]).toEqual([502, 502, 0])
  })

  it('returns it if connecting takes too long', async () => {
    const { proxy, status } = await setUp({ timeouts: { connect: 0.05 } })
    const silent = await listen(createServer((socket) => socket.on('error', () => {}).resume()))
    await proxy.reload({ upstream: silent.replace('http', 'https') })
    expect([await status(100), await status(100)]).toEqual([502, 502])
    expect(proxy.log).toContainEqual(expect.objectContaining({ error: 'Error: connecting took too long' }))
  })

  it.each([
    ['hangs up', (request) => request.socket.destroy(), 60],
    ['stays silent', () => {}, 0.05],
  ])('keeps it if the upstream %s, and does not send the request again', async (_, reply, response) => {
    const { proxy, charge, status } = await setUp({ reply, timeouts: { response } })
    expect(await (await charge('{"value":100}')).json()).toMatchObject({
      status: 502,
      code: 'upstream_unavailable',
    })
    await eventually(() => expect(proxy.calls).toHaveLength(1))
    expect(await status(1)).toBe(403)
  })
})

describe('a body that is cut off for a field _method', () => {
  it('keeps its use if the upstream has seen the request begin', async () => {
    const { proxy, status, decisions } = await setUp({ route: { amount: undefined, limits: { maxUses: 1 } } })
    const headers = { ...JSON_TYPE, ...(await bearer()) }
    const upload = httpRequest(`${proxy.url}/charges`, { method: 'POST', headers })
    upload.write('{"a":1')
    await once(proxy.upstream.server, 'request')
    const [response] = await once(upload.end(',"_method":"PUT"}'), 'response')
    await eventually(() => expect(decisions()).toHaveLength(1))
    expect([response.resume().statusCode, await status(1)]).toEqual([400, 403])
  })

  it('returns its amount if nothing was sent', async () => {
    const { proxy, charge, status } = await setUp()
    await status(0)
    await expectRefusal(proxy, charge('{"value":100,"_method":"PUT"}'), 400, 'malformed_request')
    expect(await status(100)).toBe(200)
  })
})

it('counts a retry once under idempotentHandler', async () => {
  const { proxy, charge, status } = await setUp({ route: { idempotentHandler: true } })
  for (const _ of [1, 2]) await charge('{"value":100}', { headers: { 'idempotency-key': 'a' } })
  expect([proxy.calls.length, await status(1)]).toEqual([2, 403])
})

it('names the place at which it found no amount', async () => {
  const { charge } = await setUp()
  expect((await (await charge('{"price":1}')).json()).detail).toContain('at /value')
})

describe('in observe mode', () => {
  it('passes on, unchanged, a body from which no amount can be read', async () => {
    const { proxy, charge } = await setUp({ mode: 'observe' })
    const bodies = ['{"value":1,"Value":2}', `{"value":1,"note":"${'x'.repeat(2 * 1024 * 1024)}"}`]
    for (const body of [...bodies, bodies]) expect((await charge(body)).status).toBe(200)
    expect(proxy.calls.map(({ body }) => body.length)).toEqual(
      [...bodies, bodies.join('')].map(({ length }) => length),
    )
  })

  it('holds the cap of an enforcing route, although the rule at the top would have refused', async () => {
    const { status } = await setUp({ mode: 'observe', minTrust: 'L4', route: { mode: 'enforce' } })
    expect([await status(60), await status(60), await status(40)]).toEqual([200, 403, 200])
  })
})

describeWith(REDIS, 'redis-server', 'with Redis', () => {
  async function setUpWithOperator(route) {
    const server = await startRedis()
    onTestFinished(server.stop)
    const { store, close } = await openRedis(server.url)
    onTestFinished(close)
    const operator = createVerifier({ origin: SETTINGS.origin, issuers: SETTINGS.issuers, store })
    return { ...(await setUp({ route, redis: server.url })), operator, redis: server.url }
  }

  it('shows an approver every digit of a long number', async () => {
    const route = { limits: { currency: 'USD', approvalAbove: '10' }, approvalDetails: { payee: '/to' } }
    const { charge, operator } = await setUpWithOperator(route)
    await charge('{"value":11,"to":{"accounts":[9007199254740993,7]}}')
    const [{ details }] = await operator.approvals()
    expect(details).toEqual({ payee: { accounts: ['9007199254740993', 7] } })
  })

  it("records who called, for the operator's pages and commands, across a reload", async () => {
    const { proxy, status, redis } = await setUpWithOperator()
    await status(1)
    await proxy.reload({})
    await proxy.stop()
    const freeze = (id) => cli(`freeze ${id} --issuer ${ISSUER} --redis ${redis}`)
    expect([(await freeze('bot')).stderr, (await freeze('bto')).stderr]).toEqual([
      '',
      expect.stringContaining('could not be confirmed'),
    ])
  })

  it('holds a large charge until an operator approves it, and is not ready without Redis', async () => {
    const server = await startRedis()
    onTestFinished(server.stop)
    const route = { limits: { currency: 'USD', approvalAbove: '10' }, approvalDetails: { payee: '/to' } }
    const { proxy, charge } = await setUp({ route, redis: server.url, prefix: 'shop:', healthPort: 0 })
    const { store, close } = await openRedis(server.url, { prefix: 'shop:' })
    onTestFinished(close)
    const operator = createVerifier({ origin: SETTINGS.origin, issuers: SETTINGS.issuers, store })
    const body = '{"value":11,"to":"ann"}'

    const { approvalId } = await expectRefusal(proxy, charge(body), 403, 'approval_required')
    expect(await operator.approvals()).toMatchObject([{ id: approvalId, details: { payee: 'ann' } }])
    await operator.approve(approvalId)
    expect((await charge(body)).status).toBe(200)
    await expectRefusal(proxy, charge(body), 403, 'approval_required')

    const health = async (path) => (await fetch(proxy.healthUrl + path)).status
    expect(await health('/readyz')).toBe(200)
    await server.kill()
    await eventually(async () =>
      expect([await health('/healthz'), await health('/readyz')]).toEqual([200, 503]),
    )
    await expectRefusal(proxy, charge('{"value":1}'), 503, 'store_unavailable')
  })
})
