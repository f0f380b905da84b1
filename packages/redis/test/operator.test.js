import { createHash } from 'node:crypto'
import { redisStore } from 'trustlatch/redis'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { describeWith } from '../../../test/support/needs.js'
import { operatorSuite } from '../../../test/support/operator-suite.js'
import { REDIS, startCluster, startRedis } from '../../../test/support/redis.js'
import { createWorld, ISSUER, outcome } from '../../../test/support/world.js'
import { CLIENTS } from './clients.js'

const BOT = { issuer: ISSUER, id: 'bot' }
const RELEASED_ACL = '~trustlatch:* +eval +evalsha +time +get +set +del +exists +pttl +pexpire'

/** Writes what version 0.1 wrote. */
async function freezeAsReleased(store, id) {
  const digest = createHash('sha256')
    .update(JSON.stringify([ISSUER, id]))
    .digest('base64url')
    .slice(0, 22)
  await store.set(digest, `f:${digest}`, '1')
  return `f:${digest}`
}

for (const [name, start] of Object.entries({ Redis: startRedis, 'a Redis cluster': startCluster })) {
  describeWith(REDIS, 'redis-server', `an operator's calls on ${name}`, () => {
    let server
    let connection
    let stores = 0
    beforeAll(async () => {
      server = await start()
      for (const node of server.nodes ?? [server]) await node.command('ACL SETUSER default -keys')
      connection = await CLIENTS.ioredis(server)
    }, 60_000)
    afterAll(async () => {
      connection?.close()
      await server?.stop()
    })
    const makeStore = () => redisStore(connection.client, { prefix: `test${stores++}:` })

    operatorSuite(makeStore)

    it('pages on to the freezes of version 0.1, which unfreeze lifts by name', async () => {
      const store = makeStore()
      const verifier = (await createWorld()).verifier({ store })
      const keys = await Promise.all(['a', 'b', 'c'].map((id) => freezeAsReleased(store, id)))
      await verifier.freeze(BOT)
      const first = await verifier.frozen({ limit: 2 })
      const rest = await verifier.frozen({ after: first[1].cursor })
      expect([...first, ...rest]).toMatchObject([
        BOT,
        ...keys.toSorted().map((key) => ({ legacy: true, key })),
      ])

      expect((await verifier.usage({ ...BOT, id: 'a' })).frozen).toBe(true)
      await verifier.unfreeze({ ...BOT, id: 'a' })
      await verifier.freeze({ ...BOT, id: 'b' })
      expect(await verifier.frozen()).toMatchObject([{ id: 'b' }, BOT, { legacy: true, key: keys[2] }])
    })
  })
}

describeWith(REDIS, 'redis-server', 'a freeze', () => {
  async function setUp(command) {
    const server = await startRedis()
    onTestFinished(server.stop)
    const { client, close } = await CLIENTS.redis(server)
    onTestFinished(close)
    expect(await server.command(command)).toMatch(/^\+OK/)
    const world = await createWorld()
    const verifier = world.verifier({ store: redisStore(client, { logger: { warn() {} } }) })
    await verifier.freeze({ ...BOT, reason: 'It loops', seconds: 600 })
    expect(outcome(await verifier.verify(await (await world.agent()).request()))).toBe('agent_frozen')
    return verifier
  }

  it('holds under the released ACL, where only the list needs more', async () => {
    const verifier = await setUp(`ACL SETUSER default resetkeys -@all ${RELEASED_ACL}`)
    await expect(verifier.frozen()).rejects.toThrow('needs +scan in the Redis ACL')
    await verifier.unfreeze(BOT)
    expect(await verifier.usage(BOT)).toEqual({ spent: [], frozen: false })
  })

  it('is made, listed and lifted on a full Redis', async () => {
    const verifier = await setUp('CONFIG SET maxmemory 1')
    expect(await verifier.frozen()).toMatchObject([{ ...BOT, reason: 'It loops' }])
    await verifier.unfreeze(BOT)
    expect(await verifier.frozen()).toEqual([])
  })
})
