// Key sets and tokens as real providers publish them, and what an operator is told when a set-up cannot work.
import { generateKeyPairSync } from 'node:crypto'
import { exportJWK, generateKeyPair } from 'jose'
import { describe, expect, it } from 'vitest'
import { bearing, createWorld, forge, ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'

const world = await createWorld()
const { publicJwk } = world.key
const KEYS_URL = `${ISSUER}/jwks`
const claims = { iss: ISSUER, sub: 'bot', aud: ORIGIN, exp: world.clock.now() / 1000 + 60, trust_level: 'L1' }

async function keyPair(algorithm) {
  const { privateKey, publicKey } = await generateKeyPair(algorithm, { extractable: true })
  return { privateJwk: await exportJWK(privateKey), publicJwk: await exportJWK(publicKey) }
}
const rsa = await keyPair('RS256')

/** A verifier whose `fetch` answers from `documents`. Each is JSON, or a function that gives a response. */
function setUp(entry, documents = {}) {
  const [logged, fetched] = [[], []]
  const log = (fields, message) =>
    message === 'refused a request' || logged.push(`${message} ${JSON.stringify(fields)}`)
  const verifier = world.verifier({
    issuers: [{ issuer: ISSUER, ...entry }],
    logger: { info() {}, warn: log, error: log },
    async fetch(url) {
      fetched.push(url)
      const found = documents[url] ?? (() => new Response(null, { status: 404 }))
      return typeof found === 'function' ? found() : Response.json(found)
    },
  })
  const call = async (token = world.token(), rule) =>
    outcome(await verifier.verify(bearing(await token), rule))
  return { call, logged, fetched }
}
const publishing = (document, entry) => setUp({ keysUrl: KEYS_URL, ...entry }, { [KEYS_URL]: document })

describe('a key set', () => {
  const padded = (text) => Buffer.from(text, 'base64url').toString('base64')

  it.each([
    ['is one bare key', publicJwk],
    ['is a bare list', [publicJwk]],
    ['has one key in place of the list', { keys: publicJwk }],
    ['is inside client metadata', { jwks: { keys: [publicJwk] } }],
    ['is a SPIFFE bundle', { keys: [{ ...publicJwk, use: 'jwt-svid' }] }],
    ['has empty members', { keys: [{ ...publicJwk, alg: null, use: '', key_ops: [], kid: null, d: null }] }],
    ['has a number as a kid', { keys: [{ ...publicJwk, kid: 1 }] }],
    ['says "sign" of a public key', { keys: [{ ...publicJwk, key_ops: ['sign'] }] }],
    ['uses padded base64', { keys: [{ ...publicJwk, x: padded(publicJwk.x), y: padded(publicJwk.y) }] }],
  ])('that %s is read, fetched or configured', async (_, document) => {
    expect(await publishing(document).call()).toBe('allowed')
    expect(await setUp({ keys: document }).call()).toBe('allowed')
    expect(await setUp({ keys: JSON.stringify(document) }).call()).toBe('allowed')
  })

  it('may have integers with a zero for the sign, or without their leading zeros', async () => {
    const signed = (text) =>
      Buffer.concat([Buffer.of(0), Buffer.from(text, 'base64url')]).toString('base64url')
    expect(await publishing({ ...publicJwk, x: signed(publicJwk.x) }).call()).toBe('allowed')

    // The first of P-521's 66 bytes is zero in every second key.
    let key
    do key = await keyPair('ES512')
    while (Buffer.from(key.publicJwk.x, 'base64url')[0] !== 0)
    const x = Buffer.from(key.publicJwk.x, 'base64url').subarray(1).toString('base64url')
    const { call } = publishing({ ...key.publicJwk, x }, { algorithms: ['ES512'] })
    expect(await call(forge(key.privateJwk, { alg: 'ES512' }, claims))).toBe('allowed')
  })

  const weak = generateKeyPairSync('rsa', { modulusLength: 1024, publicKeyEncoding: { format: 'jwk' } })
  it.each([
    ['for X.509', { ...publicJwk, use: 'x509-svid' }, /none is a public key for signatures/],
    ['for encryption', { ...publicJwk, key_ops: ['encrypt'] }, /none is a public key for signatures/],
    ['published with its secret', world.key.privateJwk, /none is a public key for signatures/],
    ['too short', weak.publicKey, /RSA of 2048/],
    ['for another algorithm', { ...rsa.publicJwk, alg: 'RS256' }, /for RS256, and the accepted .* ES256/],
  ])('whose only key is %s verifies nothing, and is logged once', async (_, key, cause) => {
    const { call, logged } = publishing({ keys: [key] })
    expect([await call(), await call()]).toEqual(['credential_invalid', 'credential_invalid'])
    expect(logged).toEqual([expect.stringMatching(cause)])
    expect(logged[0]).not.toContain(world.key.privateJwk.d)
  })
})

describe('an algorithm beyond the default', () => {
  it.each(['RS256', 'RS384', 'RS512', 'PS256', 'PS384', 'PS512', 'ES384', 'ES512'])(
    '%s is accepted only where the issuer lists it',
    async (alg) => {
      const key = alg.startsWith('ES') ? await keyPair(alg) : rsa
      const token = await forge(key.privateJwk, { alg }, claims)
      expect(await publishing(key.publicJwk, { algorithms: [alg] }).call(token)).toBe('allowed')
      expect(await setUp({ keys: key.publicJwk, algorithms: [alg] }).call(token)).toBe('allowed')

      const { call, logged } = publishing(key.publicJwk)
      expect([await call(token), await call(token)]).toEqual(['credential_invalid', 'credential_invalid'])
      expect(logged).toEqual([expect.stringContaining(`If the issuer signs with ${alg}`)])
    },
  )

  it('is refused with a key that names another', async () => {
    const { call } = publishing({ ...rsa.publicJwk, alg: 'RS256' }, { algorithms: ['RS256', 'RS512'] })
    expect(await call(forge(rsa.privateJwk, { alg: 'RS512' }, claims))).toBe('credential_invalid')
  })

  it("is never accepted for the agent's own key", async () => {
    const cnf = { jwk: (await keyPair('ES384')).publicJwk }
    const { call } = setUp({ keys: publicJwk, algorithms: ['ES256', 'ES384'] })
    expect(await call(world.token({ cnf }))).toBe('credential_invalid')
  })
})

describe('discovery', () => {
  const issuer = `${ISSUER}/tenant`
  const metadata = { issuer, jwks_uri: KEYS_URL }
  const discovering = (documents) =>
    setUp({ issuer, discovery: true }, { [KEYS_URL]: publicJwk, ...documents })

  it.each([
    '/tenant/.well-known/openid-configuration',
    '/.well-known/oauth-authorization-server/tenant',
    '/.well-known/openid-configuration/tenant',
    '/tenant/.well-known/oauth-authorization-server',
  ])('finds the metadata at %s', async (path) => {
    expect(await discovering({ [ISSUER + path]: metadata }).call(world.token({ iss: issuer }))).toBe(
      'allowed',
    )
  })

  it('passes over a web page, and stops at an outage', async () => {
    const answering = (response) =>
      discovering({
        [`${issuer}/.well-known/openid-configuration`]: () => response,
        [`${ISSUER}/.well-known/oauth-authorization-server/tenant`]: metadata,
      })
    expect(await answering(new Response('<html>')).call(world.token({ iss: issuer }))).toBe('allowed')
    const { call, fetched } = answering(new Response(null, { status: 502 }))
    expect([await call(world.token({ iss: issuer })), fetched.length]).toEqual(['keys_unavailable', 1])
  })
})

describe("the scopes of a provider's token", () => {
  const { call } = setUp({ keys: publicJwk })
  const writing = { scopes: ['write'] }

  it.each([
    [{ scope: ['read', 'write'] }, 'allowed'],
    [{ scp: ['write'] }, 'allowed'],
    [{ scp: 'read write' }, 'allowed'],
    [{ scopes: 'read write' }, 'allowed'],
    [{ scope: ['read'] }, 'scope_missing'],
    [{ scope: null }, 'scope_missing'],
    [{ scope: 'read', scp: 'write' }, 'scope_missing'],
    [{ scope: ['read write'] }, 'credential_invalid'],
    [{ scope: [1] }, 'credential_invalid'],
  ])('as %j give %s', async (given, expected) => {
    for (const typ of ['at+jwt', 'JWT', 'JOSE']) {
      expect(await call(world.token(given, { typ }), writing)).toBe(expected)
    }
  })

  it('give way to those of mapClaims', async () => {
    const mapped = setUp({ keys: publicJwk, mapClaims: () => ({ scopes: ['read'] }) })
    expect(await mapped.call(world.token({ scp: 'write' }, { typ: 'JWT' }), writing)).toBe('scope_missing')
  })
})

const DISCOVERY = `${ISSUER}/.well-known/openid-configuration`
const moved = () => new Response(null, { status: 301, headers: { location: '/new' } })

it.each([
  ['a provider without discovery', {}, {}, {}, /404.*set discovery: true/],
  ['a redirect', { keysUrl: KEYS_URL }, { [KEYS_URL]: moved }, {}, /Redirects are not followed/],
  [
    'metadata as keysUrl',
    { keysUrl: DISCOVERY },
    { [DISCOVERY]: { jwks_uri: KEYS_URL } },
    {},
    /its jwks_uri/,
  ],
  ['no metadata', { discovery: true }, {}, {}, /no OpenID or RFC 8414 metadata.*404/],
  ['metadata of another name', { discovery: true }, { [DISCOVERY]: { issuer: `${ISSUER}/` } }, {}, /\.com\//],
  ['a final slash in iss', { keys: publicJwk }, {}, { iss: `${ISSUER}/` }, /by a final slash/],
  ['tokens with no level', { keys: publicJwk }, {}, { trust_level: undefined }, /level in "mapClaims"/],
])('logs the cause once for %s', async (_, entry, documents, changes, cause) => {
  const { call, logged } = setUp(entry, documents)
  for (let round = 0; round < 3; round++) expect(await call(world.token(changes))).not.toBe('allowed')
  expect(logged).toEqual([expect.stringMatching(cause)])
})
