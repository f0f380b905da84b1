// The official MCP client and server, with the proxy between them. The server knows nothing of trustlatch.
import {
  Client,
  DpopSession,
  StreamableHTTPClientTransport,
  UnauthorizedError,
} from '@modelcontextprotocol/client'
import { toNodeHandler } from '@modelcontextprotocol/node'
import { createMcpHandler, McpServer } from '@modelcontextprotocol/server'
import { expect, it, onTestFinished } from 'vitest'
import { createAuthProvider } from '../../../examples/mcp-oauth/host.js'
import { INTROSPECTION, serveProvider } from '../../../test/oauth/support.js'
import { expectRefusal, listen } from '../../../test/support/http.js'
import { bearer, JSON_TYPE, startProxy } from './support.js'

async function startServer() {
  const calls = []
  const headerNames = new Set()
  const handler = toNodeHandler(
    createMcpHandler(() => {
      const server = new McpServer({ name: 'shop', version: '1' })
      for (const name of ['search', 'refund', 'unlisted']) {
        server.registerTool(name, { description: name }, ({ http: { req } }) => {
          calls.push(name)
          const text = ['x-agent-id', 'x-agent-on-behalf-of']
            .map((header) => req.headers.get(header))
            .join(' for ')
          return { content: [{ type: 'text', text }] }
        })
      }
      return server
    }),
  )
  const url = await listen((request, response) => {
    for (const name of Object.keys(request.headers)) headerNames.add(name)
    return handler(request, response)
  })
  return { url, calls, headerNames }
}

/** Connects as a host does, finishing each sign-in that the client starts. Gives a function that calls a tool. */
async function connect(url, authProvider) {
  let client
  let transport
  const withSignIn = (action) =>
    action().catch(async (error) => {
      if (!(error instanceof UnauthorizedError)) throw error
      await transport.finishAuth(authProvider.callback)
      return action()
    })
  await withSignIn(() => {
    client = new Client({ name: 'host', version: '1' })
    transport = new StreamableHTTPClientTransport(new URL('/mcp', url), { authProvider })
    return client.connect(transport)
  })
  onTestFinished(() => client.close())
  return async (name) => (await withSignIn(() => client.callTool({ name }))).content[0].text
}

it.each([
  ['JWTs', {}, {}],
  ['opaque tokens', { accessTokenFormat: 'opaque' }, { introspection: INTROSPECTION }],
  ['DPoP', {}, { dpop: 'required' }],
])(
  'the client finds the provider, signs a person in and steps up, with %s',
  async (_, configuration, options) => {
    const [{ issuer }, server] = await Promise.all([serveProvider(configuration), startServer()])
    const proxy = await startProxy({
      upstream: server.url,
      origin: 'loopback',
      issuers: undefined,
      oauth: { issuer, clients: [{ id: 'host', trustLevel: 'L3' }], ...options },
      mcp: {
        path: '/mcp',
        connect: { scopes: ['read'] },
        tools: { search: {}, refund: { minTrust: 'L3', scopes: ['write'] } },
      },
    })
    const consents = []
    const authProvider = createAuthProvider({
      clientId: 'host',
      issuer,
      onSignIn: (scope) => consents.push(scope.split(' ').sort()),
    })
    const session = await DpopSession.create()
    if (options.dpop) authProvider.dpop = () => session

    const call = await connect(proxy.url, authProvider)
    expect([await call('search'), await call('refund')]).toEqual(['host for alice', 'host for alice'])
    await expect(call('unlisted')).rejects.toThrow('no_rule')
    expect([consents, server.calls]).toEqual([
      [['read'], ['read', 'write']],
      ['search', 'refund'],
    ])
    expect([...server.headerNames].filter((name) => /authorization|dpop/.test(name))).toEqual([])
  },
)

async function setUp() {
  const pay = { amount: { json: '/value', currency: 'USD' }, limits: { currency: 'USD', maxAmount: '10' } }
  const mcp = { path: '/api/mcp', tools: { search: {}, pay, admin: { minTrust: 'L4' } } }
  const proxy = await startProxy({ mcp, routes: [{ path: '/*', public: true }] })
  const headers = { ...JSON_TYPE, ...(await bearer()) }
  return { proxy, post: (body, target = '/api/mcp') => proxy.call(target, { method: 'POST', headers, body }) }
}
const toolCall = (params) => `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{${params}}}`

it("holds a tool's amount against its limits", async () => {
  const { proxy, post } = await setUp()
  expect((await post(toolCall('"name":"pay","arguments":{"value":10}'))).status).toBe(200)
  await expectRefusal(proxy, post(toolCall('"name":"pay","arguments":{"value":10.5}')), 403, 'limit_exceeded')
})

it('refuses a message that another parser could read as another call', async () => {
  const { proxy, post } = await setUp()
  for (const body of [
    toolCall('"name":"admin","name":"search"'),
    toolCall('"name":"search","Name":"admin"'),
    toolCall('"name":"pay","arguments":{"value":1},"argumentſ":{"value":999}'),
    toolCall('"name":"pay","arguments":{"value":1,"VALUE":999}'),
    toolCall('"name":"pay","arguments":{"value":999,"value":1}'),
    '{"jsonrpc":"2.0","id":1,"method":"subscriptions/listen","params":{"Notifications":{}}}',
    '{"jsonrpc":"2.0","id":1,"method":"subscriptions/listen","params":{"notifications":{"ResourceSubscriptions":[]}}}',
    '[{"jsonrpc":"2.0","id":1,"result":{},"Method":"tools/call","params":{"name":"admin"}}]',
  ]) {
    await expectRefusal(proxy, post(body), 400, 'malformed_request')
  }
})

it('refuses a call that spends if it has a number that would be counted or approved as another', async () => {
  const { proxy, post } = await setUp()
  const call = (name, input) => post(toolCall(`"name":"${name}","arguments":{${input}}`))
  for (const input of [
    '"value":10.0000000000000001',
    '"value":-1e-400',
    '"value":1,"to":[{"id":9007199254740993}]',
  ])
    await expectRefusal(proxy, call('pay', input), 400, 'malformed_request')
  expect((await call('pay', '"value":9.90,"to":"9007199254740993","a":[0.0,-1E2,1e-07,1e21]')).status).toBe(
    200,
  )
  expect((await call('search', '"id":9007199254740993')).status).toBe(200)
})

it('lets no spelling of the endpoint fall to a public catch-all', async () => {
  const { proxy, post } = await setUp()
  for (const target of ['/api/MCP', '/api%2Fmcp', '/api;a/mcp', '/api/mcp.json', '/api/mcp/a', '/api/%6dcp'])
    await expectRefusal(proxy, post(toolCall('"name":"admin"'), target), 403, 'no_rule')
})
