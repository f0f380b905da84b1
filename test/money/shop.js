// A small API that takes charges, on each kind of store, and the agents that call it.
import { randomUUID } from 'node:crypto'
import { getTrust } from 'trustlatch/extend'
import { redisStore } from 'trustlatch/redis'
import { afterAll, beforeAll, describe, expect, vi } from 'vitest'
import { CLIENTS } from '../../packages/redis/test/clients.js'
import { jsonOf, serveApp } from '../support/apps.js'
import { expectRefusal, open } from '../support/http.js'
import { describeWith, FULL } from '../support/needs.js'
import { REDIS, startRedis } from '../support/redis.js'
import { createWorld, ISSUER, ORIGIN } from '../support/world.js'

export const usd = (limits) => ({ currency: 'USD', ...limits })
export const costs = (value, currency = 'USD') => ({ amount: () => ({ value, currency }) })
export const until = (check) => vi.waitFor(check, { interval: 2, timeout: 20_000 })

/** A rule's `amount`, from the body. */
export async function amount(native) {
  const { value, currency = 'USD' } = await jsonOf(native)
  return { value, currency }
}

/** `wait()` holds up whoever calls it until `open()`. */
export function createBarrier() {
  const barrier = { arrivals: 0 }
  const opened = new Promise((resolve) => Object.assign(barrier, { open: resolve }))
  barrier.wait = () => {
    barrier.arrivals++
    return opened
  }
  barrier.reached = () => until(() => expect(barrier.arrivals).toBeGreaterThan(0))
  return barrier
}

/**
 * `rules` guard `POST /charges`, and `routes` has the rules of further paths. The handler answers with the body's
 * `status`, after `handle(trust, body)`. `wrapStore` may put something between the verifier and its store.
 */
async function openShop(
  framework,
  givenStore,
  { rules, routes, guard, grant, handle, wrapStore = (store) => store },
) {
  const world = await createWorld()
  const agent = await world.agent({ maxDepth: 1, expiresIn: 90 * 86_400, ...grant })
  const decisions = []
  const store = wrapStore(givenStore ?? world.options.store)
  const verifier = world.verifier({ store, onDecision: (decision) => decisions.push(decision) })
  async function reply({ native, body }) {
    const result = await handle?.(getTrust(native), body)
    return { status: body.status ?? 200, headers: body.headers ?? {}, body: { result } }
  }
  const app = await serveApp(framework, {
    guard: { verifier, ...guard },
    routes: Object.entries({ '/charges': rules, ...routes }).map(([path, rules]) => ({ path, rules, reply })),
  })

  /** Sends a charge, and gives its `response` and a way to `hangUp`. `unsigned` headers are added after signing. */
  async function begin(
    fields,
    { from = agent, target = '/charges', method = 'POST', key, headers, unsigned } = {},
  ) {
    const body = JSON.stringify(typeof fields === 'string' ? { value: fields } : fields)
    const given = {
      'content-type': 'application/json',
      ...(key !== undefined && { 'idempotency-key': key }),
      ...headers,
    }
    const signed = await from.sign({ method, url: ORIGIN + target, headers: given, body })
    const { outgoing, response } = open(app.url, { method, target, headers: { ...signed, ...unsigned } })
    outgoing.end(body)
    async function hangUp() {
      const count = decisions.length
      response.catch(() => {})
      outgoing.destroy()
      await until(() => expect(decisions.length).toBeGreaterThan(count))
    }
    return { response, hangUp }
  }

  /** Resolves once the guard has settled the request. */
  async function send(...request) {
    const count = decisions.length
    const response = await (await begin(...request)).response
    await until(() => expect(decisions.length).toBeGreaterThan(count))
    return response
  }

  return {
    ...world,
    newAgent: (more) => world.agent({ maxDepth: 1, expiresIn: 90 * 86_400, ...more }),
    agent,
    app,
    verifier,
    decisions,
    begin,
    send,
    status: async (...request) => (await send(...request)).status,
    /** What `handle` gave. */
    result: async (...request) => (await (await send(...request)).json()).result,
    /** Asserts the refusal, and that the handler did not run. Gives the problem. */
    refuses: (status, code, ...request) => expectRefusal(app, send(...request), status, code),
    /** Today's total in dollars. */
    async spent(target = { id: 'bot' }, currency = 'USD') {
      const { spent } = await verifier.usage({ issuer: ISSUER, ...target })
      return spent.find((total) => total.currency === currency)?.today ?? '0'
    },
  }
}

/** Runs `suite(openShop, redis)` on the memory store and on Redis. There `redis()` gives the server. */
export function describeOnStores(title, suite) {
  for (const framework of FULL ? ['Express 5', 'Hono'] : ['Express 5']) {
    describe(`${title}, in memory on ${framework}`, () =>
      suite((options) => openShop(framework, undefined, options)))
  }
  describeWith(REDIS, 'redis-server', `${title}, in Redis on Fastify`, () => {
    let server
    let connection
    beforeAll(async () => {
      server = await startRedis()
      connection = await CLIENTS.ioredis(server)
    })
    afterAll(async () => {
      connection?.close()
      await server?.stop()
    })
    const newStore = () => redisStore(connection.client, { prefix: `${randomUUID()}:` })
    suite(
      (options) => openShop('Fastify', newStore(), options),
      () => server,
    )
  })
}
