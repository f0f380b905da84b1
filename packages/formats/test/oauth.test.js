import { SignJWT, UnsecuredJWT } from 'jose'
import { a2aPolicy } from 'trustlatch/a2a'
import { definePolicy } from 'trustlatch/extend'
import { mcpPolicy } from 'trustlatch/mcp'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { ORIGIN, outcome } from '../../../test/support/world.js'
import { createKey, createLogin, LOGIN } from './support/oauth.js'

const spending = (value, limits) => ({ amount: () => ({ value, currency: 'USD' }), limits })

describe('who the agent is', () => {
  it.each([
    ['client_id, and sub as the person', {}, 'billing-app', 'alice'],
    ['azp', { client_id: undefined, azp: 'billing-app' }, 'billing-app', 'alice'],
    ['client_id before azp', { azp: 'other' }, 'billing-app', 'alice'],
    ['no sub', { sub: undefined }, 'billing-app', undefined],
    ['the client as sub', { sub: 'billing-app' }, 'billing-app', undefined],
    ["Auth0's sub for a machine", { sub: 'billing-app@clients' }, 'billing-app', undefined],
    ['an actor', { act: { sub: 'helper', act: { sub: 'planner' } } }, 'billing-app>helper', 'alice'],
    ['the client as actor', { act: { sub: 'billing-app' } }, 'billing-app', 'alice'],
    ['an actor with no sub', { act: { client_id: 'other' } }, 'billing-app', 'alice'],
    [
      'an actor that acts for itself',
      { sub: 'helper', act: { sub: 'helper' } },
      'billing-app>helper',
      undefined,
    ],
  ])('reads %s', async (_, claims, id, person) => {
    const login = await createLogin()
    const { agent } = await login.call(login.token(claims))
    expect(agent).toMatchObject({ id, issuer: LOGIN, format: 'oauth', trustLevel: 'L3' })
    expect(agent.onBehalfOf?.id).toBe(person)
  })

  it.each([
    [{ scope: 'a  b a' }, ['a', 'b']],
    [{ scope: ['a', 'b'] }, ['a', 'b']],
    [{ scope: undefined, scp: 'a b' }, ['a', 'b']],
    [{ scope: undefined, scp: ['a'] }, ['a']],
    [{ scope: '', scp: 'a' }, []],
  ])('reads the scopes in %j', async (claims, scopes) => {
    const login = await createLogin()
    expect((await login.call(login.token(claims))).agent.scopes).toEqual(scopes)
  })

  it('takes no level from the token, nor from a listed client that is only the actor', async () => {
    const login = await createLogin({ otherClients: 'L1' })
    const token = login.token({ client_id: 'stranger', trust_level: 'L4', act: { sub: 'billing-app' } })
    expect((await login.call(token)).agent).toMatchObject({ trustLevel: 'L1', delegatedBy: ['stranger'] })
  })

  it('refuses an unlisted client without otherClients, names it, and offers no sign-in', async () => {
    const decisions = []
    const login = await createLogin({}, { onDecision: (decision) => decisions.push(decision) })
    const verdict = await login.call(login.token({ client_id: 'stranger' }), { minTrust: 'L0' })
    expect([verdict.status, verdict.code, verdict.headers['www-authenticate']]).toEqual([
      403,
      'trust_too_low',
      undefined,
    ])
    expect(decisions[0].claimed).toMatchObject({ issuer: LOGIN, id: 'stranger' })
  })

  it.each([
    [{ exp: 1 }, 'credential_expired'],
    [{ aud: 'https://other.example.com' }, 'wrong_audience'],
  ])('challenges an unlisted client whose token has %j, as it does any bad token', async (claims, code) => {
    const login = await createLogin()
    const verdict = await login.call(login.token({ client_id: 'stranger', ...claims }))
    expect(verdict).toMatchObject({ status: 401, code })
    expect(verdict.headers['www-authenticate']).toContain('error="invalid_token"')
  })

  it("stops a frozen client's actors, and a frozen person's clients", async () => {
    const login = await createLogin({ otherClients: 'L1' })
    await login.verifier.freeze({ issuer: LOGIN, id: 'billing-app' })
    await login.verifier.freeze({ issuer: LOGIN, person: 'bob' })
    expect(outcome(await login.call(login.token({ act: { sub: 'helper' } })))).toBe('agent_frozen')
    expect(outcome(await login.call(login.token({ client_id: 'new', sub: 'bob' })))).toBe('agent_frozen')
    expect(outcome(await login.call(login.token({ client_id: 'new' })))).toBe('allowed')
  })

  it("gives a person's unlisted clients one cap between them, and each listed client and person their own", async () => {
    const login = await createLogin({ otherClients: 'L1' })
    const rule = spending('6', { dailyAmount: '10', currency: 'USD' })
    const spend = async (claims) => outcome(await login.call(login.token(claims), rule))
    expect(await spend({ client_id: 'first' })).toBe('allowed')
    expect(await spend({ client_id: 'second' })).toBe('limit_exceeded')
    expect(await spend({ client_id: 'second', sub: 'bob' })).toBe('allowed')
    expect(await spend({})).toBe('allowed')
    expect(await spend({ act: { sub: 'fresh-helper' } })).toBe('limit_exceeded')
  })
})

describe('mapClaims', () => {
  it('names the client, the person, the owner and the scopes', async () => {
    const login = await createLogin({
      mapClaims: async ({ cid, uid, roles }) => ({
        clientId: cid,
        onBehalfOf: uid ? { id: uid } : null,
        owner: { id: 'acme' },
        scopes: roles,
      }),
    })
    const claims = { client_id: undefined, cid: 'billing-app', roles: ['admin'] }
    expect((await login.call(login.token({ ...claims, uid: 'u1' }))).agent).toMatchObject({
      id: 'billing-app',
      onBehalfOf: { id: 'u1' },
      owner: { id: 'acme' },
      scopes: ['admin'],
    })
    expect(outcome(await login.call(login.token(claims), { requireOnBehalfOf: true }))).toBe('person_missing')
  })

  it('counts its limits for the pair, over all of its tokens', async () => {
    const login = await createLogin({ mapClaims: () => ({ limits: { dailyAmount: '10', currency: 'USD' } }) })
    const spend = async (claims) => outcome(await login.call(login.token(claims), spending('6')))
    expect([await spend({}), await spend({ jti: '2' }), await spend({ sub: 'bob' })]).toEqual([
      'allowed',
      'limit_exceeded',
      'allowed',
    ])
  })

  it('is asked again about a token that is already known', async () => {
    let answer = () => ({})
    const login = await createLogin({ mapClaims: () => answer() })
    const token = await login.token()
    expect((await login.call(token)).agent.onBehalfOf).toEqual({ id: 'alice' })
    answer = () => ({ onBehalfOf: null })
    expect((await login.call(token)).agent.onBehalfOf).toBeUndefined()
    answer = () => Promise.reject(new Error('no longer listed'))
    expect(outcome(await login.call(token))).toBe('credential_invalid')
  })

  it.each([[{ clientId: 'a>b' }], [{ onBehalfOf: { id: undefined } }], [{ limits: { unheardOf: 1 } }]])(
    'refuses the token if it gives %j',
    async (mapped) => {
      const login = await createLogin({ otherClients: 'L1', mapClaims: () => mapped })
      expect((await login.call(login.token())).allowed).toBe(false)
    },
  )

  it.each([[undefined], [false], [{ trustLevel: 'L4' }]])('throws if it gives %j', async (mapped) => {
    const login = await createLogin({ mapClaims: () => mapped })
    await expect(login.call(login.token())).rejects.toThrow(/mapClaims/)
  })
})

describe('a JWT', () => {
  it.each(['RS256', 'RS512', 'PS256', 'PS384', 'ES384', 'ES512', 'EdDSA', 'Ed25519'])(
    'may be signed with %s',
    async (alg) => {
      const login = await createLogin()
      const key = await createKey(alg)
      login.keys = [key.jwk]
      expect(outcome(await login.call(login.token({}, {}, key)))).toBe('allowed')
    },
  )

  it.each([
    ['another issuer', { iss: 'https://other.example.com' }, {}, 'issuer_unknown'],
    ['another audience', { aud: 'https://other.example.com' }, {}, 'wrong_audience'],
    ['an audience that only starts alike', { aud: `${ORIGIN}.example.org` }, {}, 'wrong_audience'],
    ['no audience', { aud: undefined }, {}, 'wrong_audience'],
    ['a past expiry', { exp: 1 }, {}, 'credential_expired'],
    ['no expiry', { exp: undefined }, {}, 'credential_invalid'],
    ['a future start', { nbf: 4e9 }, {}, 'credential_invalid'],
    ['no client', { client_id: undefined }, {}, 'credential_invalid'],
    [
      "a client that spells another's delegate",
      { client_id: 'billing-app>helper' },
      {},
      'credential_invalid',
    ],
    ['an actor with ">"', { act: { sub: 'a>b' } }, {}, 'credential_invalid'],
    ['an actor that is no object', { act: 'helper' }, {}, 'credential_invalid'],
    ['a person that is no text', { sub: { id: 1 } }, {}, 'credential_invalid'],
    ['scopes that are no names', { scope: ['a b'] }, {}, 'credential_invalid'],
    ["Keycloak's mark of an ID token", { typ: 'ID' }, {}, 'credential_invalid'],
    ["Keycloak's mark of a refresh token", { typ: 'Refresh' }, {}, 'credential_invalid'],
    ["Cognito's mark of an ID token", { token_use: 'id' }, {}, 'credential_invalid'],
    ['a nonce and no scopes', { nonce: 'n', scope: undefined }, {}, 'credential_invalid'],
    ['an at_hash and no scopes', { at_hash: 'h', scope: undefined }, {}, 'credential_invalid'],
    ['the events of a logout token', { events: {} }, {}, 'credential_invalid'],
    ['the type of an identity assertion', {}, { typ: 'oauth-id-jag+jwt' }, 'credential_invalid'],
    ['a binding that cannot be checked', { cnf: { kid: 'k' } }, {}, 'credential_invalid'],
    ['a binding that is no hash', { cnf: { jkt: '' } }, {}, 'credential_invalid'],
  ])('with %s is refused', async (_, claims, header, code) => {
    const login = await createLogin({ otherClients: 'L1' })
    const app = await serveApp('Hono', { guard: login.options })
    const headers = { authorization: `Bearer ${await login.token(claims, header)}` }
    const response = await send(app.url, { target: '/data', headers })
    expect(response.headers.get('www-authenticate')).toMatch(
      /^Bearer error="invalid_token", resource_metadata=/,
    )
    await expectRefusal(app, response, 401, code)
  })

  it.each([[{ nonce: 'n', typ: 'Bearer' }], [{ token_use: 'access' }], [{ aud: ['account', `${ORIGIN}/`] }]])(
    'with %j is accepted',
    async (claims) => {
      const login = await createLogin()
      expect(outcome(await login.call(login.token(claims, { typ: 'JWT' })))).toBe('allowed')
    },
  )

  it('is refused unsigned, under a MAC, or signed by a key that it brings along', async () => {
    const login = await createLogin()
    const other = await createKey()
    const secret = Buffer.from(JSON.stringify(login.key.jwk))
    for (const token of [
      new UnsecuredJWT(login.claims()).encode(),
      new SignJWT(login.claims()).setProtectedHeader({ alg: 'HS256' }).sign(secret),
      login.token({}, { jwk: other.jwk }, other),
    ]) {
      expect(outcome(await login.call(token))).toBe('credential_invalid')
    }
  })

  it('is not mistaken for a known one that has the same signature', async () => {
    const login = await createLogin()
    const [known, wanted] = await Promise.all([login.token(), login.token({ scope: 'admin' })])
    expect(outcome(await login.call(known))).toBe('allowed')
    const spliced = [...wanted.split('.').slice(0, 2), known.split('.')[2]].join('.')
    expect(outcome(await login.call(spliced))).toBe('credential_invalid')
  })

  it('stops working when it expires, although it is known', async () => {
    const login = await createLogin()
    const token = await login.token({ exp: login.now() / 1000 + 60 })
    expect(outcome(await login.call(token))).toBe('allowed')
    login.clock.advance(66)
    expect(outcome(await login.call(token))).toBe('credential_expired')
  })

  it('that has expired names its client as claimed, unless it is forged', async () => {
    const decisions = []
    const login = await createLogin({}, { onDecision: (decision) => decisions.push(decision) })
    await login.call(login.token({ exp: 1 }))
    await login.call(login.token({ exp: 1 }, {}, await createKey()))
    expect(decisions.map(({ claimed }) => claimed?.id)).toEqual(['billing-app', undefined])
  })

  it('stops working when its key is withdrawn, although it is known', async () => {
    const login = await createLogin()
    const token = await login.token()
    expect(outcome(await login.call(token))).toBe('allowed')
    login.keys = [(await createKey()).jwk]
    login.clock.advance(301)
    expect(outcome(await login.call(token))).toBe('credential_invalid')
  })

  it.each([
    [', Payment eyJ9', 'allowed'],
    [',payment eyJ9', 'allowed'],
    [', Bearer other', 'credential_invalid'],
    [', Bearer other, Payment eyJ9', 'credential_invalid'],
    [', Payment eyJ9, Bearer other', 'credential_invalid'],
  ])('followed by "%s" in its header gives %s', async (tail, expected) => {
    const login = await createLogin()
    expect(outcome(await login.call((await login.token()) + tail, { optional: true }))).toBe(expected)
  })

  it('is explained in the log, once, if its issuer differs by a final slash', async () => {
    const login = await createLogin()
    for (const jti of 'ab') await login.call(login.token({ iss: `${LOGIN}/`, jti }))
    expect(login.logs.filter(({ message }) => message.includes('final slash'))).toHaveLength(1)
  })
})

describe('on a route that people share with agents', () => {
  it("another party's bearer token is no credential", async () => {
    const login = await createLogin()
    for (const token of ['a-session', login.token({ iss: 'https://sessions.example.com' })]) {
      expect(await login.call(token, { optional: true })).toMatchObject({ allowed: true, agent: undefined })
    }
  })

  it("the issuer's token cannot be respelled so as to pass for none", async () => {
    const login = await createLogin()
    const token = await login.token()
    for (const authorization of [
      `bEARER\t${token}`,
      `Bearer ${token}==`,
      `Bearer ${token} x`,
      `Bearer ${token}.x`,
    ]) {
      const verdict = await login.send({ authorization }, { optional: true })
      expect(verdict.agent?.id ?? verdict.code).toMatch(/^(billing-app|credential_invalid)$/)
    }
  })
})

describe('the audience', () => {
  const policy = [
    mcpPolicy({ path: '/mcp', tools: {} }),
    a2aPolicy({ restPath: '/a2a', operations: { GetTask: {} } }),
    definePolicy({ match: () => [[{}]] }),
  ]

  it.each([
    ['/mcp', '/mcp', 'allowed'],
    ['/mcp', '/mcp/?page=2', 'allowed'],
    ['/mcp', '/data', 'wrong_audience'],
    ['/mcp', '/a2a/tasks/1', 'wrong_audience'],
    ['', '/mcp', 'allowed'],
    ['/a2a', '/a2a/tasks/1', 'allowed'],
    ['/a2a', '/a2a-admin', 'wrong_audience'],
    ['/data', '/data', 'wrong_audience'],
  ])('of the origin and "%s", at %s, gives %s', async (audience, path, expected) => {
    const login = await createLogin({}, { policy })
    expect(outcome(await login.call(login.token({ aud: ORIGIN + audience }), {}, path))).toBe(expected)
  })

  it('is judged at each request, and a dot segment does not lead out of an endpoint', async () => {
    const login = await createLogin({}, { policy })
    const app = await serveApp('Express 5', { guard: login.options, routes: [{ path: '/*rest' }] })
    const headers = { authorization: `Bearer ${await login.token({ aud: `${ORIGIN}/a2a` })}` }
    expect((await send(app.url, { target: '/a2a/tasks/1', headers })).status).toBe(200)
    await expectRefusal(app, send(app.url, { target: '/data', headers }), 401, 'wrong_audience')
    await expectRefusal(app, send(app.url, { target: '/a2a/../data', headers }), 400, 'malformed_request')
  })

  it('may be one of the option audience', async () => {
    const login = await createLogin({ audience: ['api://orders'] })
    expect(outcome(await login.call(login.token({ aud: 'api://orders' })))).toBe('allowed')
  })

  it('may be missing under allowMissingAudience, for a listed client only, but not wrong', async () => {
    const login = await createLogin({ allowMissingAudience: true, otherClients: 'L1' })
    const call = async (claims) => outcome(await login.call(login.token(claims)))
    expect(await call({ aud: undefined })).toBe('allowed')
    expect(await call({ aud: undefined, client_id: 'stranger' })).toBe('wrong_audience')
    expect(await call({ aud: 'https://other.example.com' })).toBe('wrong_audience')
  })
})
