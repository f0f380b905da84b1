// Three server processes on one Redis.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { Agent } from 'node:http'
import { afterAll, beforeAll, beforeEach, expect, it, vi } from 'vitest'
import { send } from '../../../test/support/http.js'
import { describeWith } from '../../../test/support/needs.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'
import { createWorld, ISSUER, ORIGIN } from '../../../test/support/world.js'

const eventually = (check) => vi.waitFor(check, { timeout: 40_000, interval: 20 })
const times = (count, call) => Promise.all(Array.from({ length: count }, (_, index) => call(index)))
const micros = (value) => Number(value.replace('.', ''))
const headers = { 'content-type': 'application/json' }

describeWith(REDIS, 'redis-server', 'three processes on one Redis', () => {
  const connections = new Agent({ keepAlive: true })
  const children = []
  let redis
  let world
  let urls

  async function sign(agent, charge = { value: '1.000000' }) {
    const request = { method: 'POST', headers, body: JSON.stringify(charge) }
    return { ...request, headers: await agent.sign({ ...request, url: `${ORIGIN}/charges` }) }
  }

  async function call(replica, request) {
    const response = await send(urls[replica % 3], { target: '/charges', ...request, agent: connections })
    return (await response.json()).code
  }

  const charge = async (replica, agent, body) => call(replica, await sign(agent, body))

  /** The bodies for which a handler ran since the last time of asking. */
  const ran = async () =>
    (await times(3, async (index) => (await send(urls[index], { target: '/ran' })).json())).flat()

  beforeAll(async () => {
    // Each write is handed to the kernel before its reply, so killing the server loses nothing.
    redis = await startRedis({ args: ['--appendonly', 'yes', '--appendfsync', 'no'] })
    world = await createWorld()
    const { origin, issuers, now } = world.options
    urls = await times(3, async (index) => {
      const clientName = index === 0 ? 'ioredis' : 'redis'
      const settings = {
        clientName,
        redis: { url: redis.url, port: redis.port },
        origin,
        issuers,
        time: now(),
      }
      const child = fork(new URL('./replica.js', import.meta.url), [JSON.stringify(settings)], {
        execArgv: [],
      })
      children.push(child)
      const [port] = await once(child, 'message')
      return `http://127.0.0.1:${port}`
    })
  })

  beforeEach(() => ran().then(() => {}))

  afterAll(async () => {
    connections.destroy()
    for (const child of children) child.kill()
    await redis?.stop()
  })

  // A process that a busy machine starves for a second answers 503, which admits nobody. So the next two tests
  // allow that answer, and demand exactness of whatever was admitted.

  it('runs exactly one of 200 copies of a signed request', async () => {
    const agent = await world.agent({ subject: 'copied' })
    await times(3, (replica) => eventually(async () => expect(await charge(replica, agent)).toBe('allowed')))
    await ran()
    const request = await sign(agent)
    const codes = await times(200, (index) => call(index, request))
    expect(codes.filter((code) => code !== 'replayed' && code !== 'store_unavailable')).toEqual(['allowed'])
    expect(await ran()).toHaveLength(1)
  })

  it("holds 500 charges by a parent and its children to the parent's daily cap", async () => {
    const limits = { currency: 'USD', dailyAmount: '100' }
    const parent = await world.agent({ subject: 'parent', limits, maxDepth: 2 })
    const child = await parent.child({ subject: 'first', maxDepth: 1 })
    const family = [parent, child, await parent.child({ subject: 'second' }), await child.child()]
    const requests = await times(500, (index) => sign(family[index % 4], { value: `0.${333_333 + index}` }))
    const codes = await times(500, (index) => call(index, requests[index]))

    const charges = await ran()
    const spent = charges.reduce((sum, { value }) => sum + micros(value), 0)
    expect(codes.filter((code) => code !== 'limit_exceeded' && code !== 'store_unavailable')).toEqual(
      charges.map(() => 'allowed'),
    )
    expect(spent).toBeGreaterThan(0)
    expect(spent).toBeLessThanOrEqual(100_000_000)
    if (codes.includes('store_unavailable')) return

    // What is left can be spent to the last millionth, and no further.
    const left = 100_000_000 - spent
    expect(left).toBeLessThan(333_833)
    expect(await charge(0, child, { value: ((left + 1) / 1e6).toFixed(6) })).toBe('limit_exceeded')
    expect(await charge(1, child, { value: (left / 1e6).toFixed(6) })).toBe('allowed')
    expect(await charge(2, parent, { value: '0.000001' })).toBe('limit_exceeded')
  })

  it('holds a freeze made in one process on the next request in the others', async () => {
    const parent = await world.agent({ subject: 'frozen', maxDepth: 1 })
    const child = await parent.child()
    const body = JSON.stringify({ issuer: ISSUER, id: 'frozen' })
    const operate = (replica, action) =>
      call(replica, { target: `/operator/${action}`, method: 'POST', headers, body })
    const round = () => times(6, (index) => charge(index, index < 3 ? parent : child))

    expect(await round()).toEqual(Array(6).fill('allowed'))
    await operate(0, 'freeze')
    expect(await round()).toEqual(Array(6).fill('agent_frozen'))
    expect(await ran()).toHaveLength(6)
    await operate(1, 'unfreeze')
    expect(await round()).toEqual(Array(6).fill('allowed'))
  })

  it('admits no one while Redis is down under load, and recovers by itself', async () => {
    const agent = await world.agent({ subject: 'busy' })
    const earlier = await sign(agent)
    expect(await call(0, earlier)).toBe('allowed')

    const results = []
    let phase = 'before'
    const load = times(9, async (worker) => {
      for (let serial = 0; phase !== 'over'; serial++) {
        const [began, id] = [phase, `${worker}.${serial}`]
        const code = await charge(worker, agent, { value: '0.01', id })
        results.push({ id, replica: worker % 3, code, phase: began === phase ? phase : 'between' })
      }
    })
    const seen = (code) =>
      eventually(() => {
        for (const replica of [0, 1, 2]) {
          const matching = results.filter(
            (r) => r.phase === phase && r.replica === replica && r.code === code,
          )
          expect(matching.length).toBeGreaterThanOrEqual(10)
        }
      })
    try {
      await seen('allowed')
      phase = 'dying'
      await redis.kill()
      phase = 'down'
      await seen('store_unavailable')
      phase = 'after'
      await redis.start()
      await seen('allowed')
    } finally {
      phase = 'over'
      await load
    }

    const codesOf = (list) => [...new Set(list.map(({ code }) => code))].sort()
    const idsOf = (list) => list.flatMap(({ id }) => id ?? []).sort()
    expect(codesOf(results.filter((result) => result.phase === 'down'))).toEqual(['store_unavailable'])
    expect(codesOf(results)).toEqual(['allowed', 'store_unavailable'])
    expect(idsOf(await ran())).toEqual(idsOf(results.filter(({ code }) => code === 'allowed')))
    expect(await call(1, earlier)).toBe('replayed')
  })
})
