import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { Agent, createServer, get } from 'node:http'
import { createServer as createTcpServer } from 'node:net'
import { gzipSync } from 'node:zlib'
import { describe, expect, it, onTestFinished } from 'vitest'
import { expectRefusal, listen, open } from '../../../test/support/http.js'
import { forge } from '../../../test/support/world.js'
import {
  bearer,
  eventually,
  ISSUER,
  issuerKey,
  JSON_TYPE,
  ORIGIN,
  SETTINGS,
  sendRaw,
  signer,
  startProxy,
} from './support.js'

const OPEN = { routes: [{ path: '/*', public: true }] }
const agentHeaders = ({ headers }) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => /agent/.test(name)))

describe('what the upstream is told', () => {
  it('names the agent, its person and its owner, and escapes what a header cannot hold', async () => {
    const proxy = await startProxy()
    const grant = {
      subject: 'böt 100%',
      scopes: ['a:read', 'b'],
      onBehalfOf: { id: '李' },
      owner: { id: 'acme' },
    }
    await proxy.call('/', { headers: await bearer(grant) })
    expect(agentHeaders(proxy.calls[0])).toEqual({
      'x-agent-id': 'b%C3%B6t 100%25',
      'x-agent-issuer': ISSUER,
      'x-agent-level': 'L2',
      'x-agent-scopes': 'a:read b',
      'x-agent-on-behalf-of': '%E6%9D%8E',
      'x-agent-owner': 'acme',
    })
  })

  it("drops the caller's own copies in any spelling, and lets Connection remove none", async () => {
    const proxy = await startProxy({ routes: [{ path: '/open', public: true }, { path: '/*' }] })
    const forged = {
      'X-Agent-Id': 'root',
      X_Agent_Level: 'L4',
      'x.agent.owner': 'me',
      connection: 'X-Agent-Id, x-hop',
      'x-hop': '1',
    }
    await proxy.call('/open', { headers: forged })
    await proxy.call('/data', { headers: { ...forged, ...(await bearer()) } })
    expect(proxy.calls.map(agentHeaders)).toEqual([
      {},
      { 'x-agent-id': 'bot', 'x-agent-issuer': ISSUER, 'x-agent-level': 'L2', 'x-agent-scopes': '' },
    ])
    expect(proxy.calls[1].headers).not.toHaveProperty('x-hop')
  })

  it('sees the headers that the guard went by, once each', async () => {
    const proxy = await startProxy(OPEN)
    const headers = {
      connection: 'idempotency-key, content-type',
      'idempotency-key': 'a',
      idempotency_key: 'b',
      'content-type': ['application/json', 'text/xml'],
      content_type: 'text/xml',
      script_name: '/open',
    }
    await proxy.call('/', { method: 'PUT', headers, body: '{}' })
    const sent = proxy.calls[0].rawHeaders.join(' ')
    expect(sent).toContain('idempotency-key a content-type application/json')
    expect(sent).not.toMatch(/_|xml/)
  })

  it('gets the target and the body byte for byte', async () => {
    const proxy = await startProxy()
    const [target, body] = ["/a%2Fb/%7e;x=1/?q=a+b&r=%41&s='|//../", gzipSync('{ }')]
    const init = { method: 'POST', headers: { ...JSON_TYPE, 'content-encoding': 'gzip' }, body }
    const headers = await (await signer()).sign({ ...init, url: ORIGIN + target.replace("'", '') })
    await proxy.call(target.replace("'", ''), { ...init, headers })
    await proxy.call(target, { ...init, headers: { ...init.headers, ...(await bearer()) } })
    expect(proxy.calls).toMatchObject([
      { target: target.replace("'", ''), body },
      { target, body },
    ])
  })

  it("is told the caller's address only as far as trusted proxies vouch for it", async () => {
    const headers = {
      'x-forwarded-for': '203.0.113.9, 198.51.100.7, 10.0.0.2',
      'x-forwarded-host': 'evil.example',
      forwarded: 'for=x',
    }
    const direct = await startProxy(OPEN)
    const behind = await startProxy({ ...OPEN, trustedProxies: ['127.0.0.1', '10.0.0.0/8'] })
    for (const proxy of [direct, behind]) await proxy.call('/', { headers })
    expect([direct, behind].map(({ calls }) => calls[0].headers['x-forwarded-for'])).toEqual([
      '127.0.0.1',
      '198.51.100.7',
    ])
    expect(direct.calls[0].headers).toMatchObject({
      'x-forwarded-host': 'api.example.com',
      'x-forwarded-proto': 'https',
    })
    expect(direct.calls[0].headers).not.toHaveProperty('forwarded')
  })

  it('holds that address and its country against the limits', async () => {
    const limits = { networks: ['198.51.100.0/24'], countries: ['DE'] }
    const proxy = await startProxy({ trustedProxies: ['127.0.0.1'], countryHeader: 'CF-IPCountry', limits })
    const from = async (address, country) =>
      proxy.status('/', {
        headers: { ...(await bearer()), 'x-forwarded-for': address, 'cf-ipcountry': country },
      })
    const statuses = [
      await from('198.51.100.7:443', 'DE'),
      await from('198.51.100.7, 203.0.113.9', 'DE'),
      await from('198.51.100.7', 'FR'),
    ]
    expect([statuses, proxy.calls.length]).toEqual([[200, 403, 403], 1])
  })
})

describe.each([
  ['a public route', '/open'],
  ['a guarded route', '/data'],
])('credentials on %s', (_, path) => {
  const KEY = 'tlk_0123456789abcdef'
  const LOGIN = 'https://login.example.com'
  const jwt = (iss) =>
    forge(
      issuerKey.privateJwk,
      { typ: 'at+jwt' },
      { iss, aud: ORIGIN, client_id: 'app', sub: 'ann', exp: Date.now() / 1000 + 600 },
    )
  const setUp = () =>
    startProxy({
      routes: [{ path: '/open', public: true }, { path: '/*' }],
      issuers: [{ ...SETTINGS.issuers[0], authorizationHeader: true }],
      oauth: { issuer: LOGIN, keys: SETTINGS.issuers[0].keys, otherClients: 'L1' },
      apiKeys: {
        prefix: 'tlk_',
        keys: [{ id: 'job', trustLevel: 'L1', hash: createHash('sha256').update(KEY).digest('hex') }],
      },
    })
  const callersOwn = ({ headers }) =>
    Object.keys(headers).filter((name) => !/^(?:x-agent-(?!trust)|x-forwarded|host|connection)/.test(name))

  it('are withheld from the upstream, in every format', async () => {
    const proxy = await setUp()
    const token = (await bearer())['x-agent-trust']
    const signed = await (await signer()).sign({ url: `${ORIGIN}${path}?ids=1,2` })
    expect(Object.keys(signed)).toEqual(expect.arrayContaining(['agent-signature', 'agent-signature-query']))
    for (const headers of [
      signed,
      { authorization: `Bearer ${token}` },
      { authorization: `bearer  ${await jwt(LOGIN)}` },
      { 'x-api-key': KEY },
      { authorization: `Bearer ${KEY}` },
      {
        'x-agent-trust': token,
        authorization: 'DPoP a',
        dpop: 'a',
        x_api_key: KEY,
        'agent-trust-score': 'a',
      },
      {
        'x-agent-trust': token,
        'signature-input': 'a=();tag="web-bot-auth"',
        signature: 'a=::',
        'signature-agent': '"a"',
      },
    ]) {
      expect(await proxy.status(`${path}?ids=1,2`, { headers })).toBe(200)
      expect(callersOwn(proxy.calls.at(-1))).toEqual([])
    }
  })

  it("pass when they are the upstream's own", async () => {
    const proxy = await setUp()
    for (const authorization of [
      'Basic YTpi',
      'Bearer session-7',
      `Bearer ${await jwt('https://staff.example.com')}`,
    ]) {
      const own = { authorization, cookie: 'a=1', 'signature-input': 'a=();tag="webhook"', signature: 'a=::' }
      await proxy.call(path, { headers: { ...own, ...(await bearer()) } })
      expect(proxy.calls.at(-1).headers).toMatchObject(own)
    }
  })
})

describe('responses', () => {
  it("lead a redirect to the public address, if it names the upstream's own", async () => {
    function reply({ headers }, response) {
      const url = headers['x-to'].replace('HOST', headers.host)
      response.writeHead(308, { location: url, 'content-location': url }).end()
    }
    const proxy = await startProxy({ ...OPEN, origin: `${ORIGIN}/v1` }, { reply })
    for (const [sent, expected = sent] of [
      ['http://HOST/orders/?a=%2F', `${ORIGIN}/v1/orders/?a=%2F`],
      ['https://HOST', `${ORIGIN}/v1`],
      ['/orders/'],
      ['https://login.example.com/orders/'],
    ]) {
      const { headers } = await proxy.call('/orders', { headers: { 'x-to': sent } })
      expect([headers.get('location'), headers.get('content-location')]).toEqual([expected, expected])
    }
  })

  it('keep their status and every cookie, and lose the headers of the hop', async () => {
    const headers = { 'set-cookie': ['a=1', 'b=2'], connection: 'x-hop', 'x-hop': '1', location: '/next' }
    const proxy = await startProxy(
      {},
      { reply: (_, response) => response.writeHead(303, headers).end('gone') },
    )
    const response = await fetch(proxy.url, { headers: await bearer(), redirect: 'manual' })
    expect([response.status, response.headers.getSetCookie(), await response.text()]).toEqual([
      303,
      ['a=1', 'b=2'],
      'gone',
    ])
    expect([response.headers.get('x-hop'), response.headers.get('location')]).toEqual([null, '/next'])
  })

  it('pass on the head and each event of a stream at once, and end it when the caller leaves', async () => {
    let stream
    const reply = (_, response) => {
      stream = response.writeHead(200, { 'content-type': 'text/event-stream' })
      stream.flushHeaders()
    }
    const proxy = await startProxy({}, { reply })
    const reader = (await fetch(proxy.url, { headers: await bearer() })).body.getReader()
    for (const event of ['data: 1\n\n', 'data: 2\n\n']) {
      stream.write(event)
      expect(Buffer.from((await reader.read()).value).toString()).toBe(event)
    }
    await reader.cancel()
    await eventually(() => expect(stream.destroyed).toBe(true))
  })

  it('hold the upstream back while the caller does not read', async () => {
    const chunk = Buffer.alloc(1024 * 1024)
    let sent = 0
    async function reply(_, response) {
      for (; sent < 128; sent++) if (!response.write(chunk)) await once(response, 'drain')
      response.end()
    }
    const proxy = await startProxy(OPEN, { reply })
    const [response] = await once(get(proxy.url, { agent: false }), 'response')
    for (let before = -1; before !== sent; await new Promise((resolve) => setTimeout(resolve, 100)))
      before = sent
    expect(sent).toBeLessThan(64)
    let received = 0
    for await (const part of response) received += part.length
    expect(received).toBe(128 * chunk.length)
  })

  it('end in a broken connection if the upstream stops halfway', async () => {
    const proxy = await startProxy(OPEN, {
      reply: (_, response) => response.write('half', () => response.destroy()),
    })
    await expect(fetch(proxy.url).then((response) => response.text())).rejects.toThrow()
  })

  it.each([
    ['text that is not HTTP', 'hello\r\n\r\n'],
    ['a status below 100', 'HTTP/1.1 099 Odd\r\ncontent-length: 0\r\n\r\n'],
    [
      'an upgrade that nobody asked for',
      'HTTP/1.1 101 Switching\r\nconnection: upgrade\r\nupgrade: x\r\n\r\n',
    ],
    ['nothing', ''],
  ])('are 502 if the upstream answers with %s', async (_, text) => {
    const upstream = await listen(createTcpServer((socket) => socket.once('data', () => socket.end(text))))
    const proxy = await startProxy({ ...OPEN, upstream })
    await expectRefusal(proxy, proxy.call('/'), 502, 'upstream_unavailable')
  })
})

describe('connections', () => {
  it.each([
    [{}, true],
    [{ method: 'POST', body: '{ }' }, true],
    [{ method: 'POST', body: 'a=b c' }, true],
    [{ method: 'GET', body: '{ }' }, false],
    [{ method: 'POST', body: 'DELETE /a HTTP/1.1\r\n\r\n' }, false],
    [{ method: 'POST', body: `${' '.repeat(100)}DELETE /a HTTP/1.1\r\n\r\n` }, false],
  ])(
    'to the upstream are used again, unless an unread body could be a request (%j)',
    async (options, isReused) => {
      const proxy = await startProxy({ ...OPEN, timeouts: { keepAlive: 60 } })
      await proxy.call('/', options)
      await proxy.call('/')
      expect([proxy.calls[0].port === proxy.calls[1].port, String(proxy.calls[0].body)]).toEqual([
        isReused,
        options.body ?? '',
      ])
    },
  )

  it('are closed after such a body also if it comes later than its head', async () => {
    const proxy = await startProxy(OPEN)
    const { outgoing, response } = open(proxy.url, {
      method: 'PUT',
      headers: { 'content-length': 6, expect: '100-continue' },
    })
    await once(outgoing, 'continue')
    outgoing.end('GET /a')
    await response
    expect([proxy.calls[0].headers.connection, String(proxy.calls[0].body)]).toEqual(['close', 'GET /a'])
  })

  it('are never used again with keepAlive: 0, and still time out', async () => {
    const proxy = await startProxy({ ...OPEN, timeouts: { keepAlive: 0, response: 0.05 } }, { reply() {} })
    expect(await proxy.status('/')).toBe(502)
    await eventually(() => expect(proxy.calls[0].headers.connection).toBe('close'))
  })

  it('stream an upload that is larger than any limit on bodies', async () => {
    let received = 0
    const upstream = await listen(
      createServer((request, response) =>
        request.on('data', (chunk) => (received += chunk.length)).on('end', () => response.end()),
      ),
    )
    const proxy = await startProxy({ upstream, maxBodyBytes: 10 })
    const headers = { ...(await bearer()), 'content-type': 'multipart/form-data; boundary=x' }
    const { outgoing, response } = open(proxy.url, { method: 'POST', headers })
    outgoing.write(Buffer.alloc(2_000_000, 'a'))
    await eventually(() => expect(received).toBe(2_000_000))
    outgoing.end()
    expect((await response).status).toBe(200)
  })

  it('stay usable when the upstream answers before it has the body', async () => {
    const upstream = await listen(createServer((_, response) => response.writeHead(413).end()))
    const proxy = await startProxy({ ...OPEN, upstream })
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    onTestFinished(() => agent.destroy())
    const put = (body) => proxy.status('/', { method: 'PUT', body, agent })
    expect([await put(['[', '1'.repeat(5_000_000)]), await put('1')]).toEqual([413, 413])
  })

  it('drop an offer of h2c, and still pass the body on', async () => {
    const proxy = await startProxy(OPEN)
    const head =
      'POST / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade, HTTP2-Settings, close\r\nUpgrade: h2c\r\nHTTP2-Settings: AA\r\n'
    expect(await sendRaw(proxy.url, `${head}Content-Length: 2\r\n\r\n{}`)).toMatch(/^HTTP\/1.1 200/)
    expect([proxy.calls[0].rawHeaders.join(), String(proxy.calls[0].body)]).toEqual([
      expect.not.stringMatching(/upgrade|http2/i),
      '{}',
    ])
  })
})
