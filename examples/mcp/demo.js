// Starts the server on loopback and connects the official client as three agents: node examples/mcp/demo.js
import { once } from 'node:events'
import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client'
import { generateKey } from 'trustlatch/agent'
import { verifyResult } from 'trustlatch/audit'
import { createTestIssuer } from 'trustlatch/testing'
import { createApp } from './app.js'

const trust = await createTestIssuer()
// A real server keeps this key, and gives its public half to agents beforehand.
const { privateJwk: receiptKey, publicJwk } = await generateKey()
const server = createApp({ ...trust.options, receiptKey, origin: 'loopback' }).listen(0, '127.0.0.1')
await once(server, 'listening')
const url = `http://127.0.0.1:${server.address().port}`

console.log(`anyone GET /health: ${(await fetch(`${url}/health`)).status}`)

for (const grant of [
  { subject: 'visitor', trustLevel: 'L1' },
  { subject: 'screener', trustLevel: 'L2', scopes: ['sanctions:search'] },
  { subject: 'exporter', trustLevel: 'L3', scopes: ['sanctions:export'] },
]) {
  const { subject } = grant
  const agent = await trust.agent(grant)
  const client = new Client({ name: 'demo', version: '1.0.0' })
  await client.connect(new StreamableHTTPClientTransport(new URL('/mcp', url), { fetch: agent.fetch }))

  const { tools } = await client.listTools()
  console.log(`${subject} sees: ${tools.map(({ name }) => name).join(', ')}`)
  try {
    const toolCall = { name: 'search_entities', arguments: { query: ' zinc ' } }
    const result = await client.callTool(toolCall)
    const { matches, screenedBy } = result.structuredContent
    console.log(
      `${subject} finds ${matches.length}, screened by ${screenedBy.id} at ${screenedBy.trustLevel}`,
    )

    const receipt = result._meta?.['trustlatch/receipt']
    const me = { issuer: trust.options.issuers[0].issuer, id: subject }
    const check = async (toolResult) => {
      const { problem } = await verifyResult({
        receipt,
        publicJwk,
        agent: me,
        toolCall,
        toolResult,
        maxAge: 60,
      })
      return problem?.code ?? 'valid'
    }
    console.log(`${subject} checks the receipt: ${await check(result)}`)
    const emptied = { ...result, structuredContent: { matches: [], screenedBy } }
    console.log(`${subject} checks it with the matches removed: ${await check(emptied)}`)
  } catch (error) {
    if (error.status !== 403) throw error
    console.log(`${subject} is refused: ${JSON.parse(error.data.text).code}`)
  }
  await client.close()
  console.log(`${subject} GET /entities: ${(await agent.fetch(`${url}/entities`)).status}`)
}
server.close()
server.closeAllConnections()
