import { setTimeout as sleep } from 'node:timers/promises'
import { redisStore } from 'trustlatch/redis'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { describeFull, describeWith } from '../../../test/support/needs.js'
import { REDIS, startCluster, startRedis } from '../../../test/support/redis.js'
import { createWorld, ISSUER, outcome } from '../../../test/support/world.js'
import { CLIENTS } from './clients.js'
import { startProxy } from './proxy.js'

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 })
const counter = (by) => [{ key: 'k', by, max: 100, ttlMs: 600_000 }]
const dollars = (value) => ({ amount: () => ({ value, currency: 'USD' }) })

async function setUp(name, { proxied = false } = {}) {
  const server = await startRedis()
  onTestFinished(server.stop)
  const proxy = proxied ? await startProxy(server) : undefined
  const { client, close } = await CLIENTS[name](proxy ?? server)
  onTestFinished(close)
  const store = redisStore(client)
  const world = await createWorld()
  return { server, proxy, client, store, world, verifier: world.verifier({ store }) }
}

describe('redisStore', () => {
  const silent = () => ({ evalSha: () => new Promise(() => {}) })

  it.each([[undefined], ['redis://127.0.0.1'], [{}], [Promise.resolve(silent())], [{ evalsha() {} }]])(
    'names the fix when given %o as the client',
    (client) => expect(() => redisStore(client)).toThrow('takes a client of the redis or ioredis package'),
  )

  it.each([
    [{ keyPrefix: 'a:' }, 'unknown key "keyPrefix"'],
    [{ prefix: 1 }, 'prefix must be a string'],
    [{ prefix: '{api}:' }, 'no braces'],
    ['api:', 'must be an object'],
  ])('refuses the options %o', (options, message) => {
    expect(() => redisStore(silent(), options)).toThrow(message)
  })

  it('gives one store for one client and prefix', () => {
    const client = silent()
    expect(redisStore(client)).toBe(redisStore(client, { prefix: 'trustlatch:' }))
    expect(redisStore(client)).not.toBe(redisStore(client, { prefix: 'other:' }))
    expect(redisStore(client)).not.toBe(redisStore(silent()))
  })

  it('stops queueing for a server that answers nothing', async () => {
    const store = redisStore(silent())
    for (let index = 0; index < 20_000; index++) store.get('g', ['k'])
    await expect(store.get('g', ['k'])).rejects.toThrow('too many commands')
  })
})

describeWith(REDIS, 'redis-server', 'the Redis store at work', () => {
  describe.each(Object.keys(CLIENTS))('through %s', (name) => {
    it('costs a signed request one round trip', async () => {
      const { proxy, verifier, world } = await setUp(name, { proxied: true })
      const agent = await world.agent()
      await verifier.verify(await agent.request())
      const commands = () => proxy.sent.match(/^\*\d+\r\n/gm) ?? []

      proxy.sent = ''
      proxy.hold()
      const verdict = verifier.verify(await agent.request())
      // One script reads the freezes and claims the nonce, and nothing follows it.
      await eventually(() => expect(commands()).toHaveLength(1))
      proxy.release()
      expect(outcome(await verdict)).toBe('allowed')
      await (await verdict).finish({ status: 200, headers: new Headers() })
      expect(commands()).toHaveLength(1)
    })

    // These names are in users' databases. A release that changed one would forget freezes and the day's totals.
    it('keeps the names of its keys', async () => {
      const { server, client, verifier, world } = await setUp(name)
      const rate = { max: 9, perSeconds: 60 }
      const agent = await world.agent({ limits: { currency: 'USD', approvalAbove: '1', rate, maxUses: 5 } })
      const call = async () =>
        verifier.verify(await agent.request(), { ...dollars('2.50'), limits: { rate, maxUses: 7 } })
      await verifier.approve((await call()).problem.approvalId)
      await call()
      await verifier.freeze({ issuer: ISSUER, id: 'bot' })
      await redisStore(client, { prefix: 'shop:' }).set('{a%}', 'b{', '1')

      const bot = 'Et0QzrrQYsa_QEVIQ_K1xL'
      const names = (await server.command('KEYS *'))
        .split('\r\n')
        .filter((line) => /v1:\{(?!approvals|freezes)/.test(line))
      const shapes = names.map((key) =>
        key
          .replaceAll(bot, 'BOT')
          .replace(/:c:n:.+/, ':c:n:NONCE')
          .replace(/:[\w-]{22,43}:?$/, ':ID'),
      )
      expect([...new Set(shapes)].sort()).toEqual([
        'shop:v1:{%7ba%25%7d}:r:ID',
        'shop:v1:{%7ba%25%7d}:v:b%7b',
        ...[
          'c:n:NONCE',
          'r:ID',
          'v:a:ID',
          'v:ag:ID',
          'v:al:ID',
          'v:an:20824',
          'v:d:BOT:USD:20824',
          'v:f:BOT',
          'v:h:ID',
          'v:m:BOT:USD:684',
          'v:r:BOT:60:29987160',
          'v:rr:9:60:29987160',
          'v:ru:7',
          'v:s:ID',
          'v:t:ID',
          'v:td:ID',
          'v:tu:ID',
          'v:u:ID',
        ].map((tail) => `trustlatch:v1:{BOT}:${tail}`),
      ])
      expect(await client.get(`trustlatch:v1:{${bot}}:v:d:${bot}:USD:20824`)).toBe('2500000')
      const lasting = []
      for (const key of names)
        if ((await client.pttl?.(key)) === -1 || (await client.pTTL?.(key)) === -1) lasting.push(key)
      expect(lasting.sort()).toEqual(['shop:v1:{%7ba%25%7d}:v:b%7b', `trustlatch:v1:{${bot}}:v:f:${bot}`])
    })

    it('refuses while the server is down, and recovers with its scripts gone', async () => {
      const { server, store, verifier, world } = await setUp(name)
      const agent = await world.agent()
      const call = async () => outcome(await verifier.verify(await agent.request(), dollars('1')))
      expect(await call()).toBe('allowed')

      await server.kill()
      await eventually(async () => {
        // A command sent before the client has noticed stays in its queue, so it is not waited for.
        await expect(Promise.race([store.get('g', ['k']), sleep(1)])).rejects.toThrow('not connected')
      })
      expect(await call()).toBe('store_unavailable')
      await expect(verifier.freeze({ issuer: ISSUER, id: 'bot' })).rejects.toMatchObject({
        code: 'store_unavailable',
      })

      await server.start()
      await eventually(async () => expect(await call()).toBe('allowed'))
    })

    it('refuses when the server is out of memory, and moves no counter', async () => {
      const { server, store, verifier, world } = await setUp(name)
      await store.add('g', counter(1))
      await server.command('CONFIG SET maxmemory 1')
      await expect(store.add('g', counter(1))).rejects.toThrow('OOM')
      expect(outcome(await verifier.verify(await (await world.agent()).request()))).toBe('store_unavailable')
      expect(await store.get('g', ['k'])).toEqual(['1'])
    })

    it('drops what reaches the server after the verifier gave up', async () => {
      const { server, store } = await setUp(name)
      await store.add('g', counter(1))
      await store.set('g', 'frozen', '1')
      server.pause()
      const late = Promise.allSettled([
        store.add('g', counter(5)),
        store.set('g', 'frozen', undefined),
        store.claim('g', 'nonce', 'a', 600_000),
      ])
      await sleep(1100)
      server.resume()
      expect((await late).map(({ reason }) => reason?.message)).toEqual(
        Array(3).fill('Redis got the command too late'),
      )
      expect(await store.get('g', ['k', 'frozen'])).toEqual(['1', '1'])
      expect(await store.claim('g', 'nonce', 'b', 600_000)).toBe(true)
    })

    it.each([-3_600_000, 3_600_000])("works with a clock %d ms off the server's", async (skew) => {
      const { client } = await setUp(name)
      const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + skew)
      const store = redisStore(client, { prefix: 'skewed:' })
      clock.mockRestore()
      expect(await store.add('g', counter(1))).toBe(-1)
      expect(await store.get('g', ['k'])).toEqual(['1'])
    })

    it('counts once when the connection drops before the reply', async () => {
      const { server, proxy, store } = await setUp(name, { proxied: true })
      await store.add('g', counter(10))
      proxy.hold()
      const lost = store.add('g', counter(-1)).catch(() => {})
      await eventually(async () =>
        expect(await server.command('GET trustlatch:v1:{g}:v:k')).toContain('\n9\r'),
      )
      proxy.cut()
      await lost
      expect(await eventually(() => store.get('g', ['k']))).toEqual(['9'])
    })
  })

  describeFull('on a cluster that loses a node', () => {
    it.each(Object.keys(CLIENTS))(
      '%s refuses its agents only, and recovers without charging them',
      async (name) => {
        const cluster = await startCluster()
        onTestFinished(cluster.stop)
        const { client, close } = await CLIENTS[name](cluster)
        onTestFinished(close)
        const world = await createWorld()
        const store = redisStore(client)
        const verifier = world.verifier({ store })
        const agent = await world.agent()
        const call = async () => outcome(await verifier.verify(await agent.request()))
        expect(await call()).toBe('allowed')

        // The agent's group is on the third node, and so is the group "a". The group "b" is not.
        const node = cluster.nodes[2]
        await node.kill()
        const queued = store.add('a', counter(1)).catch(() => 'dropped')
        expect(await call()).toBe('store_unavailable')
        await eventually(async () => expect(await store.get('b', ['k'])).toEqual([undefined]))
        await sleep(1100)

        await node.start()
        await eventually(async () => expect(await call()).toBe('allowed'))
        expect(await queued).toBe('dropped')
        expect(await store.get('a', ['k'])).toEqual([undefined])
      },
    )
  })
})
