// The Redis store when the server is full, permissions are few, replies are lost or this process pauses.
import { redisStore } from 'trustlatch/redis'
import { checkStore } from 'trustlatch/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { describeWith } from '../../../test/support/needs.js'
import { REDIS, startRedis, VALKEY } from '../../../test/support/redis.js'
import { ServerClock } from '../src/server-clock.js'
import { CLIENTS } from './clients.js'

const LONG = 600_000
const DURABLE = { durable: true }
const RELEASED_ACL = '~trustlatch:* +eval +evalsha +time +get +set +del +exists +pttl +pexpire'

const item = (key, by) => ({ key, by, max: 100, ttlMs: LONG })
const ids = async (store, list) => (await store.list(list, { limit: 100 })).map(({ id }) => id)
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 })

async function setUp({ name = 'ioredis', program } = {}) {
  const server = await startRedis({ program })
  onTestFinished(server.stop)
  const { client, close } = await CLIENTS[name](server)
  onTestFinished(close)
  const warn = vi.fn()
  return { server, client, warn, store: redisStore(client, { logger: { warn } }) }
}

function fullServerSuite(program) {
  it('takes freezes, decisions, deletes and refunds, and nothing that an agent can grow', async () => {
    const { server, store } = await setUp({ program })
    await store.add('g', [item('total', 9), item('mark', 1), item('uses', 2)])
    await store.set('g', 'old', '1', LONG)
    await store.record('approvals', 'decided', '1', LONG)
    await store.record('approvals', 'pending', '1', LONG)
    await server.command('CONFIG SET maxmemory 1')

    await store.set('g', 'freeze', '1', undefined, DURABLE)
    await store.set('g', 'decision', '1', LONG, DURABLE)
    await store.set('g', 'old', undefined)
    await store.record('freezes', 'bot', '1', LONG)
    await store.record('approvals', 'decided', undefined)
    expect(await store.redeem('g', 'mark', [item('total', -4)])).toBe(-1)
    expect(await store.add('g', [item('uses', -1)])).toBe(-1)

    await expect(store.set('g', 'new', '1', LONG)).rejects.toThrow('OOM')
    await expect(store.add('g', [item('uses', -1), item('total', 1)])).rejects.toThrow('OOM')
    await expect(store.record('approvals', 'new', '1', LONG)).rejects.toThrow('OOM')
    await expect(store.claimUnless('g', 'nonce', 'a', LONG, ['old'])).rejects.toThrow('OOM')
    expect(await store.claimUnless('g', 'nonce', 'a', LONG, ['freeze'])).toBe(undefined)

    expect(await store.get('g', ['freeze', 'decision', 'old', 'new'])).toEqual([
      '1',
      '1',
      undefined,
      undefined,
    ])
    expect(await store.count('g', ['total', 'mark', 'uses'])).toEqual([5, 0, 1])
    expect([await ids(store, 'freezes'), await ids(store, 'approvals')]).toEqual([['bot'], ['pending']])
  })
}

describeWith(REDIS, 'redis-server', 'a full Redis', () => fullServerSuite(REDIS))
describeWith(VALKEY, 'valkey-server', 'a full Valkey', () => fullServerSuite(VALKEY))

describeWith(REDIS, 'redis-server', 'the Redis store', () => {
  it.each(Object.keys(CLIENTS))('does all but scan under the released ACL, through %s', async (name) => {
    const { server, store, warn } = await setUp({ name })
    expect(await server.command(`ACL SETUSER default resetkeys -@all ${RELEASED_ACL}`)).toMatch(/^\+OK/)
    await checkStore(() => ({ ...store, scan: undefined }))
    await store.set('g', 'k', '1', LONG, DURABLE)
    expect(warn.mock.calls).toEqual([[{}, expect.stringContaining('+info')]])
    await expect(store.scan('f:')).rejects.toMatchObject({
      code: 'scan_forbidden',
      message: expect.stringContaining('+scan'),
    })
  })

  it('gives the first answer, and writes nothing, when a client repeats a command', async () => {
    const { client, store } = await setUp()
    let between
    const twice =
      (method) =>
      async (...args) => {
        await client[method](...args)
        await between()
        return client[method](...args)
      }
    const repeating = redisStore({ status: 'ready', evalsha: twice('evalsha'), eval: twice('eval') })

    await store.add('g', [item('total', 10), item('mark', 1)])
    between = () => store.add('g', [item('mark', 1)])
    expect(await repeating.redeem('g', 'mark', [item('total', -3)])).toBe(-1)
    expect(await store.count('g', ['total', 'mark'])).toEqual([7, 1])

    between = () => store.set('g', 'freeze', 'newer')
    await repeating.set('g', 'freeze', undefined)
    expect(await store.get('g', ['freeze'])).toEqual(['newer'])

    between = () => store.record('approvals', 'a', undefined)
    await repeating.record('approvals', 'a', '1', LONG)
    expect(await ids(store, 'approvals')).toEqual([])
  })

  it('lets every key of a list expire, once it holds no lasting entry', async () => {
    const { client, store } = await setUp()
    for (let index = 0; index < 30; index++) await store.record('approvals', `${index % 20}`, '1', LONG)
    await store.record('freezes', 'brief', '1', 1)
    await store.record('freezes', 'lifted', '1')
    await store.record('freezes', 'lifted', undefined)
    await eventually(async () => expect(await ids(store, 'freezes')).toEqual([]))
    const lives = await Promise.all((await client.keys('*')).map((key) => client.pttl(key)))
    expect(lives.filter((life) => life === -1 || life > LONG + 60_000)).toEqual([])
  })

  it('keeps a list whole for as long as its longest entry lives', async () => {
    const { client, store } = await setUp()
    for (const [id, life] of Object.entries({ a: 1000, b: LONG, c: 1000 }))
      await store.record('l', id, '1', life)
    const { cursor } = (await store.list('l', { limit: 9 })).find(({ id }) => id === 'b')
    const nodes = Array.from(cursor, (_, depth) => `n:${cursor.slice(0, depth)}`)
    for (const key of ['', ...nodes])
      expect(await client.pttl(`trustlatch:v1:{l}:l:${key}`)).toBeGreaterThan(LONG / 2)
  })

  it('reads about one key for each entry of a page, however long the list', async () => {
    const { server, store } = await setUp()
    await store.record('activity', 'oldest', '1', LONG)
    for (let round = 0; round < 20; round++) {
      await Promise.all(Array.from({ length: 100 }, (_, id) => store.record('activity', `${id}`, '1', LONG)))
    }
    const { cursor } = (await store.list('activity', { limit: 98 })).at(-1)
    await server.command('CONFIG RESETSTAT')
    expect(await store.list('activity', { limit: 3, after: cursor })).toMatchObject([
      {},
      {},
      { id: 'oldest' },
    ])
    expect(Number(/cmdstat_get:calls=(\d+)/.exec(await server.command('INFO commandstats'))[1])).toBeLessThan(
      40,
    )
  })

  it('scans only its own prefix, and gives names back as they were written', async () => {
    const { client } = await setUp()
    const store = redisStore(client, { prefix: '[a]*:' })
    await redisStore(client, { prefix: 'other-[a]*:' }).set('g', 'f:foreign', '1')
    await store.set('{%7b}', 'f:{\ud800', '1')
    await store.set('', 'f:', '2')
    const { values, next } = await store.scan('f:')
    expect(next).toBe(undefined)
    expect(values.toSorted((one, other) => one.value - other.value)).toEqual([
      { group: '{%7b}', key: 'f:{\ud800', value: '1' },
      { group: '', key: 'f:', value: '2' },
    ])
  })

  it('scans many values in bounded steps', async () => {
    const { client, store } = await setUp()
    await client.mset(
      Array.from({ length: 5000 }, (_, index) => [`trustlatch:v1:{${index}}:v:f:a`, '1']).flat(),
    )
    const pages = [await store.scan('f:')]
    while (pages.at(-1).next) pages.push(await store.scan('f:', pages.at(-1).next))
    expect(pages.length).toBeGreaterThan(1)
    expect(new Set(pages.flatMap(({ values }) => values.map(({ group }) => group))).size).toBe(5000)
  })
})

describe("the estimate of the server's clock", () => {
  const SKEW = 5_000_000

  function synchronised() {
    const clock = new ServerClock()
    clock.observe(SKEW + 100, 100, 101)
    return clock
  }

  it('ignores a reply that waited while this process was paused', () => {
    const clock = synchronised()
    clock.observe(SKEW + 200, 200, 1300)
    expect(Math.abs(clock.at(2000) - (SKEW + 2000))).toBeLessThanOrEqual(1)
  })

  it.each([-60_000, 60_000])('follows a step of %d ms', (step) => {
    const clock = synchronised()
    clock.observe(SKEW + step + 200, 200, 201)
    expect(Math.abs(clock.at(2000) - (SKEW + step + 2000))).toBeLessThanOrEqual(1)
  })
})
