// A screening server. One guard takes the rules of its tools from a table, and those of its REST routes from a document.
import { readFileSync } from 'node:fs'
import { toNodeHandler } from '@modelcontextprotocol/node'
import { createMcpHandler, McpServer } from '@modelcontextprotocol/server'
import express from 'express'
import { signResult } from 'trustlatch/audit'
import { getAgent, getLocals, verifyAgentTrust } from 'trustlatch/express'
import { mcpPolicy, toAuthInfo } from 'trustlatch/mcp'
import { fromOpenApi } from 'trustlatch/openapi'
import { z } from 'zod'
import { ENTITIES, LISTS, searchEntities } from './entities.js'

// A receipt covers the arguments as the agent sent them, so these schemas change, add and drop nothing.
const TOOLS = {
  list_sources: {
    description: 'Names the lists that are searched.',
    inputSchema: z.strictObject({}),
    run: () => ({ lists: LISTS }),
  },
  search_entities: {
    description: 'Finds listed companies and vessels by name.',
    inputSchema: z.strictObject({ query: z.string().max(200).regex(/\S/) }),
    run: ({ query }, { id, issuer, trustLevel }) => ({
      matches: searchEntities(query.trim()),
      screenedBy: { id, issuer, trustLevel },
    }),
  },
}

const policy = mcpPolicy({
  path: '/mcp',
  tools: {
    list_sources: { minTrust: 'L1' },
    search_entities: { minTrust: 'L2', scopes: ['sanctions:search'] },
  },
})

/** The SDK asks for a server on each request, so each agent is shown only the tools that it may call. */
function serverFor(agent, receiptKey) {
  const server = new McpServer({ name: 'screening', version: '1.0.0' })
  for (const name of policy.allowedTools(agent)) {
    const { run, ...config } = TOOLS[name]
    server.registerTool(name, config, async (args) => {
      const result = await run(args, agent)
      const toolResult = {
        content: [{ type: 'text', text: JSON.stringify(result) }],
        structuredContent: result,
      }
      const toolCall = { name, arguments: args }
      const receipt = await signResult({ privateJwk: receiptKey, agent, toolCall, toolResult })
      return { ...toolResult, _meta: { 'trustlatch/receipt': receipt } }
    })
  }
  return server
}

/** `receiptKey` is the private JWK that signs results. The rest are verifier options: at least `origin` and `issuers`. */
export function createApp({ receiptKey, ...options }) {
  const rest = fromOpenApi(readFileSync(new URL('./openapi.yaml', import.meta.url)))
  const handleMcp = toNodeHandler(
    createMcpHandler(({ authInfo }) => serverFor(authInfo.extra.agent, receiptKey)),
  )

  const app = express()
  app.use(verifyAgentTrust({ ...options, policy: [policy, rest.policy] }))
  app.all('/mcp', (req, res) => {
    req.auth = toAuthInfo(getAgent(req))
    return handleMcp(req, res, getLocals(req).mcpMessage)
  })
  app.get('/health', (_req, res) => res.json({ ok: true }))
  app.get('/entities', (_req, res) => res.json(ENTITIES))
  return app
}
