import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto'
import { SignJWT, UnsecuredJWT } from 'jose'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it, vi } from 'vitest'
import { bearing, createWorld, forge, ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'

const world = await createWorld()
const now = world.clock.now() / 1000
const other = await generateKey()
const claims = { iss: ISSUER, sub: 'bot', aud: ORIGIN, trust_level: 2, exp: now + 60 }
const withIssuer = (more) => world.verifier({ issuers: [{ ...world.options.issuers[0], ...more }] })
const judge = async (token, verifier = world.verifier(), rule) =>
  outcome(await verifier.verify(bearing(await token), rule))

describe('claims', () => {
  it.each([
    ['allowed', { trust_level: 2 }],
    ['allowed', { aud: ['https://other.example.com', `${ORIGIN}/`] }],
    ['allowed', { exp: now - 4, iat: now + 5, nbf: now + 5 }],
    ['allowed', { sub: '🙂'.repeat(256), trust_score: 0, unknown_claim: { nested: [1] } }],
    ['credential_expired', { exp: now - 5 }],
    ['issuer_unknown', { iss: `${ISSUER}/` }],
    ['issuer_unknown', { iss: [ISSUER] }],
    ['wrong_audience', { aud: `${ORIGIN}//` }],
    ['wrong_audience', { aud: `${ORIGIN}.example.net` }],
    ['wrong_audience', { aud: [] }],
    ...[
      { exp: undefined },
      { exp: String(now + 60) },
      { iat: now + 6 },
      { nbf: now + 6 },
      { aud: undefined },
      { aud: null },
      { sub: '' },
      { sub: 'a>b' },
      { sub: 'a\nb' },
      { sub: 'a'.repeat(257) },
      { trust_level: undefined },
      { trust_level: 'L5' },
      { trust_level: '2' },
      { trust_level: 1.5 },
      { trust_score: 101 },
      { trust_score: '80' },
      { scope: ['a'] },
      { scopes: 'a' },
      { scopes: [1] },
      { wallets: ['0x1234'] },
      { max_depth: -1 },
      { _sd: [] },
      { cnf: null },
      { cnf: { jkt: 'a' } },
      { cnf: { jwk: other.privateJwk } },
      { cnf: { jwk: { kty: 'oct', k: 'c2VjcmV0' } } },
      { limits: { maxCalls: 1 } },
      { status: { revocation_list: {} } },
      { status: { status_list: { idx: 0, uri: `${ISSUER}/list` }, other: {} } },
      { status: { status_list: { idx: -1, uri: `${ISSUER}/list` } } },
      { status: { status_list: { idx: 0, uri: 'https://elsewhere.example/list' } } },
    ].map((changed) => ['credential_invalid', changed]),
  ])('%s: case %#', async (expected, changed) => {
    const fetch = vi.fn()
    expect(await judge(world.token(changed), world.verifier({ fetch }))).toBe(expected)
    expect(fetch).not.toHaveBeenCalled()
  })

  it.each([
    ['a:*', 'a:b', true],
    ['a:*', 'a:b:c', true],
    ['x a:b', 'a:b', true],
    ['a:*', 'a', false],
    ['a:*', 'ab:c', false],
    ['a:b', 'a:*', false],
    ['a*', 'ab', false],
    ['*', 'a', false],
    ['A:b', 'a:b', false],
  ])('the scope "%s" against "%s": %s', async (scope, wanted, covers) => {
    expect(await judge(world.token({ scope }), undefined, { scopes: [wanted] })).toBe(
      covers ? 'allowed' : 'scope_missing',
    )
  })

  it('fails minScore without a score, and requireSignature without a key', async () => {
    expect(await judge(world.token(), undefined, { minScore: 0 })).toBe('score_too_low')
    expect(await judge(world.token(), undefined, { requireSignature: true })).toBe('signature_missing')
  })
})

describe('headers', () => {
  it.each([
    ['allowed', { typ: undefined }],
    ['allowed', { typ: 'JWT' }],
    ['allowed', { typ: 'application/at+jwt' }],
    ['credential_invalid', { typ: 'agent-delegation+jwt' }],
    ['credential_invalid', { typ: 7 }],
    ['credential_invalid', { crit: ['extra'], extra: true }],
    ['credential_invalid', { kid: 'unknown' }],
  ])('%s: %j', async (expected, header) => {
    expect(await judge(world.token({}, header))).toBe(expected)
  })

  it('needs an audience of a token whose type says nothing, even with a key', async () => {
    const token = world.token({ aud: undefined, cnf: { jwk: other.publicJwk } }, { typ: 'JWT' })
    expect(await judge(token)).toBe('wrong_audience')
    expect(await judge(token, withIssuer({ allowUnbound: true }))).toBe('signature_missing')
  })

  it('takes neither algorithm nor key from the token', async () => {
    const secret = Buffer.from(JSON.stringify(world.key.publicJwk))
    for (const token of [
      new UnsecuredJWT(claims).encode(),
      new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(secret),
      forge(other.privateJwk, { jwk: other.publicJwk, jku: 'https://elsewhere.example/keys' }, claims),
    ]) {
      expect(await judge(token)).toBe('credential_invalid')
    }
  })
})

describe('issuers', () => {
  it("never lets one issuer's key vouch for another", async () => {
    const issuers = [...world.options.issuers, { issuer: 'https://other.example.com', keys: other.publicJwk }]
    const verifier = world.verifier({ issuers })
    expect(await judge(forge(other.privateJwk, {}, { ...claims, iss: issuers[1].issuer }), verifier)).toBe(
      'allowed',
    )
    expect(await judge(forge(other.privateJwk, {}, claims), verifier)).toBe('credential_invalid')
  })

  it('honours audience, allowUnbound and maxTrust', async () => {
    expect(await judge(world.token({ aud: 'urn:api' }), withIssuer({ audience: 'urn:api' }))).toBe('allowed')
    expect(await judge(world.token({ aud: undefined }), withIssuer({ allowUnbound: true }))).toBe('allowed')
    expect(await judge(world.token({ aud: 'urn:api' }), withIssuer({ allowUnbound: true }))).toBe(
      'wrong_audience',
    )
    expect(await judge(world.token(), withIssuer({ maxTrust: 'L1' }), { minTrust: 'L2' })).toBe(
      'trust_too_low',
    )
  })

  it.each(['EdDSA', 'Ed25519'])('reads the algorithm spelled %s', async (alg) => {
    const { privateJwk, publicJwk } = await generateKey('EdDSA')
    expect(await judge(forge(privateJwk, { alg, kid: 'any' }, claims), withIssuer({ keys: publicJwk }))).toBe(
      'allowed',
    )
  })

  it('takes RSA only on request, and only by the algorithm requested', async () => {
    const pem = {
      privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
      publicKeyEncoding: { type: 'spki', format: 'pem' },
    }
    const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048, ...pem })
    const sign = (alg) => forge(createPrivateKey(privateKey).export({ format: 'jwk' }), { alg }, claims)
    const verifier = withIssuer({ keys: publicKey, algorithms: ['PS256'] })
    expect([await judge(sign('PS256'), verifier), await judge(sign('RS256'), verifier)]).toEqual([
      'allowed',
      'credential_invalid',
    ])
    expect(() => withIssuer({ keys: publicKey })).toThrow("algorithms: ['RS256']")
  })

  const pem = createPublicKey({ key: world.key.publicJwk, format: 'jwk' }).export({
    type: 'spki',
    format: 'pem',
  })
  it.each([
    ['as it is', pem],
    ['with escapes', pem.replaceAll('\n', '\\n')],
    ['with spaces', pem.replaceAll('\n', ' ')],
    ['in quotes, with CRLF', `"${pem.replaceAll('\n', '\r\n')}"`],
    ['as JSON in quotes', `\uFEFF'${JSON.stringify(world.issuer.jwks())}'\n`],
  ])('reads a key from the environment %s', async (_, keys) => {
    expect(await judge(world.token(), withIssuer({ keys }))).toBe('allowed')
  })

  it("reads Authorization only for an issuer that asks, and leaves other parties' bearers alone", async () => {
    const call = async (token, verifier, rule) =>
      outcome(
        await verifier.verify(
          new Request(ORIGIN, { headers: { authorization: `bearer ${await token}` } }),
          rule,
        ),
      )
    const verifier = withIssuer({ authorizationHeader: true })
    expect(await call(world.token(), world.verifier())).toBe('credential_missing')
    expect(await call(world.token(), verifier)).toBe('allowed')
    expect(await call(world.token({ exp: 1 }), verifier, { optional: true })).toBe('credential_expired')
    expect(await call('a-session-of-a-person', verifier, { optional: true })).toBe('allowed')
  })

  it('judges the time again for a cached token', async () => {
    const { clock, token, verifier } = await createWorld()
    const [jwt, cached] = [await token(), verifier()]
    await cached.verify(bearing(jwt))
    const second = await cached.verify(bearing(jwt))
    expect((await cached.verify(bearing(jwt))).agent).toBe(second.agent)
    clock.advance(3605)
    expect(await judge(jwt, cached)).toBe('credential_expired')
  })

  it('asks mapClaims on every request, and only about verified claims', async () => {
    let mapped = { trustLevel: 'L3', scopes: ['mapped'] }
    const mapClaims = vi.fn(() => mapped)
    const verifier = withIssuer({ mapClaims })
    expect(await judge(forge(other.privateJwk, {}, claims), verifier)).toBe('credential_invalid')
    expect(mapClaims).not.toHaveBeenCalled()
    const token = await world.token({ scope: 'own', trust_score: 5 })
    expect((await verifier.verify(bearing(token))).agent).toMatchObject({
      trustLevel: 'L3',
      scopes: ['mapped'],
      score: 5,
    })
    mapped = { trustLevel: 'L0' }
    expect(await judge(token, verifier)).toBe('trust_too_low')
    mapped = { limit: { maxUses: 1 } }
    await expect(judge(token, verifier)).rejects.toThrow('Did you mean "limits"')
    mapClaims.mockImplementation(({ roles }) => ({ trustLevel: roles[0] }))
    expect(await judge(token, verifier)).toBe('credential_invalid')
  })
})
