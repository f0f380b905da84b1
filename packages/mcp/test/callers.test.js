// What keeps one caller's tasks and sessions from another, and what a client needs in order to stay connected.
import { McpServer } from '@modelcontextprotocol/server'
import { InMemoryTaskStore, TasksExtension } from '@modelcontextprotocol/server/ext/tasks'
import { memoryStore } from 'trustlatch'
import { mcpPolicy } from 'trustlatch/mcp'
import { describe, expect, it, vi } from 'vitest'
import { expectRefusal } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { connect, JSON_HEADERS, rpc, serveMcp, stateless, TOOLS, toolCall } from './support.js'

const ALICE = { onBehalfOf: { id: 'alice' } }

/** A guard for two issuers, the agent `bot` that acts for Alice, and all those who differ from it in one way. */
async function setUp(policy) {
  const world = await createWorld({ origin: 'loopback' })
  const rival = await createWorld({ issuer: 'https://rival.example.com' })
  const issuers = [...world.options.issuers, ...rival.options.issuers]
  const owner = await world.agent({ ...ALICE, maxDepth: 1 })
  const others = [
    await rival.agent(ALICE),
    await world.agent({ ...ALICE, subject: 'other' }),
    await world.agent({ onBehalfOf: { id: 'bob' } }),
    await world.agent(),
    await owner.child(),
  ]
  return { guard: { ...world.options, issuers, policy }, owner, renewed: await world.agent(ALICE), others }
}

it('a task can be read only by the same agent of the same issuer, for the same person', async () => {
  const policy = mcpPolicy({ path: '/mcp', tools: { report: {} }, methods: { 'tasks/get': {} } })
  const { guard, owner, renewed, others } = await setUp(policy)
  const store = new InMemoryTaskStore()
  function makeServer() {
    const tasks = new TasksExtension(store)
    const server = new McpServer({ name: 'test', version: '1' }, { extensions: [tasks] })
    server.registerTool('report', {}, (context) => tasks.create(context))
    return server
  }
  const { url } = await serveMcp('Hono', stateless(makeServer), guard)
  async function ask(agent, method, params) {
    const version = '2026-07-28'
    const _meta = {
      'io.modelcontextprotocol/protocolVersion': version,
      'io.modelcontextprotocol/clientCapabilities': { extensions: { 'io.modelcontextprotocol/tasks': {} } },
    }
    const named = { 'mcp-method': method, 'mcp-name': params.name ?? params.taskId }
    const headers = { ...JSON_HEADERS, 'mcp-protocol-version': version, ...named }
    const body = JSON.stringify(rpc(method, { ...params, _meta }))
    return (await agent.fetch(`${url}/mcp`, { method: 'POST', headers, body })).json()
  }

  const { taskId } = (await ask(owner, 'tools/call', { name: 'report' })).result
  expect((await ask(renewed, 'tasks/get', { taskId })).result).toMatchObject({ taskId })
  for (const agent of others)
    expect((await ask(agent, 'tasks/get', { taskId })).error.message).toMatch(/not found/i)
})

describe.each(['v1', 'v2'])("a %s client's session", (kind) => {
  const policy = mcpPolicy({ path: '/mcp', tools: TOOLS })

  it('serves only the same agent of the same issuer, for the same person', async () => {
    const { guard, owner, renewed, others } = await setUp(policy)
    const app = await serveMcp('Express 5', 'v1', guard)
    const { sessionId } = (await connect(kind, app.url, owner.fetch)).transport
    const init = {
      method: 'POST',
      headers: { ...JSON_HEADERS, 'mcp-session-id': sessionId },
      body: JSON.stringify(toolCall('open', {}, 99)),
    }
    for (const agent of others)
      await expectRefusal(app, agent.fetch(`${app.url}/mcp`, init), 404, 'session_unknown')
    expect(await (await renewed.fetch(`${app.url}/mcp`, init)).text()).toContain('bot L2')
  })

  it('gets 404 after a restart, and a new one works', async () => {
    const { guard, owner } = await setUp(policy)
    const start = () => serveMcp('Hono', 'v1', { ...guard, store: memoryStore({ now: guard.now }) })
    let app = await start()
    const fetch = (_url, init) => owner.fetch(`${app.url}/mcp`, init)
    const client = await connect(kind, app.url, fetch)
    app = await start()
    const error = await client.callTool({ name: 'open' }).catch((thrown) => thrown)
    expect([error.status ?? error.code, app.calls]).toEqual([404, []])
    await (await connect(kind, app.url, fetch)).callTool({ name: 'open' })
    expect(app.calls).toEqual(['open'])
  })
})

it.each(['Express 5', 'Hono', 'Fastify'])(
  'a client of revision 2026-07-28 hears of a changed tool list on %s, under the connect rule',
  async (framework) => {
    const world = await createWorld({ origin: 'loopback' })
    const mcp = stateless(() => {
      const server = new McpServer({ name: 'test', version: '1' })
      server.registerTool('open', {}, () => ({ content: [] }))
      return server
    })
    const policy = mcpPolicy({ path: '/mcp', tools: TOOLS })
    const { url } = await serveMcp(framework, mcp, { ...world.options, policy })
    const onChanged = vi.fn()
    const { fetch } = await world.agent({ trustLevel: 'L1' })
    await connect('v2 modern', url, fetch, { listChanged: { tools: { onChanged, debounceMs: 0 } } })
    mcp.notify.toolsChanged()
    await vi.waitFor(() => expect(onChanged).toHaveBeenCalled(), { interval: 5, timeout: 20_000 })
    expect(onChanged.mock.calls[0]).toMatchObject([null, [{ name: 'open' }]])
  },
)
