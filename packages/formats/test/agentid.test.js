import { createPublicKey } from 'node:crypto'
import fc from 'fast-check'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { agentId, agentIdCredential } from 'trustlatch/formats/agentid'
import { describe, expect, it } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { createClock, ORIGIN } from '../../../test/support/world.js'
import { inspect } from '../src/agentid/inspect.ts'
import { trustScoreToken } from './support/originals.js'
import { at, expectInspectorRobust, expectRobust, guardWith, mutationsOf } from './support/verify.js'

const [registry, own, other] = await Promise.all([generateKey('EdDSA'), generateKey('EdDSA'), generateKey()])
const { now } = createClock()
const ID = 'agent_00000000000000a1'
const seconds = now() / 1000
const mint = (claims, header) => trustScoreToken(registry, now(), claims, header)
const bearing = (token) => ({ headers: { 'agent-trust-score': token } })
const guard = (options, more) =>
  guardWith(agentId({ keys: registry.publicJwk, allowUnbound: true, ...options }), more)

describe('the token', () => {
  it.each([
    [1, 'L1'],
    [4, 'L4'],
    [0, 'L1'],
    [9, 'L1'],
    [-1, 'L1'],
  ])('maps level %i to %s, with no scope and no score', async (level, trustLevel) => {
    const { agent } = await guard().verify(bearing(await mint({ trust_level: level, trust_score: 99 })))
    expect([agent.trustLevel, agent.scopes, agent.score]).toEqual([trustLevel, [], undefined])
  })

  it.each([
    ["the draft's alg", {}, { alg: 'Ed25519' }, 'allowed'],
    ['another type', {}, { typ: 'JWT' }, 'credential_invalid'],
    ['another provider', { provider: 'other' }, {}, 'issuer_unknown'],
    ['another issuer', { iss: 'https://other.example.com' }, {}, 'issuer_unknown'],
    ['another audience', { aud: 'https://other.example.com' }, {}, 'wrong_audience'],
    ['a life of over an hour', { exp: seconds + 3601 }, {}, 'credential_invalid'],
    ['no iat', { iat: undefined }, {}, 'credential_invalid'],
    ['a future iat', { iat: seconds + 60 }, {}, 'credential_invalid'],
    ['a past exp', { exp: seconds - 5 }, {}, 'credential_expired'],
    ['a level as text', { trust_level: '4' }, {}, 'credential_invalid'],
    ["a delegate's id", { agent_id: 'a>b' }, {}, 'credential_invalid'],
    ['too much padding', { pad: 'a'.repeat(17_000) }, {}, 'too_large'],
  ])('with %s', async (_, claims, header, expected) => {
    expect(await guard().decide(bearing(await mint(claims, header)))).toBe(expected)
  })

  it('may be signed with ES256, but only by a configured key', async () => {
    const token = await trustScoreToken(other, now(), {}, { jwk: other.publicJwk })
    expect(await guard().decide(bearing(token))).toBe('credential_invalid')
    expect(await guard({ keys: other.publicJwk }).decide(bearing(token))).toBe('allowed')
  })

  it.each(['HS256', 'none'])('is refused with alg %s, before any fetch', async (alg) => {
    const header = Buffer.from(JSON.stringify({ alg, typ: 'Agent-Trust-Score' })).toString('base64url')
    const remote = { keys: undefined, keysUrl: 'https://keys.example.com' }
    const { decide } = guard(remote, { fetch: () => Promise.reject(new Error('down')) })
    expect(await decide(bearing((await mint()).replace(/^[^.]*/, header)))).toBe('credential_invalid')
    expect(await decide(bearing(await mint()))).toBe('keys_unavailable')
  })

  it("is found among other providers' tokens, but not beside a twin", async () => {
    const [ours, foreign] = [await mint(), await mint({ provider: 'other' })]
    expect(await guard().decide(bearing(`${foreign}, junk, ${ours}`))).toBe('allowed')
    expect(await guard().decide(bearing(`${foreign}, ${foreign}`))).toBe('issuer_unknown')
    expect(await guard().decide(bearing(`${ours}, ${ours}`))).toBe('malformed_request')
  })

  it('stops working when it expires or its key is withdrawn, though it was cached', async () => {
    let keys = [registry.publicJwk]
    const keysUrl = await listen((_, response) => response.end(JSON.stringify({ keys })))
    const [remote, local] = [guard({ keys: undefined, keysUrl }), guard()]
    const request = bearing(await mint())
    expect([await remote.decide(request), await local.decide(request)]).toEqual(['allowed', 'allowed'])
    keys = [other.publicJwk]
    remote.clock.advance(301)
    local.clock.advance(3605)
    expect(await remote.decide(request)).toBe('credential_invalid')
    expect(await local.decide(request)).toBe('credential_expired')
  })

  it('gets a coded refusal however it is mutated', async () => {
    await expectRobust(guard(), mutationsOf(await mint()), bearing, ID)
  })

  it('gets a coded refusal whatever a signed claim holds', async () => {
    const names = fc.constantFrom('trust_level', 'risk_score', 'iat', 'exp', 'nbf', 'aud', 'iss', 'provider')
    const build = async ([name, value]) => bearing(await mint({ [name]: value }))
    await expectRobust(guard({ maxRisk: 50 }), fc.tuple(names, fc.jsonValue({ maxDepth: 1 })), build, ID)
  })
})

describe('maxRisk', () => {
  it.each([
    [{ behavioral_risk_score: 20 }, 'allowed'],
    [{ behavioral_risk_score: 21 }, 'score_too_low'],
    [{ behavioral_risk_score: undefined, risk_score: 20 }, 'allowed'],
    [{ behavioral_risk_score: 0, risk_score: 21 }, 'score_too_low'],
    [{ behavioral_risk_score: undefined }, 'score_too_low'],
    [{ behavioral_risk_score: -1 }, 'credential_invalid'],
  ])('of 20 judges %j: %s', async (claims, expected) => {
    expect(await guard({ maxRisk: 20 }).decide(bearing(await mint(claims)))).toBe(expected)
  })
})

describe('resolveKey', () => {
  const agent = new AgentIdentity({ credential: agentIdCredential(mint), privateJwk: own.privateJwk, now })
  const signed = async () => ({ headers: await agent.sign({ url: `${ORIGIN}/data` }) })

  it('is asked for each request, and may give PEM', async () => {
    const pem = createPublicKey({ key: own.publicJwk, format: 'jwk' }).export({ type: 'spki', format: 'pem' })
    const keys = new Map([[ID, pem]])
    const { decide } = guard({ allowUnbound: false, resolveKey: async (id) => keys.get(id) })
    expect(await decide(await signed(), { requireSignature: true })).toBe('allowed')
    keys.set(ID, other.publicJwk)
    expect(await decide(await signed())).toBe('signature_invalid')
    keys.clear()
    expect(await decide(await signed())).toBe('credential_invalid')
  })

  it('that fails is our outage, even with allowUnbound', async () => {
    const { decide } = guard({ resolveKey: () => Promise.reject(new Error('down')) })
    expect(await decide(await signed())).toBe('check_unavailable')
  })

  it.each([
    ['text that is no key', 'revoked'],
    ['a private key', own.privateJwk],
    ['a function', () => {}],
  ])('that gives %s is our outage too', async (_, answer) => {
    const { decide, logged } = guard({ resolveKey: () => answer })
    expect(await decide(await signed())).toBe('check_unavailable')
    expect(logged).toHaveLength(1)
    expect(JSON.stringify(logged)).not.toContain(own.privateJwk.d)
  })

  it('may give several keys, of which the one that signed counts', async () => {
    const keys = [other.publicJwk, own.publicJwk]
    const { decide } = guard({ allowUnbound: false, resolveKey: () => ({ keys }) })
    expect(await decide(await signed())).toBe('allowed')
    keys.pop()
    expect(await decide(await signed())).toBe('signature_invalid')
  })

  it('may be left out, and then each token is refused with the fix', async () => {
    const { verify, decide } = guardWith(agentId({ keys: registry.publicJwk }))
    const detail = expect.stringMatching(/resolveKey.*allowUnbound/)
    const copied = await verify(bearing(await mint()), { optional: true })
    expect(copied).toMatchObject({ status: 401, code: 'signature_missing', detail })
    expect(await verify(await signed())).toMatchObject({ status: 401, code: 'credential_invalid', detail })
    expect(await decide(bearing(await mint({ exp: seconds - 5 })))).toBe('credential_expired')
  })
})

it.each([
  [{ keys: undefined }, /one of keys and keysUrl/],
  [{ keysUrl: 'https://keys.example.com' }, /one of keys and keysUrl/],
  [{ keys: undefined, keysUrl: 'http://keys.example.com' }, /https/],
  [{ keys: registry.privateJwk }, /private key/],
  [{ maxRisk: 101 }, /maxRisk/],
])('agentId throws at set-up for settings that cannot work (%#)', (options, message) => {
  expect(() => guard(options)).toThrow(message)
})

it('inspect reads a token, and no other JWT', async () => {
  const token = await mint()
  expect(inspect(`Agent-Trust-Score: ${token}`)).toMatchObject({
    format: 'agentid',
    subject: ID,
    issuer: 'https://getagentid.dev',
    expiresAt: seconds + 3600,
  })
  expect(inspect(await mint({}, { typ: 'JWT' }))).toBeUndefined()
  expectInspectorRobust(inspect, token)
})

describeVectors("AgentID's tokens", () => {
  const { jwks, cases } = readVectors('agentid/trust-header.json')
  it.each(cases)('$name', async ({ token, now, expected: { valid, claims, reason } }) => {
    const verdict = await guard({ keys: jwks }, at(now)).verify(bearing(token))
    if (!valid) expect(verdict.code).toBe(reason === 'expired' ? 'credential_expired' : 'credential_invalid')
    else
      expect(verdict.agent).toMatchObject({
        id: claims.agent_id,
        trustLevel: `L${claims.trust_level}`,
        claims,
      })
  })
})
