import { randomUUID } from 'node:crypto'
import { memoryStore } from 'trustlatch'
import { redisStore } from 'trustlatch/redis'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { describeFull, describeWith } from '../../../test/support/needs.js'
import { REDIS, startCluster, startRedis, VALKEY } from '../../../test/support/redis.js'
import { storeSuite } from '../../../test/support/store-suite.js'
import { CLIENTS, ioRedis, nodeRedis } from './clients.js'

const OTHER_CLIENTS = {
  'redis 4': nodeRedis('redis4'),
  'redis 5': nodeRedis('redis5'),
  'redis, giving buffers': nodeRedis('redis', {
    commandOptions: { typeMapping: { ['$'.charCodeAt(0)]: Buffer } },
  }),
  'ioredis 5': ioRedis('ioredis5'),
  'ioredis 5, pipelining': ioRedis('ioredis5', { enableAutoPipelining: true }),
  'ioredis, pipelining': ioRedis('ioredis', { enableAutoPipelining: true }),
  'ioredis, lazy and prefixed': ioRedis('ioredis', {
    lazyConnect: true,
    keyPrefix: 'app:',
    stringNumbers: true,
  }),
}

function withClients(start, clients) {
  let server
  beforeAll(async () => {
    server = await start()
  })
  afterAll(() => server?.stop())

  describe.each(Object.keys(clients))('through %s', (name) => {
    let connection
    beforeAll(async () => {
      connection = await clients[name](server)
    })
    afterAll(() => connection?.close())
    storeSuite(() => redisStore(connection.client, { prefix: `${name}:` }))

    it('sends each script straight to its node, and uses them all', async () => {
      const prefix = `${randomUUID()}:`
      const store = redisStore(connection.client, { prefix })
      for (const node of server.nodes ?? [server]) await node.command('CONFIG RESETSTAT')
      for (const group of 'abcdefghijkl') await store.set(group, 'k', '1')
      for (const node of server.nodes ?? [server]) {
        expect(await node.command(`KEYS *${prefix}*`)).toContain(prefix)
        expect(await node.command('INFO errorstats')).not.toContain('MOVED')
      }
    })
  })
}

describe('the memory store', () => {
  const store = memoryStore()
  storeSuite(() => store)
})

describeWith(REDIS, 'redis-server', 'the Redis store', () => {
  describe('on one server', () => {
    withClients(startRedis, CLIENTS)
  })

  describe('on a cluster', () => withClients(startCluster, CLIENTS))

  describeFull('with older and specially configured clients', () => {
    describe('on one server', () => {
      withClients(startRedis, OTHER_CLIENTS)
    })
    describe('on a cluster', () => {
      withClients(startCluster, OTHER_CLIENTS)
    })
  })
})

describeWith(VALKEY, 'valkey-server', 'the Redis store on Valkey', () => {
  describe('on one server', () => {
    withClients(() => startRedis({ program: VALKEY }), CLIENTS)
  })
  describeFull('on a cluster', () => {
    withClients(() => startCluster({ program: VALKEY }), CLIENTS)
  })
})
