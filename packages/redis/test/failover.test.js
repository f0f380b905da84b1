import { once } from 'node:events'
import { redisStore } from 'trustlatch/redis'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { describeFull, describeWith } from '../../../test/support/needs.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'
import { CLIENTS, ioRedis } from './clients.js'

const NAME = 'main'
const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 20 })
const freeze = (store, key) => store.set('g', key, '1', undefined, { durable: true })
const holds = async (server, key) =>
  (await server.command(`EXISTS trustlatch:v1:{g}:v:${key}`)).startsWith(':1')
const spend = (store) => store.add('g', [{ key: 'total', by: 1, max: 1e9, ttlMs: 600_000 }])

async function start(options) {
  const server = await startRedis(options)
  onTestFinished(server.stop)
  return server
}

async function startReplica(primary, args = []) {
  const replica = await start({ args: ['--replicaof', '127.0.0.1', primary.port, ...args] })
  await eventually(async () => expect(await replica.command('INFO replication')).toContain('link_status:up'))
  await eventually(async () =>
    expect(await primary.command('INFO replication')).toContain(`port=${replica.port},state=online`),
  )
  return replica
}

async function startPair() {
  const primary = await start({ args: ['--repl-diskless-sync-delay', 0] })
  return { primary, replica: await startReplica(primary) }
}

async function open(connect, server) {
  const { client, close } = await connect(server)
  onTestFinished(close)
  const warn = vi.fn()
  return { warn, store: redisStore(client, { logger: { warn } }) }
}

const sentinelOptions = (port) => ({ name: NAME, sentinels: [{ host: '127.0.0.1', port }] })
const ioSentinel = (options) => (server) =>
  ioRedis('ioredis', { ...sentinelOptions(server.port), ...options })(server)

const SAFE_CLIENTS = {
  ioredis: ioSentinel({ failoverDetector: true }),
  async redis({ port }) {
    const { createSentinel } = await import('redis')
    const client = createSentinel({ name: NAME, sentinelRootNodes: [{ host: '127.0.0.1', port }] })
    await client.on('error', () => {}).connect()
    return { client, close: () => client.destroy() }
  },
}

async function startUnderSentinel(connect, { hasSpare = false } = {}) {
  const { primary, replica } = await startPair()
  // Sentinel promotes the replica with the lower number.
  if (hasSpare) await startReplica(primary, ['--replica-priority', 200])
  const sentinel = await start({
    sentinel: [
      `sentinel monitor ${NAME} 127.0.0.1 ${primary.port} 1`,
      `sentinel down-after-milliseconds ${NAME} 2000`,
    ],
  })
  await eventually(async () =>
    expect(await sentinel.command(`SENTINEL REPLICAS ${NAME}`)).toMatch(/master-link-status\s+\$2\s+ok/),
  )
  /** Returns as soon as the replica is promoted, which is before any client can know of it. */
  async function switchOver() {
    await eventually(async () => expect(await sentinel.command(`SENTINEL FAILOVER ${NAME}`)).toMatch(/^\+OK/))
    await eventually(async () => expect(await replica.command('ROLE')).toContain('master'))
  }
  return { primary, replica, switchOver, ...(await open(connect, sentinel)) }
}

describe('an ioredis client under Sentinel', () => {
  const connect = (options) => ioSentinel({ lazyConnect: true, ...options })

  it('draws a warning at set-up, unless it listens for a switch', async () => {
    const deaf = await open(connect({}), { port: 0 })
    const listening = await open(connect({ failoverDetector: true }), { port: 0 })
    expect(deaf.warn.mock.calls).toEqual([[{}, expect.stringContaining('failoverDetector: true')]])
    expect(listening.warn).not.toHaveBeenCalled()
  })

  it('warns the process if there is no logger', async () => {
    const { client, close } = await connect({})({ port: 0 })
    onTestFinished(close)
    const warning = once(process, 'warning')
    redisStore(client)
    expect((await warning)[0].message).toContain('failoverDetector: true')
  })
})

describeWith(REDIS, 'redis-server', 'a durable write', () => {
  it('waits for the replica, holds up no other call, and rejects if the replica is silent', async () => {
    const { primary, replica } = await startPair()
    const { store } = await open(CLIENTS.redis, primary)
    await eventually(() => freeze(store, 'first'))
    expect(await holds(replica, 'first')).toBe(true)

    replica.pause()
    const waiting = freeze(store, 'second')
    await eventually(async () => expect(await holds(primary, 'second')).toBe(true))
    expect(await Promise.race([waiting, spend(store)])).toBe(-1)
    await expect(waiting).rejects.toThrow('no replica has confirmed')
  })

  describeFull('under Sentinel', () => {
    describe.each(Object.keys(SAFE_CLIENTS))('through %s', (name) => {
      it('outlasts a killed primary, and works on the replica that is left', async () => {
        const { primary, replica, store, warn } = await startUnderSentinel(SAFE_CLIENTS[name])
        await eventually(() => freeze(store, 'before'))
        await primary.kill()
        await expect(freeze(store, 'during')).rejects.toThrow()

        await eventually(() => freeze(store, 'after'))
        expect(await store.get('g', ['before', 'during', 'after'])).toEqual(['1', undefined, '1'])
        expect(await holds(replica, 'after')).toBe(true)
        expect(warn).not.toHaveBeenCalled()
      })

      it.each([
        ['CONFIG SET min-replicas-to-write 1', { hasSpare: false }],
        ['CLIENT PAUSE 15000 WRITE', { hasSpare: true }],
      ])('loses no spend in a planned switch after %s, with %o', async (precaution, layout) => {
        const { primary, replica, store, switchOver } = await startUnderSentinel(SAFE_CLIENTS[name], layout)
        await eventually(() => freeze(store, 'before'))
        await primary.command(precaution)
        await switchOver()
        await eventually(() => spend(store))
        expect(await holds(replica, 'total')).toBe(true)
      })
    })

    it.each([...Object.entries(SAFE_CLIENTS), ['ioredis that does not listen', ioSentinel({})]])(
      'is never reported as done and then lost in a planned switch, through %s',
      async (_name, connect) => {
        const { replica, store, switchOver } = await startUnderSentinel(connect)
        await eventually(() => freeze(store, 'before'))
        await switchOver()
        let attempts = 0
        await eventually(() => freeze(store, `attempt-${++attempts}`))
        expect([await holds(replica, 'before'), await holds(replica, `attempt-${attempts}`)]).toEqual([
          true,
          true,
        ])
      },
    )
  })
})
