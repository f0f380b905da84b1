import { oauth } from 'trustlatch/formats/oauth'
import { mcpPolicy } from 'trustlatch/mcp'
import { describe, expect, it } from 'vitest'
import { ISSUER, ORIGIN } from '../../../test/support/world.js'
import { CLIENTS, createKey, createLogin, LOGIN, METADATA } from './support/oauth.js'

const LINK = `resource_metadata="${ORIGIN}${METADATA}"`

/** Each challenge of a refusal, by its scheme and in order. */
function challengesOf({ headers }) {
  const challenges = headers['www-authenticate']?.split(/, (?=(?:Bearer|DPoP|AgentTrust) )/) ?? []
  return challenges.map((challenge) => challenge.replace(/algs="[^"]+"/, 'algs'))
}
const documentOf = async (login, path = '') => (await login.send({}, {}, METADATA + path)).toResponse().json()

describe('a 401', () => {
  it('for no token offers Bearer first, with no error, and says what to send', async () => {
    const login = await createLogin({ scopes: ['basic'] })
    const verdict = await login.send({})
    expect(challengesOf(verdict)).toEqual([
      `Bearer ${LINK}, scope="basic"`,
      `DPoP algs, ${LINK}, scope="basic"`,
      'AgentTrust error="credential_missing"',
    ])
    expect(verdict.detail).toMatch(/Send an OAuth access token in Authorization\.$/)
  })

  it.each([
    ['an expired token', (login) => login.token({ exp: 1 })],
    ['junk', () => 'junk'],
  ])("for %s names the route's scopes", async (_, token) => {
    const login = await createLogin({ scopes: ['basic'] })
    const verdict = await login.call(token(login), { scopes: ['a', 'b'] })
    expect(challengesOf(verdict)[0]).toBe(`Bearer error="invalid_token", ${LINK}, scope="a b"`)
  })

  it("at an MCP endpoint names that endpoint's document and the scopes to connect", async () => {
    const policy = mcpPolicy({ path: '/mcp', connect: { scopes: ['connect'] }, tools: {} })
    const login = await createLogin({}, { policy })
    const headers = { authorization: `Bearer ${await login.token({ exp: 1 })}` }
    const verdict = await login.verifier.verify(
      new Request(`${ORIGIN}/mcp`, { method: 'POST', headers, body: '{}' }),
    )
    expect(challengesOf(verdict)[0]).toBe(
      `Bearer error="invalid_token", resource_metadata="${ORIGIN}${METADATA}/mcp", scope="connect"`,
    )
  })

  it('for a request with X-Agent-Trust starts with AgentTrust, and blames no OAuth token', async () => {
    const login = await createLogin({}, { issuers: [{ issuer: ISSUER }] })
    const verdict = await login.send({
      'x-agent-trust': 'junk',
      authorization: `Bearer ${await login.token()}`,
    })
    expect(challengesOf(verdict).slice(0, 2)).toEqual([
      'AgentTrust error="credential_invalid"',
      `Bearer ${LINK}`,
    ])
  })

  it('from a rule that wants a signed request starts no sign-in, which could not help', async () => {
    const login = await createLogin()
    const verdict = await login.call(login.token(), { requireSignature: true })
    expect(challengesOf(verdict)).toEqual(['AgentTrust error="signature_missing"'])
  })
})

describe('a 403', () => {
  it('for a scope names those that are needed and those that are held', async () => {
    const login = await createLogin()
    const verdict = await login.call(login.token({ scope: 'read offline_access' }), { scopes: ['write'] })
    expect([verdict.code, ...challengesOf(verdict)]).toEqual([
      'scope_missing',
      `Bearer error="insufficient_scope", ${LINK}, scope="write read"`,
      `DPoP algs, ${LINK}, scope="write read"`,
    ])
  })

  it("keeps a token's odd or countless scopes from breaking the header", async () => {
    const login = await createLogin()
    const scope = ['a",error="x', 'b\\', 'zażółć', ...Array.from({ length: 900 }, (_, index) => `s${index}`)]
    const verdict = await login.call(login.token({ scope }), { scopes: ['write'] })
    expect(challengesOf(verdict)[0]).toMatch(/, scope="write( s\d+)+"$/)
    expect(verdict.headers['www-authenticate'].length).toBeLessThan(3000)
  })

  it('that no scope can cure has no challenge', async () => {
    const policy = mcpPolicy({ path: '/mcp', tools: {}, connect: { minTrust: 'L4' } })
    const login = await createLogin({}, { policy })
    const verdict = await login.call(login.token(), { scopes: ['write'] }, '/mcp')
    expect([verdict.code, challengesOf(verdict)]).toEqual(['scope_missing', []])
    await login.verifier.freeze({ issuer: LOGIN, person: 'alice' })
    expect(challengesOf(await login.call(login.token(), {}, '/mcp'))).toEqual([])
  })
})

describe('the metadata', () => {
  it('names the resource, the issuer and the scopes, and asks the issuer nothing', async () => {
    const policy = mcpPolicy({ path: '/mcp', tools: {} })
    const login = await createLogin({ scopes: ['basic'], dpop: 'required' }, { policy })
    expect(await documentOf(login, '/mcp')).toEqual({
      resource: `${ORIGIN}/mcp`,
      authorization_servers: [LOGIN],
      scopes_supported: ['basic'],
      bearer_methods_supported: ['header'],
      dpop_signing_alg_values_supported: expect.arrayContaining(['ES256', 'EdDSA', 'Ed25519']),
      dpop_bound_access_tokens_required: true,
    })
    expect(login.fetches).toEqual([])
  })

  it('is linked under the prefix that a proxy strips', async () => {
    const login = await createLogin({}, { origin: `${ORIGIN}/v1` })
    expect(challengesOf(await login.send({}))[0]).toBe(`Bearer resource_metadata="${ORIGIN}/v1${METADATA}"`)
    expect((await documentOf(login)).resource).toBe(`${ORIGIN}/v1`)
  })
})

it('two issuers share one document and one challenge per scheme, in which the one that read the token speaks', async () => {
  const [key, other] = [await createKey(), 'https://other.example.com']
  const formats = [
    oauth({ issuer: other, otherClients: 'L1', dpop: 'required', scopes: ['first'] }),
    oauth({ issuer: LOGIN, keys: key.jwk, clients: CLIENTS, scopes: ['second'] }),
  ]
  const login = await createLogin({}, { formats, advertise: true })
  const document = await documentOf(login)
  expect(document).toMatchObject({
    authorization_servers: [other, LOGIN],
    scopes_supported: ['first', 'second'],
    agent_trust: { formats: ['oauth'] },
  })
  expect(document).not.toHaveProperty('dpop_bound_access_tokens_required')
  expect((await login.call(login.token({}, {}, key))).allowed).toBe(true)
  expect(challengesOf(await login.call(login.token({ exp: 1 }, {}, key)))).toEqual([
    `Bearer error="invalid_token", ${LINK}, scope="second"`,
    `DPoP algs, ${LINK}, scope="second"`,
    `AgentTrust error="credential_expired", ${LINK}`,
  ])
})
