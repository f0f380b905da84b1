import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { InMemoryTransport } from '@modelcontextprotocol/sdk/inMemory.js'
import { Server } from '@modelcontextprotocol/sdk/server/index.js'
import { CallToolRequestSchema } from '@modelcontextprotocol/sdk/types.js'
import { generateKey } from 'trustlatch/agent'
import { signResult, verifyResult } from 'trustlatch/audit'
import { expect, it } from 'vitest'
import { forge } from '../../../test/support/world.js'
import { agentNamed, privateJwk, publicJwk } from './support.js'

const agent = agentNamed('bot')
const exchange = { agent, request: { method: 'GET', url: '/quote' }, result: { price: 12, note: 'private' } }
const now = () => 1_800_000_000_000
const receipt = await signResult({ privateJwk, ...exchange, now })
const check = (more) => verifyResult({ receipt, publicJwk, ...exchange, ...more })

it('accepts the same data in any order, and shows none of it', async () => {
  expect(await check({ result: { note: 'private', price: 12 } })).toEqual({
    valid: true,
    issuedAt: 1_800_000_000,
  })
  expect(Buffer.from(receipt.split('.')[1], 'base64url').toString()).not.toMatch(/private|quote/)
})

it('treats text and its bytes alike, and JSON data as it is sent', async () => {
  const ofText = await signResult({ privateJwk, ...exchange, result: 'é' })
  expect((await check({ receipt: ofText, result: new TextEncoder().encode('é').buffer })).valid).toBe(true)
  const result = { at: new Date(0), gone: undefined }
  const ofData = await signResult({ privateJwk, ...exchange, result })
  expect((await check({ receipt: ofData, result: JSON.parse(JSON.stringify(result)) })).valid).toBe(true)
})

it.each([
  ['wrong_agent', { agent: agentNamed('other') }],
  ['wrong_agent', { agent: { ...agent, issuer: 'https://other.example' } }],
  ['wrong_request', { request: { method: 'GET', url: '/other' } }],
  ['wrong_result', { result: { price: 13, note: 'private' } }],
  ['wrong_result', { result: JSON.parse(`${'['.repeat(50_000)}${']'.repeat(50_000)}`) }],
  ['bad_signature', { publicJwk: (await generateKey()).publicJwk }],
  ['expired', { maxAge: 60, now: () => now() + 61_000 }],
  ['malformed', { receipt: null }],
  ['malformed', { receipt: await forge(privateJwk, { typ: 'JWT' }, { v: 1, iat: 1, req: 'a', res: 'b' }) }],
])('gives %s (%#)', async (code, change) => {
  expect(await check(change)).toMatchObject({ valid: false, problem: { code } })
})

it('will not sign what it cannot read', async () => {
  for (const change of [{ result: new Response('x') }, { request: { in: new Map() } }, { result: 1n }]) {
    await expect(signResult({ privateJwk, ...exchange, ...change })).rejects.toThrow(
      'text, bytes or JSON data',
    )
  }
  await expect(signResult({ privateJwk, agent, result: 1 })).rejects.toThrow('give request and result')
})

it("survives the trip from an MCP server to its client in the result's _meta", async () => {
  const server = new Server({ name: 'shop', version: '1' }, { capabilities: { tools: {} } })
  server.setRequestHandler(CallToolRequestSchema, async ({ params }) => {
    const toolResult = { structuredContent: { refunded: params.arguments.order } }
    const signed = await signResult({ privateJwk, agent, toolCall: params, toolResult })
    return { ...toolResult, _meta: { 'trustlatch/receipt': signed } }
  })
  const client = new Client({ name: 'bot', version: '1' })
  const ends = InMemoryTransport.createLinkedPair()
  await Promise.all([server.connect(ends[0]), client.connect(ends[1])])
  const toolCall = { name: 'refund', arguments: { order: 7 } }
  const toolResult = await client.callTool(toolCall)
  await client.close()

  const options = { receipt: toolResult._meta['trustlatch/receipt'], publicJwk, agent, toolCall, toolResult }
  const codeOf = async (change) => (await verifyResult({ ...options, ...change })).problem?.code
  expect(await codeOf({})).toBeUndefined()
  expect(await codeOf({ toolCall: { name: 'refund', arguments: { order: 8 } } })).toBe('wrong_request')
  expect(await codeOf({ toolResult: { ...toolResult, isError: true } })).toBe('wrong_result')
})
