// biome-ignore-all lint/suspicious/noThenProperty: it is the option's name, and never a function
import { createClient } from 'redis'
import { behaviour, sequence } from 'trustlatch/behaviour'
import { redisStore } from 'trustlatch/redis'
import { expect, it, onTestFinished } from 'vitest'
import { describeWith } from '../../../test/support/needs.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'
import { bearing, createWorld, outcome } from '../../../test/support/world.js'

describeWith(REDIS, 'redis-server', 'two verifiers that share Redis', () => {
  it('share one baseline, and one memory of first actions', async () => {
    const server = await startRedis()
    onTestFinished(server.stop)
    const world = await createWorld()
    const forbid = [{ after: 'GET /secrets', then: 'GET /send', withinSeconds: 600 }]
    const verifiers = []
    for (const client of [createClient({ url: server.url }), createClient({ url: server.url })]) {
      await client.connect()
      onTestFinished(() => client.destroy())
      verifiers.push(
        world.verifier({ store: redisStore(client), checks: [behaviour(), sequence({ forbid })] }),
      )
    }
    const token = await world.token({ exp: 2e9 })
    const call = (index, path) => verifiers[index % 2].verify(bearing(token, path))
    const burst = (length) => Promise.all(Array.from({ length }, (_, index) => call(index)))

    for (let day = 0; day < 4; day++) {
      await call(0)
      await burst(19)
      world.clock.advance(86_400)
    }
    await call(0)
    const risks = (await burst(69)).map(({ locals }) => locals.behaviour.risk)
    expect(risks.filter((risk) => risk > 0)).toEqual(Array(10).fill(10))

    await (await call(0, '/secrets')).finish({ status: 200, headers: new Headers() })
    expect(outcome(await call(1, '/send'))).toBe('check_failed')
  })
})
