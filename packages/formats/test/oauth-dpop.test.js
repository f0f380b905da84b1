import fc from 'fast-check'
import { exportJWK } from 'jose'
import { createVerifier } from 'trustlatch'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { ORIGIN, outcome } from '../../../test/support/world.js'
import { createKey, createLogin, prove, sha256 } from './support/oauth.js'

const NONCES = { dpopNonceSecret: 'a'.repeat(32) }

async function createHolder(options, alg) {
  const login = await createLogin(options)
  const key = await createKey(alg)
  const token = await login.token({ cnf: { jkt: key.thumbprint } })
  const proof = (claims, header) => prove(key, token, login, claims, header)
  const headers = async (dpop) => ({ authorization: `DPoP ${token}`, dpop: await dpop })
  const call = async (dpop, path) => login.send(await headers(dpop), {}, path)
  return { login, key, token, proof, headers, call }
}

describe('a DPoP proof', () => {
  it.each(['ES256', 'ES512', 'RS256', 'PS384', 'EdDSA', 'Ed25519'])(
    'by %s shows possession of the key',
    async (alg) => {
      const { key, call, proof } = await createHolder({}, alg)
      expect((await call(proof())).agent).toMatchObject({ proof: 'possession', keyId: key.thumbprint })
    },
  )

  it.each([
    ['another method', { htm: 'POST' }, {}, 'signature_invalid'],
    ['another path', { htu: `${ORIGIN}/other` }, {}, 'signature_invalid'],
    ['another host', { htu: 'https://other.example.com/data' }, {}, 'signature_invalid'],
    ['plain http', { htu: 'http://api.example.com/data' }, {}, 'signature_invalid'],
    ["another token's hash", { ath: sha256('other') }, {}, 'signature_invalid'],
    ['no hash', { ath: undefined }, {}, 'signature_invalid'],
    ['no id', { jti: undefined }, {}, 'signature_invalid'],
    ['no time', { iat: undefined }, {}, 'signature_invalid'],
    ['an old time', { iat: 1 }, {}, 'signature_expired'],
    ['a future time', { iat: 4e9 }, {}, 'signature_expired'],
    ['another type', {}, { typ: 'JWT' }, 'signature_invalid'],
    ['no key', {}, { jwk: undefined }, 'signature_invalid'],
  ])('with %s is refused, also once its key is known', async (_, claims, header, code) => {
    const { login, proof, headers } = await createHolder()
    const app = await serveApp('Express 5', { guard: login.options })
    const call = async (dpop) => send(app.url, { target: '/data', headers: await headers(dpop) })
    await expectRefusal(app, call(proof(claims, header)), 401, code)
    expect((await call(proof())).status).toBe(200)
    const response = await call(proof(claims, header))
    expect(response.headers.get('www-authenticate')).toMatch(
      /^Bearer resource\S+ DPoP error="invalid_dpop_proof", algs="/,
    )
    await expectRefusal(app, response, 401, code)
  })

  it('is refused twice in one request, with a private key, or signed by another key than it shows', async () => {
    const { login, key, token, proof, call } = await createHolder()
    expect(outcome(await call(proof()))).toBe('allowed')
    for (const dpop of [
      `${await proof()}, ${await proof()}`,
      proof({}, { jwk: await exportJWK(key.privateKey) }),
      prove(await createKey(), token, login, {}, { jwk: key.jwk }),
    ]) {
      expect(outcome(await call(dpop))).toBe('signature_invalid')
    }
  })

  it('may spell the URL in another way, and does not cover the query', async () => {
    const { call, proof } = await createHolder()
    expect(outcome(await call(proof({ htu: 'HTTPS://API.example.com:443/d%61ta' }), '/data?page=2'))).toBe(
      'allowed',
    )
    expect(outcome(await call(proof({ htu: `${ORIGIN}/a%2fb` }), '/a%2Fb'))).toBe('allowed')
    expect(outcome(await call(proof({ htu: `${ORIGIN}/a%2fb` }), '/a/b'))).toBe('signature_invalid')
  })

  it('works once among simultaneous requests to replicas, and never again for as long as it is fresh', async () => {
    const { login, proof, headers, call } = await createHolder()
    const replicas = [login.verifier, createVerifier(login.options)]
    const claims = { jti: 'once', iat: login.now() / 1000 + 60 }
    const init = { headers: await headers(proof(claims)) }
    const verdicts = await Promise.all(
      [0, 1, 0, 1].map((index) => replicas[index].verify(new Request(`${ORIGIN}/data`, init))),
    )
    expect(verdicts.map(outcome).sort()).toEqual(['allowed', 'replayed', 'replayed', 'replayed'])
    login.clock.advance(125)
    expect(outcome(await call(proof(claims)))).toBe('replayed')
    login.clock.advance(1)
    expect(outcome(await call(proof(claims)))).toBe('signature_expired')
  })

  it("is not judged again by a handler's later verify, but the token's expiry is", async () => {
    const { login, call, proof } = await createHolder()
    const verdict = await call(proof())
    login.clock.advance(600)
    expect(outcome(await verdict.verify({}))).toBe('allowed')
    login.clock.advance(3600)
    expect(outcome(await verdict.verify({}))).toBe('credential_expired')
  })

  it('gets a 401 and logs no error, however it is damaged', async () => {
    const { login, call, proof } = await createHolder()
    const valid = await proof()
    // The last character of a part has spare bits, so a change there may leave the bytes as they were.
    const damage = fc.tuple(fc.nat(valid.length - 2), fc.stringMatching(/^[!-~]{0,3}$/))
    await fc.assert(
      fc.asyncProperty(damage, async ([at, text]) => {
        const damaged = valid.slice(0, at) + text + valid.slice(at + 1)
        fc.pre(damaged !== valid)
        expect((await call(damaged)).status).toBe(401)
      }),
    )
    expect(login.logs).toEqual([])
  })
})

describe('the scheme', () => {
  it('Bearer never admits a bound token, even with a good proof', async () => {
    const { login, token, proof } = await createHolder()
    const verdict = await login.send({ authorization: `Bearer ${token}`, dpop: await proof() })
    expect(verdict.code).toBe('credential_invalid')
    expect(verdict.headers['www-authenticate']).toMatch(/^Bearer error="invalid_token"/)
  })

  it('DPoP does not make an unbound token a proved one', async () => {
    const { login, key } = await createHolder()
    const token = await login.token()
    const verdict = await login.send({ authorization: `DPoP ${token}`, dpop: await prove(key, token, login) })
    expect(verdict.headers['www-authenticate']).toContain('DPoP error="invalid_token"')
  })

  it("Bearer is refused altogether under dpop: 'required'", async () => {
    const { login, call, proof } = await createHolder({ dpop: 'required' })
    expect(outcome(await login.call(login.token()))).toBe('credential_invalid')
    expect(outcome(await call(proof()))).toBe('allowed')
  })

  it('DPoP does not excuse a token that is also bound to a certificate', async () => {
    const { login, key } = await createHolder()
    const token = await login.token({ cnf: { jkt: key.thumbprint, 'x5t#S256': sha256('certificate') } })
    const headers = { authorization: `DPoP ${token}`, dpop: await prove(key, token, login) }
    expect(outcome(await login.send(headers))).toBe('signature_missing')
  })
})

describe('a server nonce', () => {
  it('is asked for in a challenge of its own, and then holds for two minutes or more', async () => {
    const { login, call, proof } = await createHolder(NONCES)
    const { status, headers } = await call(proof())
    expect([status, headers['www-authenticate']]).toEqual([401, 'DPoP error="use_dpop_nonce"'])
    const nonce = headers['dpop-nonce']
    login.clock.advance(120)
    expect(outcome(await call(proof({ nonce })))).toBe('allowed')
    login.clock.advance(60)
    const stale = await call(proof({ nonce }))
    expect(stale.code).toBe('signature_expired')
    expect(outcome(await call(proof({ nonce: stale.headers['dpop-nonce'] })))).toBe('allowed')
  })

  it('holds on a replica with the same secret, and on no other', async () => {
    const [first, replica, stranger] = await Promise.all(
      [NONCES, NONCES, { dpopNonceSecret: 'b'.repeat(32) }].map((options) => createHolder(options)),
    )
    const nonce = (await first.call(first.proof())).headers['dpop-nonce']
    expect(outcome(await replica.call(replica.proof({ nonce })))).toBe('allowed')
    expect(outcome(await stranger.call(stranger.proof({ nonce })))).toBe('signature_expired')
  })
})
