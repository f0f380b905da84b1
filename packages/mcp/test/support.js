// The official SDKs of both generations, behind the guard on each framework.
import { randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import * as clientV2 from '@modelcontextprotocol/client'
import { toNodeHandler } from '@modelcontextprotocol/node'
import { Client as ClientV1 } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport as TransportV1 } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { McpServer as ServerV1 } from '@modelcontextprotocol/sdk/server/mcp.js'
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js'
import { WebStandardStreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js'
import { createMcpHandler, McpServer as ServerV2 } from '@modelcontextprotocol/server'
import express5 from 'express'
import express4 from 'express4'
import Fastify from 'fastify'
import { Hono } from 'hono'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import { toAuthInfo } from 'trustlatch/mcp'
import { onTestFinished } from 'vitest'
import { listen } from '../../../test/support/http.js'

export const TOOLS = { open: {}, slow: {}, admin: { minTrust: 'L3', scopes: ['admin'] } }

export const rpc = (method, params, id = 1) => ({ jsonrpc: '2.0', id, method, params })
export const toolCall = (name, args, id) => rpc('tools/call', { name, arguments: args }, id)
export const INITIALIZE = rpc('initialize', {
  protocolVersion: '2025-03-26',
  capabilities: {},
  clientInfo: { name: 'test', version: '1' },
})
export const JSON_HEADERS = {
  'content-type': 'application/json',
  accept: 'application/json, text/event-stream',
}

/** Each tool answers with its caller. `slow` first sends progress, and waits for `gate`. */
function withTools(Server, names, { calls, gate }) {
  const server = new Server({ name: 'test', version: '1' })
  for (const name of names) {
    server.registerTool(name, { description: name }, async (context) => {
      const authInfo = context.authInfo ?? context.http?.authInfo
      calls.push(name)
      if (name === 'slow') {
        const { _meta, sendNotification = context.mcpReq.notify } = { ...context, ...context.mcpReq }
        await sendNotification({
          method: 'notifications/progress',
          params: { progressToken: _meta.progressToken, progress: 1 },
        })
        await gate
      }
      return {
        content: [{ type: 'text', text: `${authInfo?.clientId} ${authInfo?.extra.agent.trustLevel}` }],
      }
    })
  }
  return server
}

/** Each gives `node(req, res, body)` and `fetch(request, { authInfo, parsedBody })`. */
export const SERVERS = {
  /** With sessions, and a server for each. */
  v1(toolsFor, state) {
    const sessions = new Map()
    async function transportFor(Transport, id, authInfo) {
      if (sessions.has(id)) return sessions.get(id)
      const transport = new Transport({
        sessionIdGenerator: randomUUID,
        onsessioninitialized: (opened) => sessions.set(opened, transport),
      })
      await withTools(ServerV1, toolsFor(authInfo), state).connect(transport)
      return transport
    }
    return {
      async node(req, res, body) {
        const transport = await transportFor(
          StreamableHTTPServerTransport,
          req.headers['mcp-session-id'],
          req.auth,
        )
        await transport.handleRequest(req, res, body)
      },
      async fetch(request, options) {
        const id = request.headers.get('mcp-session-id')
        const transport = await transportFor(WebStandardStreamableHTTPServerTransport, id, options.authInfo)
        return transport.handleRequest(request, options)
      },
    }
  },
  /** With a server for each request. */
  v2(toolsFor, state) {
    return stateless(({ authInfo }) => withTools(ServerV2, toolsFor(authInfo), state))
  },
}

/** A stand-in for `serveMcp` that serves both generations, with a v2 server from `makeServer` for each request. */
export function stateless(makeServer) {
  const handler = createMcpHandler(makeServer)
  return { node: toNodeHandler(handler), fetch: handler.fetch, notify: handler.notify }
}

// With `handsOn: false` the SDK reads the body itself, as in an app that was only given a guard.
const onExpress = (express) => (guard, mcp, handsOn) =>
  createServer(
    express()
      .use(forExpress.verifyAgentTrust(guard))
      .use('/mcp', (req, res) => {
        req.auth = toAuthInfo(req.agent, forExpress.getTrust(req))
        return mcp.node(req, res, handsOn ? forExpress.getLocals(req).mcpMessage : undefined)
      }),
  )

const APPS = {
  'Express 4': onExpress(express4),
  'Express 5': onExpress(express5),
  Hono(guard, mcp, handsOn) {
    const app = new Hono().use(forHono.verifyAgentTrust(guard)).all('/mcp', (c) =>
      mcp.fetch(c.req.raw, {
        authInfo: toAuthInfo(c.get('agent'), forHono.getTrust(c)),
        parsedBody: handsOn ? forHono.getLocals(c).mcpMessage : undefined,
      }),
    )
    return createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }))
  },
  async Fastify(guard, mcp, handsOn) {
    const app = Fastify()
    await app.register(forFastify.verifyAgentTrust, guard)
    app.all('/mcp', (request, reply) => {
      request.raw.auth = toAuthInfo(request.agent, forFastify.getTrust(request))
      reply.hijack()
      return mcp.node(
        request.raw,
        reply.raw,
        handsOn ? forFastify.getLocals(request).mcpMessage : request.body,
      )
    })
    await app.ready()
    return app.server
  },
}

/** Serves an MCP endpoint. `server` names an SDK, or is a stand-in. `calls` gets each tool that runs. */
export async function serveMcp(
  framework,
  server,
  guard,
  { toolsFor = () => [...Object.keys(TOOLS), 'unlisted'], handsOn = true, gate } = {},
) {
  const calls = []
  const mcp = typeof server === 'string' ? SERVERS[server](toolsFor, { calls, gate }) : server
  return { url: await listen(await APPS[framework](guard, mcp, handsOn)), calls }
}

const CLIENTS = {
  v1: [ClientV1, TransportV1],
  v2: [clientV2.Client, clientV2.StreamableHTTPClientTransport],
  'v2 modern': [
    clientV2.Client,
    clientV2.StreamableHTTPClientTransport,
    { versionNegotiation: { mode: 'auto' } },
  ],
}

export async function connect(kind, url, fetch, more) {
  const [Client, Transport, options] = CLIENTS[kind]
  const client = new Client({ name: 'test', version: '1' }, { ...options, ...more })
  onTestFinished(() => client.close())
  await client.connect(new Transport(new URL('/mcp', url), { fetch }))
  return client
}
