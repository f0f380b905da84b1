// A shop's MCP server. Hosts sign in with OAuth, and each person's refunds are capped.
import { toNodeHandler } from '@modelcontextprotocol/node'
import { createMcpHandler, McpServer } from '@modelcontextprotocol/server'
import express from 'express'
import { createVerifier, memoryStore } from 'trustlatch'
import { getLocals, verifyAgentTrust } from 'trustlatch/express'
import { oauth } from 'trustlatch/formats/oauth'
import { mcpPolicy, toAuthInfo } from 'trustlatch/mcp'
import { z } from 'zod'

const TOOLS = {
  whoami: {
    description: 'Says who is calling.',
    inputSchema: z.strictObject({}),
    run: (_args, { id, trustLevel, onBehalfOf }) => `${id} at ${trustLevel}, for ${onBehalfOf?.id}`,
  },
  refund: {
    description: 'Refunds an amount in US dollars.',
    inputSchema: z.strictObject({ amount: z.string() }),
    run: ({ amount }) => `refunded ${amount}`,
  },
}

const policy = mcpPolicy({
  path: '/mcp',
  connect: { scopes: ['orders:read'] },
  tools: {
    whoami: { scopes: ['orders:read'] },
    refund: {
      minTrust: 'L3',
      scopes: ['orders:refund'],
      requireOnBehalfOf: true,
      amount: (_req, args) => ({ value: args.amount, currency: 'USD' }),
      limits: { currency: 'USD', approvalAbove: '50', dailyAmount: '100', per: 'person' },
    },
  },
})

/** With `stepUp`, a host also sees the tools for which it lacks only a scope, and so can ask the person for it. */
function serverFor(agent) {
  const server = new McpServer({ name: 'shop', version: '1.0.0' })
  for (const name of policy.allowedTools(agent, { stepUp: true })) {
    const { run, ...config } = TOOLS[name]
    server.registerTool(name, config, (args) => ({ content: [{ type: 'text', text: run(args, agent) }] }))
  }
  return server
}

/** Gives the app, and the verifier with which an operator approves and freezes. */
export function createApp({ issuer, origin }) {
  const verifier = createVerifier({
    origin,
    formats: [oauth({ issuer, clients: [{ id: 'support-desk', trustLevel: 'L3' }], otherClients: 'L1' })],
    policy,
    // Counts are lost at a restart. A real server would use Redis.
    store: memoryStore(),
  })
  const handle = toNodeHandler(createMcpHandler(({ authInfo }) => serverFor(authInfo.extra.agent)))

  const app = express()
  app.use(verifyAgentTrust({ verifier }))
  app.all('/mcp', (req, res) => {
    req.auth = toAuthInfo(req.agent)
    return handle(req, res, getLocals(req).mcpMessage)
  })
  return { app, verifier }
}
