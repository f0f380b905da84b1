import { setTimeout as sleep } from 'node:timers/promises'
import { mcpPolicy } from 'trustlatch/mcp'
import { describe, expect, it } from 'vitest'
import { FRAMEWORKS } from '../../../test/support/apps.js'
import { describeFull } from '../../../test/support/needs.js'
import { createWorld, ORIGIN, outcome } from '../../../test/support/world.js'
import { INITIALIZE, JSON_HEADERS, rpc, serveMcp } from './support.js'

const policyOf = (more) => mcpPolicy({ path: '/mcp', tools: {}, ...more })
const OPENED = { status: 200, headers: new Headers({ 'mcp-session-id': 's1' }) }

function initOf(message, id) {
  const headers = { ...JSON_HEADERS, ...(id !== undefined && { 'mcp-session-id': id }) }
  return { method: 'POST', body: JSON.stringify(message), headers }
}

async function setUp({ store, connect } = {}) {
  const world = await createWorld()
  const replica = () =>
    world.verifier({ policy: policyOf({ connect }), store: { ...world.options.store, ...store } })
  const [first, second] = [replica(), replica()]
  const agent = await world.agent({ expiresIn: 1_000_000 })
  const request = (from, init) => (from ? from.request('/mcp', init) : new Request(`${ORIGIN}/mcp`, init))
  return {
    world,
    open: async (from = agent) => first.verify(await request(from, initOf(INITIALIZE))),
    use: async (id, from = agent) =>
      outcome(await second.verify(await request(from, initOf(rpc('ping'), id)))),
  }
}

describe.each(FRAMEWORKS)('on %s', (framework) => {
  it('a session works at another replica while its first reply still streams and the store lags', async () => {
    const world = await createWorld({ origin: 'loopback' })
    const shared = world.options.store
    const store = { ...shared, set: (...args) => sleep(60).then(() => shared.set(...args)) }
    const headers = { 'mcp-session-id': 's1', 'content-type': 'text/event-stream' }
    const endless = {
      node: (_req, res) => void res.writeHead(200, headers).write(':\n\n'),
      fetch: () =>
        new Response(new ReadableStream({ start: (stream) => stream.enqueue(Buffer.from(':\n\n')) }), {
          headers,
        }),
    }
    const replica = () => serveMcp(framework, endless, { ...world.options, store, policy: policyOf() })
    const [first, second] = [await replica(), await replica()]
    const [agent, other] = [await world.agent(), await world.agent({ subject: 'other' })]

    const opening = await agent.fetch(`${first.url}/mcp`, initOf(INITIALIZE))
    const next = initOf(rpc('ping'), opening.headers.get('mcp-session-id'))
    const responses = await Promise.all([agent, other].map(({ fetch }) => fetch(`${second.url}/mcp`, next)))
    expect(responses.map(({ status }) => status)).toEqual([200, 404])
    for (const { body } of [opening, ...responses]) await body.cancel()
  })
})

describe('a session id', () => {
  it('is refused if nobody opened it', async () => {
    const { open, use } = await setUp()
    await (await open()).finish(OPENED)
    expect([await use('s1'), await use('s2'), await use(''), await use('s1, s2')]).toEqual([
      'allowed',
      'session_unknown',
      'session_unknown',
      'session_unknown',
    ])
  })

  it.each([
    ['failed', { ...OPENED, status: 400 }],
    ['was cut off', undefined],
  ])('is refused if its opening %s', async (_name, response) => {
    const { open, use } = await setUp()
    await (await open()).finish(response)
    expect(await use('s1')).toBe('session_unknown')
  })

  it('lasts a day from its last use', async () => {
    const { world, open, use } = await setUp()
    await (await open()).finish(OPENED)
    const outcomes = []
    for (const hours of [0.9, 24, 24, 25]) {
      world.clock.advance(hours * 3600)
      outcomes.push(await use('s1'))
    }
    expect(outcomes).toEqual(['allowed', 'allowed', 'allowed', 'session_unknown'])
  })

  it('is not shared between an anonymous caller and an agent', async () => {
    const { open, use } = await setUp({ connect: { optional: true } })
    await (await open()).finish(OPENED)
    await (await open(null)).finish({ status: 200, headers: new Headers({ 'mcp-session-id': 's2' }) })
    expect([await use('s1', null), await use('s2'), await use('s2', null)]).toEqual([
      'session_unknown',
      'session_unknown',
      'allowed',
    ])
  })

  it('is not given out while the store is down', async () => {
    const { open } = await setUp({ store: { add: () => Promise.reject(new Error('down')) } })
    expect(outcome(await open())).toBe('store_unavailable')
  })
})

describeFull('after the whole wait, a session id', () => {
  it('is never let through on the strength of an opening that is under way', async () => {
    const { world, open, use } = await setUp()
    await (await open()).finish(OPENED)
    const other = await world.agent({ subject: 'other' })
    await open(other)
    expect(await use('s1', other)).toBe('store_unavailable')
  })
})
