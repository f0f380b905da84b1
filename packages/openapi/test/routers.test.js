// Apps whose routes are not simply the document's paths.
import { getRequestListener } from '@hono/node-server'
import express5 from 'express'
import express4 from 'express4'
import { Hono } from 'hono'
import * as forExpress from 'trustlatch/express'
import * as forHono from 'trustlatch/hono'
import { fromOpenApi } from 'trustlatch/openapi'
import { beforeAll, describe, expect, it } from 'vitest'
import { expectRefusal, listen, send } from '../../../test/support/http.js'
import { createWorld } from '../../../test/support/world.js'
import { documentOf, ROUTERS, serveRoutes } from './support.js'

const USERS = { 'GET /u/me': 'L1', 'GET /u/{id}': 'L3' }
const FILES = { 'GET /files/{path}': 'L3', 'GET /{page}': [] }
const PASS = { unmatched: 'pass' }
const tokens = {}
let world

beforeAll(async () => {
  world = await createWorld()
  for (const level of ['L1', 'L3']) tokens[level] = await world.token({ trust_level: level })
})

const policyOf = (rules, options) => fromOpenApi(documentOf(rules), options).policy
const call = ({ url }, level, target) => send(url, { target, headers: { 'x-agent-trust': tokens[level] } })

async function expectNeedsL3(app, target) {
  await expectRefusal(app, call(app, 'L1', target), 403, 'trust_too_low')
  expect((await call(app, 'L3', target)).status).toBe(200)
}

describe.each([
  ['Express 4', express4, '*', ['/files*', '/files/:path*']],
  ['Express 5', express5, '*rest', ['/files*rest', '/files{/*rest}']],
])('on %s', (_name, express, star, wildcards) => {
  async function serve(policy, build) {
    const calls = []
    const guard = forExpress.verifyAgentTrust({ ...world.options, policy })
    return { url: await listen(build(guard, (req, res) => res.json(calls.push(req.url)))), calls }
  }

  it('demands every rule in front of a sub-app that a router mounts', async () => {
    const app = await serve(policyOf(USERS), (guard, run) =>
      express().use(guard, express.Router().use('/u', express().get('/:id', run))),
    )
    await expectNeedsL3(app, '/u/me')
  })

  it('demands every rule inside such a sub-app', async () => {
    const app = await serve(policyOf(USERS), (guard, run) =>
      express().use(express.Router().use('/u', express().use(guard).get('/:id', run))),
    )
    await expectNeedsL3(app, '/u/me')
  })

  it('reads the routes from a guard inside nested routers', async () => {
    const app = await serve(policyOf(USERS, { basePath: '/v1' }), (guard, run) => {
      const users = express.Router().use(guard).get('/me', run).get('/:id', run)
      return express().use('/v1', express.Router().use('/u', users))
    })
    expect((await call(app, 'L1', '/v1/u/me')).status).toBe(200)
    await expectNeedsL3(app, '/v1/u/7')
  })

  it('looks behind a wildcard route that passes the request on', async () => {
    const app = await serve(policyOf(FILES, PASS), (guard, run) =>
      express()
        .use(guard)
        .all(`/${star}`, (_req, _res, next) => next())
        .get(`/files/${star}`, run),
    )
    await expectNeedsL3(app, '/files/a/b')
  })

  it('passes no deeper path to an operation, however its wildcard is written', async () => {
    const builders = [
      ...[...wildcards, /^\/files\/.+/, [`/files/${star}`]].map((path) => (app, run) => app.get(path, run)),
      (app, run) => app.use('/files', express.Router().get(star, run)),
      (app, run) => app.use('/files', express().get(`/${star}`, run)),
    ]
    for (const add of builders) {
      const app = await serve(policyOf({ 'GET /files/{path}': 'L3' }, PASS), (guard, run) =>
        add(express().use(guard), run).get('/about/us', run),
      )
      await expectNeedsL3(app, '/files/a/b')
      expect((await send(app.url, { target: '/about/us' })).status).toBe(200)
    }
  })
})

describe('on Hono', () => {
  async function serve(policy, build) {
    const calls = []
    const guard = forHono.verifyAgentTrust({ ...world.options, policy })
    const { fetch } = build(guard, (c) => c.json(calls.push(c.req.path)))
    return { url: await listen(getRequestListener(fetch, { overrideGlobalObjects: false })), calls }
  }
  const passOn = (_c, next) => next()
  const withOnError = () => new Hono().onError((_error, c) => c.text('', 500))

  it.each([
    [
      'in nested sub-apps with error handlers',
      (app, run) => {
        const users = withOnError().all('/:id', run).get('/me', run)
        return app.route('/', withOnError().route('/u', users))
      },
    ],
    ['that takes next, for every method', (app, run) => app.all('/u/:id', (c, _next) => run(c))],
    ["behind the concrete path's middleware", (app, run) => app.get('/u/me', passOn).get('/u/:id', run)],
  ])("sees a template's handler %s", async (_name, add) => {
    await expectNeedsL3(
      await serve(policyOf(USERS), (guard, run) => add(new Hono().use(guard), run)),
      '/u/me',
    )
  })

  it("takes no middleware for a template's handler", async () => {
    const app = await serve(policyOf(USERS), (guard, run) =>
      new Hono().use(guard).use('/u/:id', passOn).get('/u/me', passOn, run).get('/u/:id', run),
    )
    expect((await call(app, 'L1', '/u/me')).status).toBe(200)
  })

  it('looks behind a wildcard route that passes the request on', async () => {
    const app = await serve(policyOf(FILES, PASS), (guard, run) =>
      new Hono().use(guard).get('*', passOn).get('/files/*', run),
    )
    await expectNeedsL3(app, '/files/a/b')
  })

  it('keeps the rule of the whole path in an app that is mounted without its prefix', async () => {
    const policy = policyOf({ 'GET /users/{id}': 'L1', 'GET /admin/users/{id}': 'L3' })
    const app = await serve(policy, (guard, run) =>
      new Hono().mount('/admin', new Hono().use(guard).get('/users/:id', run).fetch),
    )
    await expectNeedsL3(app, '/admin/users/7')
  })

  it('leaves no odd spelling of a guarded operation to another policy', async () => {
    const policy = [policyOf({ 'GET /charges/{id}': 'L3' }), policyOf({ 'GET /health': [] }, PASS)]
    const app = await serve(policy, (guard, run) => new Hono().use(guard).get('/charges/:charge-id', run))
    await expectNeedsL3(app, '/charges/7')
    await expectRefusal(app, call(app, 'L1', '/%63harges/7'), 403, 'no_rule')
  })

  it.each([[[]], ['L1']])("lends no odd spelling's rule %j to another policy's handler", async (rule) => {
    const policy = [policyOf({ 'GET /u/me': rule }, PASS), policyOf({ 'GET /u/{id}': 'L3' })]
    const app = await serve(policy, (guard, run) =>
      new Hono().use(guard).get('/u/me', run).get('/u/:id', run),
    )
    await expectRefusal(app, call(app, 'L1', '/u/ME'), 403, rule === 'L1' ? 'no_rule' : 'trust_too_low')
  })
})

it.each(['Express 4', 'Hono', 'Fastify'])(
  'on %s, each operation of a route with an optional parameter keeps its own rule',
  async (name) => {
    const guard = { ...world.options, policy: policyOf({ 'GET /u': 'L1', 'GET /u/{id}': 'L3' }) }
    const app = await serveRoutes(ROUTERS[name], guard, ['GET /u/:id?'])
    expect((await call(app, 'L1', '/u')).status).toBe(200)
    await expectNeedsL3(app, '/u/7')
  },
)
