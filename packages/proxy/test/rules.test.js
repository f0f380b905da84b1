import { describe, expect, it } from 'vitest'
import { expectRefusal, send } from '../../../test/support/http.js'
import { bearer, startProxy } from './support.js'

/** The lowest level that gets through: 0 for no credential, or else the code with which even L4 is refused. */
async function levelFor(proxy, line) {
  const [target, method = 'GET'] = line.split(' ').reverse()
  let response
  for (const level of [0, 1, 2, 3, 4]) {
    const before = proxy.calls.length
    response = await proxy.call(target, {
      method,
      headers: level > 0 ? await bearer({ trustLevel: `L${level}` }) : {},
    })
    expect(proxy.calls.length - before).toBe(response.ok ? 1 : 0)
    if (response.ok) return level
  }
  return (await response.json()).code
}

async function expectLevels(proxy, expected) {
  const found = {}
  for (const line of Object.keys(expected)) found[line] = await levelFor(proxy, line)
  expect(found).toEqual(expected)
}

describe('routes', () => {
  const routes = [
    { path: '/health', public: true },
    { method: 'GET', path: '/users/me', minTrust: 'L3' },
    { method: 'GET', path: '/users/{id}' },
    { method: ['PUT', 'POST'], path: '/users/{id}:ban', minTrust: 'L4' },
    { path: '/café', minTrust: 'L2' },
    { path: '/admin/*', minTrust: 'L4' },
  ]

  it('give the rule of the first that fits, and no_rule if none does', async () => {
    await expectLevels(await startProxy({ routes }), {
      '/health': 0,
      'POST /health': 0,
      '/users/me': 3,
      'HEAD /users/me': 3,
      '/users/7?me': 1,
      '/users/ann%40example.com': 1,
      'PUT /users/7:ban': 4,
      '/caf%C3%A9': 2,
      '/admin': 4,
      '/admin/a/b%2Fc': 4,
      'DELETE /users/7': 'no_rule',
      '/users/': 'no_rule',
      '/HEALTH': 'no_rule',
      '/users/7%2Fsecrets': 'no_rule',
    })
  })

  it('give no odd spelling a weaker rule, even beside a public catch-all', async () => {
    const proxy = await startProxy({ routes: [...routes, { path: '/*', public: true }] })
    const mine = [
      '/users/ME',
      '/users/%6de',
      '/users/%256de',
      '/users/me/',
      '/users/me;a',
      '/users;a/me',
      '/users%2Fme',
    ]
    const more = [
      '/users%5cme',
      '/users/me.json',
      '/users/me%20',
      '/users/me%3Fa',
      '/u%C5%BFers/me',
      '/users/;a/me',
    ]
    await expectLevels(proxy, {
      ...Object.fromEntries([...mine, ...more].map((target) => [target, 3])),
      '/ADM%C4%B0N/a': 4,
      'POST /users/7%3Aban': 4,
      '/about': 0,
    })
  })

  it('keep a public route public beside a guarded catch-all', async () => {
    const open = ['/', '/robots.txt', '/status/', '/static/*'].map((path) => ({ path, public: true }))
    const proxy = await startProxy({ routes: [...open, { path: '/*', minTrust: 'L2' }] })
    await expectLevels(proxy, {
      '/': 0,
      '/robots.txt': 0,
      '/status/': 0,
      '/static/a.css': 0,
      '/Static/a.css': 2,
    })
  })

  it('are raised by the rule at the top of the file, unless they are public', async () => {
    await expectLevels(await startProxy({ routes }, { args: ['--min-trust', '2'] }), {
      '/health': 0,
      '/users/7': 2,
      '/users/me': 3,
    })
  })

  it('may each override the mode', async () => {
    const mixed = [
      { path: '/trial', minTrust: 'L3', mode: 'observe' },
      { path: '/strict', minTrust: 'L3', mode: 'enforce' },
      { path: '/a' },
    ]
    await expectLevels(await startProxy({ routes: mixed }), { '/trial': 0, '/strict': 3, '/a': 1 })
    await expectLevels(await startProxy({ routes: mixed, mode: 'observe' }), {
      '/strict': 3,
      '/STRICT': 3,
      '/a': 0,
      '/b': 0,
    })
  })

  it('let a preflight by only with passPreflight', async () => {
    const preflight = { method: 'OPTIONS', headers: { 'access-control-request-method': 'PUT' } }
    const [strict, lenient] = [
      await startProxy({ routes }),
      await startProxy({ routes, passPreflight: true }),
    ]
    await expectRefusal(strict, strict.call('/admin', preflight), 401, 'credential_missing')
    expect(await lenient.status('/admin', preflight)).toBe(200)
  })
})

it('has one rule for everything if there are no routes', async () => {
  await expectLevels(await startProxy(), { '/': 1, 'DELETE /a/b%2Fc': 1 })
  const proxy = await startProxy({ scopes: ['a'] })
  await expectRefusal(proxy, send(proxy.url, { headers: await bearer() }), 403, 'scope_missing')
})

describe('an OpenAPI document', () => {
  const operation = (level) => ({ get: { 'x-agent-trust-required': level } })
  const paths = {
    '/open': { get: { security: [] } },
    '/users/me': operation('L3'),
    '/users/{id}': operation('L1'),
    '/users/{id}/keys': operation('L4'),
  }
  const files = { 'api.json': JSON.stringify({ openapi: '3.1.0', paths }) }

  it('gives each operation its rule, and no odd spelling a weaker one', async () => {
    await expectLevels(await startProxy({ openapi: 'api.json' }, { files }), {
      '/open': 0,
      '/users/7': 1,
      '/users/me': 3,
      '/users/%6De': 3,
      '/users/me.json': 3,
      '/users/me;a': 'no_rule',
      '/users/7%2Fkeys': 'no_rule',
      '/users/7/KEYS': 'no_rule',
      '/OPEN': 'no_rule',
      '/other': 'no_rule',
    })
  })

  it('does not lift the rule at the top of the file from a route, by calling the operation public', async () => {
    const routes = [{ path: '/open' }]
    await expectLevels(await startProxy({ openapi: 'api.json', routes, minTrust: 'L3' }, { files }), {
      '/open': 3,
    })
  })

  it('counts a request once under the rule at the top of the file, if a route knows it too', async () => {
    const settings = {
      openapi: 'api.json',
      routes: [{ path: '/*' }],
      store: 'memory',
      limits: { maxUses: 2 },
    }
    const proxy = await startProxy(settings, { files })
    const headers = await bearer()
    const statuses = []
    for (const _ of [1, 2, 3]) statuses.push(await proxy.status('/users/7', { headers }))
    expect(statuses).toEqual([200, 200, 403])
  })

  it('cannot have a rule for the MCP endpoint, where it would never apply', async () => {
    const start = (path) =>
      startProxy({ openapi: 'api.json', mcp: { path, tools: { search: {} } } }, { files })
    await expect(start('/users/me')).rejects.toThrow('openapi: the rule of GET /users/me would never apply')
    await expectLevels(await start('/open'), { '/open': 1 })
  })

  it('applies together with the routes, so that neither weakens the other', async () => {
    const routes = [{ path: '/users/me' }, { path: '/open', minTrust: 'L2' }, { path: '/*', public: true }]
    await expectLevels(await startProxy({ openapi: 'api.json', routes }, { files }), {
      '/users/me': 3,
      '/open': 2,
      '/other': 0,
      '/users/7/keys': 4,
      '/users/7/keys.json': 'no_rule',
      '/users%2F7/keys': 'no_rule',
    })
  })
})
