// Amounts, approvals and confirmations, as the official clients meet them.
import {
  acceptedContent,
  inputRequired,
  McpServer,
  WebStandardStreamableHTTPServerTransport,
} from '@modelcontextprotocol/server'
import { mcpPolicy, trackSpend } from 'trustlatch/mcp'
import { describe, expect, it, vi } from 'vitest'
import { z } from 'zod'
import { expectRefusal } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { connect, JSON_HEADERS, serveMcp, stateless, toolCall } from './support.js'

const ANSWER = z.object({ sure: z.boolean() })
const INPUT = z.object({ value: z.string(), to: z.string().optional() })
const PAID = { content: [{ type: 'text', text: 'paid' }] }

const isConfirmed = (context) => acceptedContent(context.mcpReq.inputResponses, 'confirm', ANSWER)?.sure
const askToConfirm = () =>
  inputRequired({
    inputRequests: { confirm: inputRequired.elicit({ message: 'Pay?', requestedSchema: ANSWER }) },
  })

/** One session of the older protocol, in which the SDK asks for input itself and then runs the tool again. */
async function oneSession(makeServer) {
  const transport = new WebStandardStreamableHTTPServerTransport({ sessionIdGenerator: () => 's1' })
  await makeServer().connect(transport)
  return { fetch: (request, options) => transport.handleRequest(request, options) }
}

/** Serves tools that spend their `value`. `moved` gets each value that one of them pays. */
async function openShop(limits, { framework = 'Hono', serve = stateless, rule, settle } = {}) {
  const world = await createWorld({ origin: 'loopback' })
  const [moved, decisions] = [[], []]
  function pay({ value }) {
    moved.push(value)
    return PAID
  }
  const tools = {
    pay,
    settle: async (_input, context) => {
      await settle(context.http.authInfo.extra.trust)
      return PAID
    },
    confirm: trackSpend((input, context) => (isConfirmed(context) ? pay(input) : askToConfirm())),
    payThenAsk: trackSpend(async (input, context) => {
      if (isConfirmed(context)) return PAID
      pay(input)
      await context.http.authInfo.extra.trust.commit()
      return askToConfirm()
    }),
  }
  function makeServer() {
    const server = new McpServer({ name: 'shop', version: '1' })
    for (const [name, tool] of Object.entries(tools)) server.registerTool(name, { inputSchema: INPUT }, tool)
    return server
  }
  const spending = { limits, amount: (_native, { value }) => ({ value, currency: 'USD' }), ...rule }
  const verifier = world.verifier({
    policy: mcpPolicy({
      path: '/mcp',
      tools: Object.fromEntries(Object.keys(tools).map((name) => [name, spending])),
    }),
    onDecision: (decision) => decision.locals.amount && decisions.push(decision),
  })
  const { url } = await serveMcp(framework, await serve(makeServer), { verifier })
  const agent = await world.agent()

  /** Gives `call(tool, arguments)`, which resolves to the tool's text or the refusal's problem. */
  async function connectAs(kind, { from = agent } = {}) {
    let problem
    async function fetch(...input) {
      const response = await from.fetch(...input)
      if (response.status === 403) problem = await response.clone().json()
      return response
    }
    const client = await connect(kind, url, fetch, { capabilities: { elicitation: { form: {} } } })
    if (kind !== 'v1')
      client.setRequestHandler('elicitation/create', () => ({ action: 'accept', content: { sure: true } }))
    return (name, input, more) =>
      client.callTool({ name, arguments: input, ...more }).then(
        ({ content }) => content[0].text,
        (error) => problem ?? Promise.reject(error),
      )
  }
  const post = (body, headers, init) =>
    agent.fetch(`${url}/mcp`, {
      method: 'POST',
      headers: { ...JSON_HEADERS, ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
      ...init,
    })
  async function spentAfter(count) {
    await vi.waitFor(() => expect(decisions).toHaveLength(count), { interval: 2, timeout: 20_000 })
    return decisions.flatMap(({ spends }) => spends.map(({ value }) => value))
  }
  return { world, verifier, moved, calls: moved, connectAs, post, spentAfter }
}

const DAILY = { currency: 'USD', dailyAmount: '100' }
const APPROVED = { currency: 'USD', approvalAbove: '10' }

describe.each([
  ['cancels', (trust) => trust.cancel(), []],
  ['commits a part', (trust) => trust.commit({ spent: '1' }), ['1']],
  ['cancels through a further verdict', async (trust) => (await trust.verify({})).cancel(), []],
])('a tool that %s', (_name, settle, left) => {
  it('cannot return what another call of its batch has paid', async () => {
    const shop = await openShop(DAILY, { settle })
    const batch = [toolCall('pay', { value: '60' }, 1), toolCall('settle', { value: '2' }, 2)]
    await (await shop.post(batch)).text()
    expect(await shop.spentAfter(1)).toEqual(['62'])
    expect((await shop.post(batch)).status).toBe(403)
    expect(shop.moved).toEqual(['60'])
  })

  it('settles its own spend in a batch of one', async () => {
    const shop = await openShop(DAILY, { settle })
    await (await shop.post([toolCall('settle', { value: '2' })])).text()
    expect(await shop.spentAfter(1)).toEqual(left)
  })
})

it('lets a tool in a batch cancel a further purchase of its own', async () => {
  const amount = () => ({ value: '7', currency: 'USD' })
  const shop = await openShop(DAILY, { settle: async (trust) => (await trust.verify({ amount })).cancel() })
  await (await shop.post([toolCall('pay', { value: '60' }, 1), toolCall('settle', { value: '2' }, 2)])).text()
  expect(await shop.spentAfter(1)).toEqual(['62'])
})

describe('trackSpend', () => {
  it.each(['Express 5', 'Hono', 'Fastify'])('counts a confirmed call once on %s', async (framework) => {
    const { connectAs, moved, spentAfter } = await openShop(DAILY, { framework })
    const call = await connectAs('v2 modern')
    expect(await call('confirm', { value: '60' })).toBe('paid')
    expect(await call('confirm', { value: '60' })).toMatchObject({ code: 'limit_exceeded' })
    expect(await call('confirm', { value: '40' })).toBe('paid')
    expect(moved).toEqual(['60', '40'])
    expect(await spentAfter(5)).toEqual(['60', '40'])
  })

  it('takes one use for the question and the confirmed call together', async () => {
    const call = await (await openShop({ maxUses: 1 })).connectAs('v2 modern')
    expect(await call('confirm', { value: '5' })).toBe('paid')
    expect(await call('confirm', { value: '6' })).toMatchObject({ code: 'limit_exceeded' })
  })

  it('lets one approval cover the question and the confirmed call', async () => {
    const { connectAs, verifier, moved } = await openShop(APPROVED)
    const call = await connectAs('v2 modern')
    await verifier.approve((await call('confirm', { value: '60' })).approvalId)
    expect(await call('confirm', { value: '60' })).toBe('paid')
    expect(await call('confirm', { value: '60' })).toMatchObject({ approvalState: 'pending' })
    expect(moved).toEqual(['60'])
  })

  it('keeps what a tool committed before it asked', async () => {
    const { connectAs, moved } = await openShop(DAILY)
    const call = await connectAs('v2 modern')
    expect(await call('payThenAsk', { value: '60' })).toMatchObject({ code: 'limit_exceeded' })
    expect(await call('pay', { value: '41' })).toMatchObject({ code: 'limit_exceeded' })
    expect(moved).toEqual(['60'])
  })

  it('returns nothing in a batch, where another call has paid', async () => {
    const { post, moved, spentAfter } = await openShop(DAILY)
    await (await post([toolCall('pay', { value: '60' }, 1), toolCall('confirm', { value: '1' }, 2)])).text()
    expect(moved).toEqual(['60'])
    expect(await spentAfter(1)).toEqual(['61'])
  })

  describe('with a client of the older protocol', () => {
    it('keeps the spend when the SDK runs the tool again in the same request', async () => {
      const { connectAs, moved, spentAfter } = await openShop(DAILY, { serve: oneSession })
      const call = await connectAs('v2')
      expect(await call('confirm', { value: '60' })).toBe('paid')
      expect(await spentAfter(1)).toEqual(['60'])
      expect(await call('confirm', { value: '60' })).toMatchObject({ code: 'limit_exceeded' })
      expect(moved).toEqual(['60'])
    })

    it('returns the spend when the SDK cannot ask', async () => {
      const { connectAs, moved, spentAfter } = await openShop(DAILY)
      const call = await connectAs('v1')
      expect(await call('confirm', { value: '60' })).toMatch(/Cannot request input/)
      expect(await spentAfter(1)).toEqual([])
      expect(await call('pay', { value: '100' })).toBe('paid')
      expect(moved).toEqual(['100'])
    })

    it('does not run the tool again once a call that claimed the newer protocol got its spend back', async () => {
      const { connectAs, moved, spentAfter } = await openShop(DAILY, { serve: oneSession })
      const call = await connectAs('v2')
      const _meta = { 'io.modelcontextprotocol/protocolVersion': '2025-11-25' }
      expect(await call('confirm', { value: '60' }, { _meta })).toMatch(/Call the tool again/)
      expect([moved, await spentAfter(1)]).toEqual([[], []])
    })

    it('does not run the tool again for an answer that comes after the caller hung up', async () => {
      const { connectAs, post, moved, spentAfter } = await openShop(DAILY, { serve: oneSession })
      await connectAs('v2')
      const session = { 'mcp-session-id': 's1' }
      const hangUp = new AbortController()
      const { body } = await post(toolCall('confirm', { value: '60' }, 7), session, { signal: hangUp.signal })
      const { value } = await body.getReader().read()
      const { id } = JSON.parse(/^data: (.+)$/m.exec(Buffer.from(value))[1])
      hangUp.abort()
      const spent = await spentAfter(1)
      await post({ jsonrpc: '2.0', id, result: { action: 'accept', content: { sure: true } } }, session)
      await (await post({ jsonrpc: '2.0', id: 8, method: 'ping' }, session)).text()
      expect([moved, spent]).toEqual([[], []])
    })
  })

  it('runs the tool for an anonymous caller, and not for an authInfo that cannot settle', async () => {
    const tool = vi.fn(() => PAID)
    expect(await trackSpend(tool)({}, { mcpReq: {} })).toBe(PAID)
    for (const context of [{ authInfo: { extra: {} } }, { http: { authInfo: {} } }])
      await expect(trackSpend(tool)(context)).rejects.toThrow('toAuthInfo(agent, getTrust(request))')
    expect(tool).toHaveBeenCalledOnce()
    expect(() => trackSpend({})).toThrow('a function')
  })
})

describe('an approval', () => {
  it.each(['v1', 'v2', 'v2 modern'])(
    'lets a %s client repeat its call once, under a new id',
    async (kind) => {
      const { connectAs, verifier, moved } = await openShop(APPROVED)
      const call = await connectAs(kind)
      const input = { value: '60', to: 'bob' }
      const { approvalId, approvalState } = await call('pay', input)
      expect(approvalState).toBe('pending')
      expect(await call('pay', input)).toMatchObject({ approvalId })
      expect(await verifier.approvals()).toMatchObject([
        { id: approvalId, amount: { value: '60' }, details: { tool: 'pay', arguments: input } },
      ])
      await verifier.approve(approvalId)
      expect(await call('pay', { ...input, to: 'eve' })).toMatchObject({ approvalState: 'pending' })
      expect(await call('confirm', input)).toMatchObject({ approvalState: 'pending' })
      expect(moved).toEqual([])
      expect(await call('pay', input)).toBe('paid')
      expect(await call('pay', input)).toMatchObject({ approvalState: 'pending' })
      expect(moved).toEqual(['60'])
    },
  )

  it('that was denied stays denied when the arguments come in another order', async () => {
    const { connectAs, verifier, moved } = await openShop(APPROVED)
    const call = await connectAs('v2 modern')
    await verifier.deny((await call('pay', { value: '60', to: 'bob' })).approvalId)
    expect(await call('pay', { to: 'bob', value: '60' })).toMatchObject({ approvalState: 'denied' })
    expect(moved).toEqual([])
  })

  it('is for one person of an agent', async () => {
    const { world, connectAs, verifier, moved } = await openShop(APPROVED)
    const actingFor = async (id) => connectAs('v2', { from: await world.agent({ onBehalfOf: { id } }) })
    const [forAlice, forBob] = [await actingFor('alice'), await actingFor('bob')]
    await verifier.approve((await forAlice('pay', { value: '60' })).approvalId)
    expect(await forBob('pay', { value: '60' })).toMatchObject({ approvalState: 'pending' })
    expect(await forAlice('pay', { value: '60' })).toBe('paid')
    expect(moved).toEqual(['60'])
  })

  it("shows the rule's own details, and still holds only for the same arguments", async () => {
    const rule = { approvalDetails: (_native, { value }) => ({ summary: `Pay ${value}` }) }
    const { connectAs, verifier } = await openShop(APPROVED, { rule })
    const call = await connectAs('v2')
    const { approvalId } = await call('pay', { value: '60', to: 'bob' })
    expect((await verifier.approvals())[0].details).toEqual({ summary: 'Pay 60' })
    await verifier.approve(approvalId)
    expect(await call('pay', { value: '60', to: 'eve' })).toMatchObject({ approvalState: 'pending' })
  })

  it('is not asked for a batch, although each of its calls is below the threshold', async () => {
    const shop = await openShop(APPROVED)
    const batch = [toolCall('pay', { value: '6' }, 1), toolCall('pay', { value: '6' }, 2)]
    const problem = await expectRefusal(shop, shop.post(batch), 403, 'limit_exceeded')
    expect(problem.limit).toBe('approvalAbove')
    expect(await shop.verifier.approvals()).toEqual([])
  })

  it.each([
    ['a number that is too large', '1e999'],
    ['nesting that is too deep', `${'['.repeat(20_000)}${']'.repeat(20_000)}`],
  ])('is not asked for arguments with %s', async (_name, text) => {
    for (const rule of [{}, { approvalDetails: () => ({}) }]) {
      const shop = await openShop(APPROVED, { rule })
      const body = JSON.stringify(toolCall('pay', { value: '60', to: 'here' })).replace('"here"', text)
      await expectRefusal(shop, shop.post(body), 400, 'malformed_request')
    }
  })
})
