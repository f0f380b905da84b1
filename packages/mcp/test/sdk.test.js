import { mcpPolicy } from 'trustlatch/mcp'
import { fromOpenApi } from 'trustlatch/openapi'
import { beforeAll, describe, expect, it } from 'vitest'
import { FRAMEWORKS } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { FULL } from '../../../test/support/needs.js'
import { createWorld } from '../../../test/support/world.js'
import { connect, INITIALIZE, JSON_HEADERS, rpc, serveMcp, TOOLS, toolCall } from './support.js'

const policy = mcpPolicy({ path: '/mcp', tools: TOOLS })
let world
let guard
let low
let high

beforeAll(async () => {
  world = await createWorld({ origin: 'loopback' })
  guard = { ...world.options, policy }
  low = await world.agent({ subject: 'low' })
  high = await world.agent({ subject: 'high', trustLevel: 'L3', scopes: ['admin'] })
})

function post(app, agent, message, headers) {
  const body = typeof message === 'string' ? message : JSON.stringify(message)
  return agent.fetch(`${app.url}/mcp`, { method: 'POST', body, headers: { ...JSON_HEADERS, ...headers } })
}

/** The headers that continue a session, if the server keeps one. */
async function openSession(app, agent) {
  const response = await post(app, agent, INITIALIZE)
  await response.text()
  const id = response.headers.get('mcp-session-id')
  return id ? { 'mcp-session-id': id } : {}
}

const frameworks = FRAMEWORKS.filter((name) => FULL || name !== 'Express 4')

describe.each(frameworks.flatMap((framework) => ['v1', 'v2'].map((server) => [framework, server])))(
  'on %s, a %s server',
  (framework, server) => {
    it.each(['v1', 'v2', 'v2 modern'])('serves a %s client by its level, and streams', async (kind) => {
      let release
      const gate = new Promise((resolve) => {
        release = resolve
      })
      const toolsFor = (authInfo) => policy.allowedTools(authInfo.extra.agent)
      const app = await serveMcp(framework, server, guard, { toolsFor, gate })
      const names = async (client) => (await client.listTools()).tools.map(({ name }) => name)
      const methodHeaders = []
      const client = await connect(kind, app.url, (url, init) => {
        methodHeaders.push(new Headers(init?.headers).get('mcp-method'))
        return low.fetch(url, init)
      })

      expect(await names(client)).toEqual(['open', 'slow'])
      await expect(client.callTool({ name: 'admin' })).rejects.toThrow('trust_too_low')
      await expect(client.callTool({ name: 'unlisted' })).rejects.toThrow('no_rule')
      expect((await client.callTool({ name: 'open' })).content[0].text).toBe('low L2')
      expect(methodHeaders.includes('tools/call')).toBe(kind === 'v2 modern' && server === 'v2')
      // The tool ends only once the client has seen its progress.
      await client.callTool({ name: 'slow' }, ...(kind === 'v1' ? [undefined] : []), { onprogress: release })

      const other = await connect(kind, app.url, high.fetch)
      expect(await names(other)).toEqual(['open', 'slow', 'admin'])
      expect((await other.callTool({ name: 'admin' })).content[0].text).toBe('high L3')
      await expect(connect(kind, app.url, fetch)).rejects.toThrow()
      expect(app.calls).toEqual(['open', 'slow', 'admin'])
    })

    describe('is not got round by', () => {
      const base64 = (text) => `=?base64?${btoa(text)}?=`
      const modern = { 'mcp-protocol-version': '2026-07-28', 'mcp-method': 'tools/call' }

      it.each([
        [
          'a header that names another tool',
          toolCall('admin'),
          { 'mcp-method': 'tools/call', 'mcp-name': 'open' },
        ],
        ['a name in base64', toolCall('admin'), { ...modern, 'mcp-name': base64('admin') }],
        ['a batch that starts harmlessly', [toolCall('open', {}, 1), toolCall('admin', {}, 2)]],
        ['a body that only the SDK parses', toolCall('admin'), {}, false],
        [
          'two name keys',
          JSON.stringify(toolCall('open')).replace('"open"', '"open","name":"admin"'),
          {},
          false,
        ],
      ])('%s', async (_name, message, headers, handsOn) => {
        const app = await serveMcp(framework, server, guard, { handsOn })
        const refused = post(app, low, message, { ...(await openSession(app, low)), ...headers })
        await expectRefusal(app, refused, 403, 'trust_too_low')
        // The same body does run the tool for an agent that may.
        await (await post(app, high, message, await openSession(app, high))).text()
        expect(app.calls).toContain('admin')
      })
    })
  },
)

describe.each(frameworks)('on %s', (framework) => {
  it("keeps another identity out of a v1 server's session", async () => {
    const app = await serveMcp(framework, 'v1', guard)
    const session = await openSession(app, low)
    const url = `${app.url}/mcp`
    for (const agent of [high, await (await world.agent({ subject: 'low', maxDepth: 1 })).child()]) {
      await expectRefusal(app, post(app, agent, toolCall('open'), session), 404, 'session_unknown')
      for (const method of ['GET', 'DELETE'])
        await expectRefusal(app, agent.fetch(url, { method, headers: session }), 404, 'session_unknown')
    }
    await expectRefusal(app, post(app, { fetch }, toolCall('open'), session), 401, 'credential_missing')

    const renewed = await world.agent({ subject: 'low' })
    expect(await (await post(app, renewed, toolCall('open'), session)).text()).toContain('low L2')
    expect((await low.fetch(url, { method: 'DELETE', headers: session })).status).toBe(200)
    await expect
      .poll(async () => (await post(app, low, rpc('ping'), session)).status, { timeout: 20_000 })
      .toBe(404)
  })

  it('lets no spelling of the endpoint fall to a later policy', async () => {
    const document = { openapi: '3.1.0', paths: { '/health': { get: { security: [] } } } }
    const policies = [policy, fromOpenApi(document, { unmatched: 'pass' }).policy]
    const app = await serveMcp(framework, 'v2', { ...guard, policy: policies })
    const body = JSON.stringify(toolCall('admin'))
    for (const target of [
      '/MCP',
      '/mcp/',
      '/mcp//',
      '//mcp',
      '/%6dcp',
      '/mcp;a',
      '/mcp/x',
      '/mcp?a',
      '/x/../mcp',
    ]) {
      const { status } = await send(app.url, { method: 'POST', target, body, headers: JSON_HEADERS })
      expect([400, 401, 403], target).toContain(status)
    }
    expect(app.calls).toEqual([])
    expect((await send(app.url, { target: '/mcpx' })).status).toBe(404)
  })
})
