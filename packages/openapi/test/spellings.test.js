import { Agent as Pool } from 'node:http'
import express from 'express'
import fc from 'fast-check'
import Fastify from 'fastify'
import { verifyAgentTrust } from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import { fromOpenApi } from 'trustlatch/openapi'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { expectRefusal, listen, send } from '../../../test/support/http.js'
import { FULL } from '../../../test/support/needs.js'
import { bearing, createWorld, outcome } from '../../../test/support/world.js'
import { documentOf, ROUTERS, serveRoutes } from './support.js'

const pool = new Pool({ keepAlive: true })
const tokens = {}
let world

beforeAll(async () => {
  world = await createWorld()
  for (const level of ['L1', 'L2', 'L3', 'L4']) tokens[level] = await world.token({ trust_level: level })
})
afterAll(() => pool.destroy())

const guardOf = (rules, options) => ({
  ...world.options,
  policy: fromOpenApi(documentOf(rules), options).policy,
})

function call(app, level, target, method = 'GET') {
  return send(app.url, {
    method,
    target,
    agent: pool,
    headers: level ? { 'x-agent-trust': tokens[level] } : {},
  })
}

/** The routes that ran for a request. */
async function ran(app, ...request) {
  app.calls.length = 0
  await call(app, ...request)
  return [...app.calls]
}

const PLAIN = ['/v1/charges/7', '/v1/charges/a%2Fb', '/v1/charges/7;a=b']
const ODD = [
  '/V1/CHARGES/7',
  '/v1/charges/7/',
  '/v1//charges/7',
  '/v1/charges//7',
  '//v1/charges/7',
  '/v1/%63harges/7',
  '/v1%2Fcharges/7',
  '/v1/%2563harges/7',
  '/v1/charges;a=b/7',
  '/v1/charges/',
  '/v1/charges/%zz',
]
const AMBIGUOUS = [
  '/v1/x/../charges/7',
  '/v1/./charges/7',
  '/v1/charges/..',
  '/v1/charges/%2e%2e',
  '/v1/charges/7#/x/y',
  '/v1\\charges\\7#x',
  'http://other.test/v1\\charges\\7',
  'http://other.test/v1/charges/7',
  'ftp://other.test/v1/charges/7',
]

const RULES = {
  'POST /v1/charges/{id}': 'L3',
  'GET /v1/charges/{id}': 'L2',
  'GET /v1/charges': [],
  'POST /v1/charges': 'L1',
  'GET /v1/charges/{id}/refunds': 'L1',
  'GET /u/{id}': 'L3',
  'GET /u/me': 'L1',
  'GET /u/root': 'L4',
  'GET /u/{id}/me': 'L2',
  'GET /{org}/me/me': [],
  'GET /files/{name}.json': 'L4',
  'GET /files/{name}': 'L1',
  'GET /health': [],
  'GET /{page}': 'L2',
}

const oddly = (text) =>
  fc.oneof(
    { weight: 8, arbitrary: fc.constant(text) },
    fc.mixedCase(fc.constant(text)),
    fc.nat(text.length - 1).chain((at) => {
      const hex = text.charCodeAt(at).toString(16)
      return fc
        .constantFrom(`%${hex}`, `%${hex.toUpperCase()}`, `%25${hex}`)
        .map((escaped) => text.slice(0, at) + escaped + text.slice(at + 1))
    }),
    fc.constantFrom(';', ';a=b', '%2F', '%00', '%20', '.', '%zz', '%C0%AF').map((tail) => text + tail),
    fc.constantFrom('', '.', '..', '%2e', ';'),
  )
const slash = fc.oneof(
  { weight: 12, arbitrary: fc.constant('/') },
  fc.constantFrom('//', '///', '%2F', '\\', '/./'),
)
const value = fc.constantFrom('7', 'me', 'root', 'u', 'health', 'charges', 'a.json', 'refunds')

/** A request for one of the operations, respelled. */
const spellings = fc.constantFrom(...Object.keys(RULES)).chain((name) => {
  const [method, path] = name.split(' ')
  const segments = path
    .split('/')
    .slice(1)
    .map((segment) => value.chain((text) => oddly(segment.replace(/\{\w+\}/, text))))
  const [first, ...rest] = segments
  const tail = fc.constantFrom('', '', '', '/', '//', '?', '?/u/me', '/;', '#')
  return fc.record({
    method: method === 'GET' ? fc.constantFrom('GET', 'GET', 'HEAD') : fc.constant(method),
    target: fc
      .tuple(fc.constantFrom('/', '/', '/', '//'), first, ...rest.flatMap((next) => [slash, next]), tail)
      .map((parts) => parts.join('')),
    level: fc.constantFrom(undefined, 'L1', 'L2', 'L3'),
  })
})

const QUICK = ['Express 4', 'Express 5 with mounted routers', 'Hono', 'Fastify']
const routers = Object.entries(ROUTERS).filter(([name]) => FULL || QUICK.includes(name))

describe.each(routers)('on %s', (name, router) => {
  it.each(['refuse', 'pass'])(
    'no known spelling gets round a rule, with unmatched: %s',
    async (unmatched) => {
      const rules = { 'POST /v1/charges/{id}': 'L3', 'GET /v1/charges/{id}': 'L3' }
      const app = await serveRoutes(router, guardOf(rules, { unmatched }), Object.keys(rules))
      const open = await serveRoutes(router, { ...world.options, optional: true }, Object.keys(rules))

      for (const target of [...PLAIN, ...ODD]) {
        expect(await ran(app, 'L2', target, 'POST'), target).toEqual([])
        expect(await ran(app, undefined, target, 'POST'), target).toEqual([])
        // Whatever the router serves unguarded stays open to an agent with the level.
        expect(await ran(app, 'L3', target, 'POST'), target).toEqual(
          await ran(open, undefined, target, 'POST'),
        )
      }
      for (const target of PLAIN)
        await expectRefusal(app, call(app, 'L2', target, 'POST'), 403, 'trust_too_low')
      for (const target of AMBIGUOUS) {
        app.calls.length = 0
        const { status } = await call(app, 'L4', target, 'POST')
        expect({ status, calls: app.calls }, target).toEqual({ status: 400, calls: [] })
      }
      expect(await ran(app, 'L2', '/v1/charges/7', 'HEAD')).toEqual([])
      expect(await ran(app, 'L3', '/v1/charges/7', 'HEAD')).toEqual(['GET /v1/charges/{id}'])
    },
  )

  it.each([
    ['refuse', Object.keys(RULES)],
    ['pass', Object.keys(RULES).reverse()],
  ])('no generated spelling runs a route above the level, with unmatched: %s', async (unmatched, all) => {
    // Hono has no parameter that fills only part of a segment.
    const order = all.filter((route) => !(name.startsWith('Hono') && route.endsWith('.json')))
    const app = await serveRoutes(router, guardOf(RULES, { unmatched }), order)
    let served = 0
    const property = fc.asyncProperty(spellings, async ({ method, target, level }) => {
      for (const route of await ran(app, level, target, method)) {
        served++
        const needed = typeof RULES[route] === 'string' ? RULES[route] : ''
        expect((level ?? '') >= needed, `${route} ran`).toBe(true)
      }
    })
    await fc.assert(property, { numRuns: FULL ? 2000 : 100 })
    expect(served).toBeGreaterThan(5)
  })

  it('gives a concrete path its own lower rule where the router sends it to its own handler', async () => {
    const rules = { 'GET /u/me': 'L1', 'GET /u/{id}': 'L3', 'GET /o/me/x': [], 'GET /o/{id}/x': 'L3' }
    const app = await serveRoutes(router, guardOf(rules), Object.keys(rules))
    expect(await ran(app, 'L1', '/u/me')).toEqual(['GET /u/me'])
    expect(await ran(app, undefined, '/o/me/x')).toEqual(['GET /o/me/x'])
    await expectRefusal(app, call(app, 'L1', '/u/7'), 403, 'trust_too_low')
  })

  it("demands both rules where the template's handler serves the concrete path", async () => {
    const rules = { 'GET /u/me': 'L1', 'GET /u/root': 'L4', 'GET /u/{id}': 'L3' }
    const app = await serveRoutes(router, guardOf(rules), ['GET /u/{id}'])
    await expectRefusal(app, call(app, 'L1', '/u/me'), 403, 'trust_too_low')
    for (const target of ['/u/root', '/u/%72oot'])
      await expectRefusal(app, call(app, 'L3', target), 403, 'trust_too_low')
    expect(await ran(app, 'L3', '/u/me')).toEqual(['GET /u/{id}'])
  })

  it("lends a public operation's rule to no undocumented handler", async () => {
    const app = await serveRoutes(router, guardOf({ 'GET /health': [] }), ['GET /health', 'GET /{secret}'])
    for (const target of ['/HEALTH', '/%68ealth', '/health/', '/health;x', '/other'])
      expect(await ran(app, 'L4', target), target).not.toContain('GET /{secret}')
  })

  it('does not pass a deeper path to an operation that a wildcard serves', async () => {
    const guard = guardOf({ 'GET /files/{path}': 'L3' }, { unmatched: 'pass' })
    const app = await serveRoutes(router, guard, ['GET /files/*', 'GET /about'])
    await expectRefusal(app, call(app, 'L1', '/files/a/b'), 403, 'trust_too_low')
    expect(await ran(app, 'L3', '/files/a/b')).toEqual(['GET /files/*'])
    expect(await ran(app, undefined, '/about')).toEqual(['GET /about'])
  })

  it("holds HEAD to GET's rule as well as its own", async () => {
    const rules = { 'GET /a': 'L3', 'HEAD /a': [], 'GET /b': [], 'HEAD /b': 'L3' }
    const app = await serveRoutes(router, guardOf(rules), ['GET /a', 'GET /b'])
    expect([await ran(app, 'L1', '/a', 'HEAD'), await ran(app, 'L1', '/b', 'HEAD')]).toEqual([[], []])
    expect(await ran(app, undefined, '/b')).toEqual(['GET /b'])
  })
})

describe('where the route cannot be read off the target', () => {
  const rules = { 'GET /u/me': 'L1', 'GET /u/{id}': 'L3' }

  async function serveExpress(build) {
    const calls = []
    const app = express()
    build(app, (req, res) => res.json(calls.push(req.url)))
    return { url: await listen(app), calls }
  }

  it('demands every rule in front of an Express sub-app', async () => {
    const app = await serveExpress((app, handler) =>
      app.use(verifyAgentTrust(guardOf(rules))).use('/u', express().get('/:id', handler)),
    )
    await expectRefusal(app, call(app, 'L1', '/u/me'), 403, 'trust_too_low')
    expect(await ran(app, 'L3', '/u/me')).toEqual(['/me'])
  })

  it('takes no regular expression of a mount for a literal', async () => {
    const app = await serveExpress((app, handler) =>
      app.use(verifyAgentTrust(guardOf(rules))).use(/^\/u\/\w+/, express.Router().get('/', handler)),
    )
    await expectRefusal(app, call(app, 'L1', '/u/me'), 403, 'trust_too_low')
  })

  it('matches the whole path under a mounted guard, and follows the document where a middleware dispatches', async () => {
    const app = await serveExpress((app, handler) => app.use('/u', verifyAgentTrust(guardOf(rules)), handler))
    expect(await ran(app, 'L1', '/u/me')).toEqual(['/me'])
    await expectRefusal(app, call(app, 'L1', '/u/%6de'), 403, 'trust_too_low')
  })

  it('sees a rewrite that comes before the guard', async () => {
    const guard = guardOf(rules, { unmatched: 'pass' })
    const rewrite = (url) => url.replace('/old', '/u')
    const app = await serveExpress((app, handler) => {
      app.use((req, _res, next) => {
        req.url = rewrite(req.url)
        next()
      })
      app.use(verifyAgentTrust(guard)).get('/u/:id', handler)
    })
    await expectRefusal(app, call(app, 'L1', '/old/7'), 403, 'trust_too_low')

    const fastify = Fastify({ rewriteUrl: ({ url }) => rewrite(url) })
    await fastify.register(forFastify.verifyAgentTrust, guard)
    fastify.get('/u/:id', async () => 'ran')
    expect((await fastify.inject('/old/7')).json().code).toBe('credential_missing')
  })

  it.each([
    ['/u/me', 'allowed'],
    ['/u/ME', 'trust_too_low'],
    ['/u/7', 'trust_too_low'],
    ['/jobs/7:cancel', 'trust_too_low'],
    ['/jobs/7%3Acancel', 'trust_too_low'],
    ['/jobs/7:view', 'allowed'],
    ['/compare/a...b', 'trust_too_low'],
    ['/compare/a..b', 'allowed'],
    ['/caf%C3%A9', 'allowed'],
    ['/constructor', 'no_rule'],
    [`/compare/${'.'.repeat(50_000)}`, 'trust_too_low'],
  ])("with no framework, follows the document's order (case %#)", async (target, expected) => {
    const more = {
      'GET /jobs/{id}': 'L1',
      'GET /jobs/{id}:cancel': 'L3',
      'GET /compare/{range}': 'L1',
      'GET /compare/{base}...{head}': 'L3',
      'GET /café': 'L1',
    }
    const verifier = world.verifier(guardOf({ ...rules, ...more }))
    expect(outcome(await verifier.verify(bearing(tokens.L1, target)))).toBe(expected)
  })
})
