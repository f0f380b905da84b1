import { createHash, createPrivateKey, createPublicKey, generateKeyPairSync, randomUUID } from 'node:crypto'
import { createServer } from 'node:http'
import { createVerifier as createPeerVerifier, createSigner, httpbis } from 'http-message-signatures'
import { calculateJwkThumbprint, createLocalJWKSet, jwtVerify } from 'jose'
import Provider from 'oidc-provider'
import { describe, expect, it } from 'vitest'
import { serveApp } from './support/apps.js'
import { expectRefusal, listen, send } from './support/http.js'
import { createWorld, ORIGIN } from './support/world.js'

describe.each([
  ['ES256', 'ecdsa-p256-sha256'],
  ['EdDSA', 'ed25519'],
])('the http-message-signatures package, with %s', (algorithm, alg) => {
  const target = '/data?a=b%20c&d'
  const body = '{"note":"héllo"}'

  it('signs requests that we admit, covering more than we ask', async () => {
    const world = await createWorld()
    const { token, key } = await world.agent({ algorithm })
    const app = await serveApp('Express 5', { guard: world.options })
    const headers = {
      'x-agent-trust': token,
      'content-type': 'application/json',
      'content-digest': `sha-512=:${createHash('sha512').update(body).digest('base64')}:`,
      'x-options': 'a=1, b=(2 3)',
    }
    const more = [
      '@target-uri',
      '@scheme',
      '@request-target',
      '"@query-param";name="a"',
      '"x-options";key="b"',
    ]
    const signed = await httpbis.signMessage(
      {
        key: createSigner(
          createPrivateKey({ key: key.privateJwk, format: 'jwk' }),
          alg,
          await calculateJwkThumbprint(key.publicJwk),
        ),
        fields: ['@method', '@authority', '@path', '@query', ...Object.keys(headers), ...more],
        params: ['keyid', 'alg', 'created', 'expires', 'nonce', 'tag'],
        paramValues: { created: new Date(world.clock.now()), nonce: randomUUID(), tag: 'agent-trust' },
      },
      { method: 'POST', url: ORIGIN + target, headers },
    )
    expect((await send(app.url, { method: 'POST', target, headers: signed.headers, body })).status).toBe(200)
  })

  it('verifies what we sign, and not once it is changed', async () => {
    const world = await createWorld()
    const agent = await world.agent({ algorithm })
    const signed = await agent.sign({ method: 'POST', url: ORIGIN + target, body })
    const [, input, signature] = /^input=(.*), sig=(.*)$/.exec(signed['agent-signature'])
    const headers = { ...signed, 'signature-input': `a=${input}`, signature: `a=${signature}` }
    const verify = createPeerVerifier(createPublicKey({ key: agent.key.publicJwk, format: 'jwk' }), alg)
    const check = (method) =>
      httpbis.verifyMessage(
        { keyLookup: async () => ({ verify }), notAfter: new Date(world.clock.now()) },
        { method, url: ORIGIN + target, headers },
      )
    expect([await check('POST'), await check('PUT')]).toEqual([true, false])
  })
})

it('issues tokens and status lists that jose verifies', async () => {
  const world = await createWorld()
  const verify = (token, typ) =>
    jwtVerify(token, createLocalJWKSet(world.issuer.jwks()), {
      typ,
      currentDate: new Date(world.clock.now()),
    })
  expect((await verify((await world.agent()).token, 'agent-trust+jwt')).payload.sub).toBe('bot')
  expect((await verify(await world.issuer.statusList([1]), 'statuslist+jwt')).payload.status_list.bits).toBe(
    1,
  )
})

it("admits a real OpenID provider's access tokens through discovery and mapClaims", async () => {
  const server = createServer()
  const issuer = await listen(server)
  const pem = {
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  }
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048, ...pem })
  const client = {
    client_secret: 'secret',
    grant_types: ['client_credentials'],
    redirect_uris: [],
    response_types: [],
  }
  const provider = new Provider(issuer, {
    clients: ['writer', 'reader'].map((client_id) => ({ client_id, ...client })),
    jwks: { keys: [createPrivateKey(privateKey).export({ format: 'jwk' })] },
    ttl: { ClientCredentials: 600 },
    extraTokenClaims: (_, token) => ({ roles: [token.clientId] }),
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      resourceIndicators: {
        enabled: true,
        getResourceServerInfo: (_, audience) => ({ scope: 'data:read', audience, accessTokenFormat: 'jwt' }),
      },
    },
  })
  server.on('request', provider.callback())

  const mapClaims = ({ roles }) => ({ trustLevel: roles.includes('writer') ? 'L3' : 'L1' })
  const issuers = [
    { issuer, discovery: true, algorithms: ['RS256'], authorizationHeader: true, maxTrust: 'L2', mapClaims },
  ]
  const app = await serveApp('Express 5', {
    guard: { origin: ORIGIN, issuers, minTrust: 'L2', scopes: ['data:read'] },
  })
  async function call(id, resource = ORIGIN) {
    const response = await fetch(`${issuer}/token`, {
      method: 'POST',
      headers: { authorization: `Basic ${btoa(`${id}:secret`)}` },
      body: new URLSearchParams({ grant_type: 'client_credentials', scope: 'data:read', resource }),
    })
    return send(app.url, {
      target: '/data',
      headers: { authorization: `Bearer ${(await response.json()).access_token}` },
    })
  }

  expect((await call('writer')).status).toBe(200)
  expect(app.calls[0].agent).toMatchObject({ id: 'writer', issuer, trustLevel: 'L2', proof: 'bearer' })
  await expectRefusal(app, call('reader'), 403, 'trust_too_low')
  await expectRefusal(app, call('writer', 'https://other.example.com'), 401, 'wrong_audience')
})
