import { fromOpenApi } from 'trustlatch/openapi'
import { beforeAll, describe, expect, it } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { bearing, createWorld, ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'
import { documentOf, SCHEMES } from './support.js'

let world
beforeAll(async () => {
  world = await createWorld()
})

const as = async (level, scope) => ({ 'x-agent-trust': await world.token({ trust_level: level, scope }) })
const JUNK = { 'x-agent-trust': 'junk' }
const KEY = { 'x-api-key': 'right' }
const headerOf = (native, name) => native.headers?.[name] ?? native.req?.header?.(name)
const otherSchemes = { Key: (native) => headerOf(native, 'x-api-key') === 'right' }

const OPERATIONS = {
  'GET /inherits': {},
  'GET /public': [],
  'GET /optional': [{ Agent: ['L2'] }, {}],
  'GET /scoped': [{ Agent: ['L1', 'read', 'l3', 'l10n:write', 'L2'] }],
  'GET /signed': [{ Signed: ['L1'] }],
  'GET /either': [{ Agent: ['L4'] }, { Agent: ['L2', 'read'] }, { Key: [] }],
  'GET /both': [{ Agent: ['L2'], Key: [] }],
  'GET /oauth': [{ OAuth: ['read'] }],
}

describe.each(FRAMEWORKS)('on %s', (framework) => {
  async function serve(guard, { rules } = {}) {
    const document = documentOf(OPERATIONS, { security: [{ Agent: ['L2'] }] })
    const { policy } = fromOpenApi(document, { otherSchemes })
    const paths = [...Object.keys(document.paths), '/undocumented']
    const app = await serveApp(framework, {
      guard: { ...world.options, policy, ...guard },
      routes: paths.map((path) => ({ path, rules })),
    })
    const call = (target, headers, method) => send(app.url, { target, headers, method })
    return {
      ...app,
      call,
      refuses: (target, headers, status, code) => expectRefusal(app, call(target, headers), status, code),
      async serves(target, headers, id) {
        const response = await call(target, headers)
        expect([response.status, await response.json()]).toEqual([200, { id }])
      },
    }
  }

  it("applies the root's rule, unless the operation has its own, and refuses what is undocumented", async () => {
    const app = await serve()
    await app.refuses('/inherits', {}, 401, 'credential_missing')
    await app.refuses('/inherits', await as('L1'), 403, 'trust_too_low')
    await app.serves('/inherits?a=/public', await as('L2'), 'bot')
    await app.refuses('/undocumented', await as('L4'), 403, 'no_rule')
    await expectRefusal(app, app.call('/public', await as('L4'), 'DELETE'), 403, 'no_rule')
  })

  it('looks at no credential on a public operation, and at any that is sent on an optional one', async () => {
    const app = await serve()
    for (const headers of [{}, JUNK, await as('L4')]) await app.serves('/public', headers, null)
    await app.serves('/optional', {}, null)
    await app.serves('/optional', await as('L0'), 'bot')
    await app.refuses('/optional', JUNK, 401, 'credential_invalid')
  })

  it('takes the highest level of a list, and the rest as scopes', async () => {
    const app = await serve()
    expect(await app.refuses('/scoped', await as('L2'), 403, 'trust_too_low')).toMatchObject({
      required: 'L3',
    })
    expect(await app.refuses('/scoped', await as('L3', 'read'), 403, 'scope_missing')).toMatchObject({
      required: ['read', 'l10n:write'],
    })
    await app.serves('/scoped', await as('L3', 'read l10n:*'), 'bot')
  })

  it('wants a signature for a scheme whose header is Agent-Signature', async () => {
    const app = await serve()
    await app.refuses('/signed', await as('L4'), 401, 'signature_missing')
    await app.serves('/signed', await (await world.agent()).sign({ url: `${ORIGIN}/signed` }), 'bot')
  })

  it('lets any one alternative in, and describes the credential that was sent when none does', async () => {
    const app = await serve()
    await app.serves('/either', await as('L4'), 'bot')
    await app.serves('/either', await as('L2', 'read'), 'bot')
    await app.serves('/either', KEY, null)
    await app.serves('/either', { ...KEY, ...JUNK }, null)
    expect(await app.refuses('/either', await as('L1'), 403, 'trust_too_low')).toMatchObject({
      required: 'L2',
    })
    await app.refuses('/either', JUNK, 401, 'credential_invalid')
    await app.refuses('/either', { 'x-api-key': 'wrong' }, 401, 'credential_missing')
  })

  it('needs every scheme of an entry, and never passes one that it cannot check', async () => {
    const app = await serve()
    await app.serves('/both', { ...KEY, ...(await as('L2')) }, 'bot')
    await app.refuses('/both', KEY, 401, 'credential_missing')
    await app.refuses('/both', await as('L4'), 403, 'no_rule')
    await app.refuses('/oauth', { authorization: 'Bearer x' }, 401, 'credential_missing')
    await app.refuses('/oauth', await as('L4', 'read'), 403, 'no_rule')
  })

  it('holds all that it gates to a floor, and nothing public', async () => {
    const app = await serve({ minTrust: 'L3' })
    await app.refuses('/inherits', await as('L2'), 403, 'trust_too_low')
    await app.refuses('/optional', {}, 401, 'credential_missing')
    await app.refuses('/either', KEY, 401, 'credential_missing')
    await app.refuses('/scoped', await as('L3'), 403, 'scope_missing')
    await app.serves('/inherits', await as('L3'), 'bot')
    await app.serves('/public', {}, null)
  })

  it("adds a route's own rule, even on a public operation", async () => {
    const app = await serve({}, { rules: [{ minTrust: 'L3' }] })
    await app.refuses('/public', {}, 401, 'credential_missing')
    await app.refuses('/inherits', await as('L2'), 403, 'trust_too_low')
    await app.serves(
      '/signed',
      await (await world.agent({ trustLevel: 'L3' })).sign({ url: `${ORIGIN}/signed` }),
      'bot',
    )
  })

  it('refuses nobody in observe mode, and reports whom it would have', async () => {
    const decisions = []
    const app = await serve({ mode: 'observe', onDecision: (decision) => decisions.push(decision) })
    await app.serves('/inherits', await as('L1'), 'bot')
    await app.serves('/undocumented', {}, null)
    await app.serves('/public', {}, null)
    await expect
      .poll(() => decisions.map(({ allowed, enforced, code }) => [allowed, enforced, code]), {
        timeout: 20_000,
      })
      .toEqual([
        [false, false, 'trust_too_low'],
        [false, false, 'no_rule'],
        [true, false, undefined],
      ])
  })

  it('explains a refused preflight, and passes one on when asked to', async () => {
    const preflight = { origin: 'https://app.test', 'access-control-request-method': 'GET' }
    const app = await serve()
    const problem = await expectRefusal(
      app,
      app.call('/inherits', preflight, 'OPTIONS'),
      401,
      'credential_missing',
    )
    expect(problem.detail).toContain('CORS')
    expect(
      (await (await serve({ passPreflight: true })).call('/inherits', preflight, 'OPTIONS')).status,
    ).toBe(200)
  })
})

/** The outcome for a bearer of `level`, or for an anonymous caller. */
async function judge(document, target, level, { guard, ...options } = {}) {
  const verifier = world.verifier({ policy: fromOpenApi(document, options).policy })
  const request = level
    ? bearing(await world.token({ trust_level: level }), target)
    : new Request(ORIGIN + target)
  return outcome(await verifier.verify(request, guard))
}

describe('an operation that the document gives no rule', () => {
  it('is open, but for a floor', async () => {
    const document = documentOf({ 'GET /a': {} })
    expect(await judge(document, '/a')).toBe('allowed')
    expect(await judge(document, '/a', undefined, { guard: { minTrust: 'L1' } })).toBe('credential_missing')
  })
})

describe('the older spelling', () => {
  const required = (level, more) => ({ 'x-agent-trust-required': level, ...more })

  it.each([
    ['an operation', required('L2'), {}, 'L1', 'trust_too_low'],
    ['a bearer at the level', required('l2'), {}, 'L2', 'allowed'],
    ['a number', required(3), {}, 'L2', 'trust_too_low'],
    ['a long name', required('L3-ELEVATED'), {}, 'L2', 'trust_too_low'],
    ["the root's level", {}, required('L3'), 'L2', 'trust_too_low'],
    ["an operation's own, lower level", required('L1'), required('L3'), 'L1', 'allowed'],
    ['a public operation under a root level', { security: [] }, required('L3'), undefined, 'allowed'],
    ['a level beside an empty list', required('L2', { security: [] }), {}, undefined, 'credential_missing'],
    [
      'a lower security beside it',
      required('L3', { security: [{ Agent: ['L1'] }, {}] }),
      {},
      'L2',
      'trust_too_low',
    ],
    ['a higher security beside it', required('L1'), { security: [{ Agent: ['L3'] }] }, 'L2', 'trust_too_low'],
    ['a block on the operation', { 'x-agent-auth': {} }, {}, 'L0', 'trust_too_low'],
    [
      'a minimum in the block',
      {},
      { 'x-agent-auth': { 'minimum-trust-level': 'L2-STANDARD' } },
      'L1',
      'trust_too_low',
    ],
  ])('reads %s', async (_name, operation, root, level, expected) => {
    expect(await judge(documentOf({ 'GET /a': operation }, root), '/a', level)).toBe(expected)
  })
})

describe('other schemes', () => {
  const document = documentOf({ 'GET /a': [{ OAuth: ['read'] }] })

  it.each([
    [async () => true, 'allowed'],
    [async () => false, 'credential_missing'],
    [() => 'yes', 'credential_missing'],
    [(_request, scopes) => scopes.join() === 'read', 'allowed'],
    [() => Promise.reject(new Error('down')), 'check_unavailable'],
  ])('pass only on true (case %#)', async (OAuth, expected) => {
    expect(await judge(document, '/a', undefined, { otherSchemes: { OAuth } })).toBe(expected)
  })

  it('are needed as well as the agent where they carry the extension', async () => {
    const components = { securitySchemes: { Agent: { ...SCHEMES.OAuth, 'x-agent-trust': {} } } }
    const beside = documentOf({ 'GET /a': 'L2' }, { components })
    const passing = { otherSchemes: { Agent: () => true } }
    expect(await judge(beside, '/a', 'L2')).toBe('no_rule')
    expect(await judge(beside, '/a', 'L1', passing)).toBe('trust_too_low')
    expect(await judge(beside, '/a', 'L2', passing)).toBe('allowed')
  })
})

describe('the base path', () => {
  const variables = {
    region: { default: 'eu', enum: ['eu', 'us'] },
    version: { default: 'v1', enum: ['v1', 'v2'] },
  }
  const templated = {
    servers: [{ url: 'https://{region}.example.com/{version}/', variables }, { url: '/second' }],
  }
  const own = { security: [{ Agent: ['L2'] }], servers: [{ url: '/v1/uploads' }] }

  it.each([
    [templated, undefined, ['/v1/a', '/v2/a', '/v1/uploads/b'], ['/a', '/second/a', '/v3/a', '/v1/b']],
    [templated, '/', ['/a', '/uploads/b'], ['/v1/a']],
    [templated, '/api/', ['/api/a', '/api/uploads/b'], ['/v1/a', '/apia']],
    [{ servers: [{ url: 'v1' }] }, undefined, ['/v1/a'], ['/a']],
    [{ servers: [] }, undefined, ['/a'], ['/v1/a']],
  ])("is the first server's, or basePath (case %#)", async (root, basePath, known, unknown) => {
    const document = documentOf({ 'GET /a': 'L2', 'GET /b': own }, root)
    for (const target of known)
      expect(await judge(document, target, 'L1', { basePath }), target).toBe('trust_too_low')
    for (const target of unknown)
      expect(await judge(document, target, 'L4', { basePath }), target).toBe('no_rule')
  })
})

describe('a list of policies', () => {
  it('is decided by the first that knows the request', async () => {
    const policy = [{ 'GET /a': 'L3' }, { 'GET /a': [], 'GET /b': 'L1' }].map(
      (rules) => fromOpenApi(documentOf(rules)).policy,
    )
    const verifier = world.verifier({ policy })
    const token = await world.token()
    const verdicts = await Promise.all(
      ['/a', '/b', '/c'].map((target) => verifier.verify(bearing(token, target))),
    )
    expect(verdicts.map(outcome)).toEqual(['trust_too_low', 'allowed', 'no_rule'])
  })
})

describe('issuers', () => {
  const scheme = (extension) => ({ ...SCHEMES.Agent, 'x-agent-trust': extension })
  const relative = {
    components: { securitySchemes: { Agent: scheme({ algorithm: 'ES256', issuerKeysUrl: '/keys' }) } },
  }
  const issuersOf = (root, options) => fromOpenApi(documentOf({ 'GET /a': 'L1' }, root), options).issuers

  it('come from the extension, resolved against the first server or else the issuer', () => {
    const served = { ...relative, servers: [{ url: `${ORIGIN}/v1` }] }
    const keys = { keysUrl: `${ORIGIN}/keys`, algorithms: ['ES256'] }
    expect(issuersOf(served)).toEqual([{ issuer: ORIGIN, ...keys }])
    expect(issuersOf(served, { issuer: ISSUER })).toEqual([{ issuer: ISSUER, ...keys }])
    expect(issuersOf(relative, { issuer: ISSUER })[0].keysUrl).toBe(`${ISSUER}/keys`)
    expect(issuersOf(relative)).toEqual([])
    expect(issuersOf({}, { issuer: ISSUER })).toEqual([{ issuer: ISSUER }])
    expect(
      issuersOf({ 'x-agent-auth': { algorithm: 'ECDSA-P256-SHA256', 'jwks-uri': `${ISSUER}/k` } }),
    ).toEqual([{ issuer: ISSUER, keysUrl: `${ISSUER}/k`, algorithms: ['ES256'] }])
  })

  it('each vouch only for the schemes that name their keys', async () => {
    const partner = await createWorld({ issuer: 'https://partner.example.com' })
    const securitySchemes = {
      Own: scheme({ issuerKeysUrl: `${ISSUER}/keys` }),
      Partner: scheme({ issuerKeysUrl: 'https://partner.example.com/keys' }),
    }
    const operations = {
      'GET /inner': [{ Own: ['L1'] }],
      'GET /shared': [{ Own: ['L1'] }, { Partner: ['L2'] }],
    }
    const verifier = world.verifier({
      ...fromOpenApi(documentOf(operations, { components: { securitySchemes } })),
      fetch: async (url) => Response.json((String(url).startsWith(ISSUER) ? world : partner).issuer.jwks()),
    })
    const ask = async (from, level, target) =>
      outcome(await verifier.verify(bearing(await from.token({ trust_level: level }), target)))
    expect(await ask(world, 'L1', '/inner')).toBe('allowed')
    expect(await ask(partner, 'L4', '/inner')).toBe('no_rule')
    expect(await ask(partner, 'L1', '/shared')).toBe('trust_too_low')
    expect(await ask(partner, 'L2', '/shared')).toBe('allowed')
  })
})
