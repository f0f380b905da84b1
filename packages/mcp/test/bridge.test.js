// The built `trustlatch mcp-bridge`, started by the official stdio clients, in front of the official servers.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Client as ClientV2 } from '@modelcontextprotocol/client'
import { StdioClientTransport as StdioV2 } from '@modelcontextprotocol/client/stdio'
import { toNodeHandler } from '@modelcontextprotocol/node'
import { Client as ClientV1 } from '@modelcontextprotocol/sdk/client/index.js'
import { StdioClientTransport as StdioV1 } from '@modelcontextprotocol/sdk/client/stdio.js'
import { McpServer as ServerV1 } from '@modelcontextprotocol/sdk/server/mcp.js'
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js'
import { createMcpHandler, fromJsonSchema, McpServer as ServerV2 } from '@modelcontextprotocol/server'
import { createVerifier, memoryStore } from 'trustlatch'
import { generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { mcpPolicy } from 'trustlatch/mcp'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { BIN, tempFolder } from '../../cli/test/support.js'
import { serveMcp, TOOLS } from './support.js'

const ISSUER = 'https://trust.example.com'
const issuer = await createIssuer({ issuer: ISSUER, keys: [(await generateKey()).privateJwk] })
const { privateJwk, publicJwk } = await generateKey()
const token = await issuer.issue({ subject: 'desk', trustLevel: 'L2', publicJwk })
const PATIENT = { timeout: 30_000 }

const guardFor = (tools) => ({
  origin: 'loopback',
  issuers: [{ issuer: ISSUER, keys: issuer.jwks() }],
  store: memoryStore(),
  policy: mcpPolicy({ path: '/mcp', tools }),
})

const CLIENTS = {
  v1: [ClientV1, StdioV1],
  v2: [ClientV2, StdioV2],
  'v2 modern': [ClientV2, StdioV2, { versionNegotiation: { mode: { pin: '2026-07-28' } } }],
}

async function connect(kind, url, ...flags) {
  const cwd = tempFolder()
  writeFileSync(join(cwd, 'agent.jwt'), token)
  writeFileSync(join(cwd, 'agent.key'), JSON.stringify(privateJwk))
  const args = [BIN, 'mcp-bridge', `${url}/mcp`, '--token', '@agent.jwt', '--key', 'agent.key', ...flags]
  const [Client, Transport, options] = CLIENTS[kind]
  const client = new Client({ name: 'test', version: '1' }, options)
  onTestFinished(() => client.close())
  await client.connect(new Transport({ command: process.execPath, args, cwd, stderr: 'ignore' }))
  return client
}

describe('mcp-bridge', () => {
  it.each([
    ['v1', 'v1'],
    ['v2', 'v1'],
    ['v2 modern', 'v2'],
  ])('carries calls, progress and refusals from client %s to server %s', async (kind, server) => {
    let onprogress
    const gate = new Promise((resolve) => {
      onprogress = resolve
    })
    const app = await serveMcp('Express 5', server, guardFor(TOOLS), { gate })
    const client = await connect(kind, app.url)

    expect((await client.callTool({ name: 'open' })).content[0].text).toBe('desk L2')
    await expect(client.callTool({ name: 'admin' })).rejects.toMatchObject({
      message: expect.stringContaining('trust_too_low'),
      data: { status: 403, code: 'trust_too_low', required: 'L3' },
    })
    // The tool answers only once its progress has arrived, so a bridge that buffered the stream would hang.
    const options = kind === 'v1' ? [undefined, { onprogress }] : [{ onprogress }]
    await client.callTool({ name: 'slow' }, ...options)
    expect(app.calls).toEqual(['open', 'slow'])
  })

  it('holds a call until it is approved, under --wait-for-approval', async () => {
    const amount = () => ({ value: '200', currency: 'USD' })
    const guard = guardFor({ open: { amount, limits: { currency: 'USD', approvalAbove: '100' } } })
    const operator = createVerifier(guard)
    const onDecision = ({ code, locals }) =>
      code === 'approval_required' && operator.approve(locals.approval.id)
    const app = await serveMcp('Hono', 'v1', { ...guard, onDecision })
    const client = await connect('v1', app.url, '--wait-for-approval', '1m')
    expect((await client.callTool({ name: 'open' })).content[0].text).toBe('desk L2')
    expect(app.calls).toEqual(['open'])
  })

  it("carries the server's own requests and notifications, and ends the session", async () => {
    const onsessionclosed = vi.fn()
    const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: () => 'one', onsessionclosed })
    const server = new ServerV1({ name: 'test', version: '1' })
    server.registerTool('open', {}, () => ({ content: [] }))
    await server.connect(transport)
    const app = await serveMcp('Fastify', { node: transport.handleRequest.bind(transport) }, guardFor(TOOLS))
    const client = await connect('v1', app.url)
    const notified = new Set()
    client.fallbackNotificationHandler = async ({ method }) => notified.add(method)

    await vi.waitFor(() => {
      server.sendToolListChanged()
      expect([...notified]).toEqual(['notifications/tools/list_changed'])
    }, PATIENT)
    expect(await server.server.ping()).toEqual({})
    await client.close()
    await vi.waitFor(() => expect(onsessionclosed).toHaveBeenCalledWith('one'), PATIENT)
  })

  it('repeats in headers the arguments that a tool of revision 2026-07-28 asks for, and cancels by hanging up', async () => {
    const region = { type: 'string', 'x-mcp-header': 'Region' }
    const inputSchema = fromJsonSchema({ type: 'object', properties: { region } })
    const signals = []
    const handler = createMcpHandler(() => {
      const server = new ServerV2({ name: 'test', version: '1' })
      server.registerTool('open', { inputSchema }, ({ region }) => ({
        content: [{ type: 'text', text: region }],
      }))
      server.registerTool('slow', {}, ({ mcpReq }) => new Promise(() => signals.push(mcpReq.signal)))
      return server
    })
    const app = await serveMcp('Express 5', { node: toNodeHandler(handler) }, guardFor(TOOLS))
    const client = await connect('v2 modern', app.url)
    await client.listTools()
    const { content } = await client.callTool({ name: 'open', arguments: { region: 'Île de France' } })
    expect(content[0].text).toBe('Île de France')

    const controller = new AbortController()
    const calling = client.callTool({ name: 'slow' }, { signal: controller.signal })
    await vi.waitFor(() => expect(signals).toHaveLength(1), PATIENT)
    controller.abort()
    await expect(calling).rejects.toThrow()
    await vi.waitFor(() => expect(signals[0].aborted).toBe(true), PATIENT)
  })
})
