// oauth4webapi against a real provider, and certificate-bound tokens over a real TLS handshake.
import { KeyObject, X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { createServer, request } from 'node:https'
import * as oauth4webapi from 'oauth4webapi'
import { memoryStore } from 'trustlatch'
import { oauth } from 'trustlatch/formats/oauth'
import { describe, expect, it } from 'vitest'
import { certify } from '../../packages/formats/test/support/certificates.js'
import { serveApp } from '../support/apps.js'
import { expectRefusal, listen } from '../support/http.js'
import { INTROSPECTION, OVER_HTTP, serveProvider } from './support.js'

const FRAMEWORKS = ['Express 5', 'Hono', 'Fastify']
const TOKEN_FORMATS = ['jwt', 'opaque']

async function serve(framework, configuration, options) {
  const provider = await serveProvider(configuration)
  const format = oauth({
    issuer: provider.issuer,
    otherClients: 'L2',
    introspection: INTROSPECTION,
    ...options,
  })
  const app = await serveApp(framework, {
    guard: { origin: 'loopback', formats: [format], scopes: ['read'], store: memoryStore() },
  })
  const call = (token) => fetch(`${app.url}/data`, { headers: { authorization: `Bearer ${token}` } })
  return { app, provider, call, parameters: { resource: app.url, scope: 'read' } }
}

describe.each(FRAMEWORKS)('oauth4webapi on %s', (framework) => {
  it.each([
    ['ES256', 'jwt'],
    ['Ed25519', 'opaque'],
  ])('proves an %s key for a %s token, through a nonce challenge', async (algorithm, accessTokenFormat) => {
    const { app, provider, call, parameters } = await serve(
      framework,
      { accessTokenFormat },
      { dpopNonceSecret: 'n'.repeat(32) },
    )
    const DPoP = oauth4webapi.DPoP({ client_id: 'bot' }, await oauth4webapi.generateKeyPair(algorithm))
    const token = await provider.token('bot', parameters, { DPoP })
    let sent
    const options = {
      ...OVER_HTTP,
      DPoP,
      [oauth4webapi.customFetch](...args) {
        sent = args
        return fetch(...args)
      },
    }
    const url = new URL('/data?page=2', app.url)
    const post = () => oauth4webapi.protectedResourceRequest(token, 'POST', url, undefined, '{}', options)

    await expect(post()).rejects.toSatisfy(oauth4webapi.isDPoPNonceError)
    expect((await post()).status).toBe(200)
    expect(app.calls).toMatchObject([
      { agent: { id: 'bot', proof: 'possession', keyId: await DPoP.calculateThumbprint() } },
    ])
    await expectRefusal(app, fetch(...sent), 401, 'replayed')
    await expectRefusal(app, call(token), 401, 'credential_invalid')
  })

  it('reads the challenge of a 403, and the metadata that it links to', async () => {
    const { app, provider, parameters } = await serve(framework, {}, { scopes: ['read'] })
    const token = await provider.token('bot', { ...parameters, scope: 'write' })
    const error = await oauth4webapi
      .protectedResourceRequest(token, 'GET', new URL('/data', app.url), undefined, undefined, OVER_HTTP)
      .catch((thrown) => thrown)
    const [{ scheme, parameters: challenge }] = error.cause
    expect([scheme, challenge.error, challenge.scope]).toEqual(['bearer', 'insufficient_scope', 'read write'])
    const response = await fetch(challenge.resource_metadata)
    expect(await oauth4webapi.processResourceDiscoveryResponse(new URL(app.url), response)).toMatchObject({
      authorization_servers: [provider.issuer],
      scopes_supported: ['read'],
    })
    expect(app.calls).toEqual([])
  })
})

describe("a real provider's opaque token", () => {
  const opaque = { accessTokenFormat: 'opaque' }

  it('stops working once it is revoked', async () => {
    const { app, provider, call, parameters } = await serve('Hono', opaque, {
      introspection: { ...INTROSPECTION, maxAge: 0 },
    })
    const token = await provider.token('bot', parameters)
    expect((await call(token)).status).toBe(200)
    await provider.revoke('bot', token)
    await expectRefusal(app, call(token), 401, 'revoked')
  })

  it('is refused if it is for another API or for none, although it is active', async () => {
    const { app, provider, call } = await serve('Hono', opaque)
    for (const parameters of [{ resource: 'https://other.example.com', scope: 'read' }, {}]) {
      await expectRefusal(app, call(await provider.token('bot', parameters)), 401, 'wrong_audience')
    }
  })

  it("gets a 503 if the API's own secret is wrong", async () => {
    const { app, provider, call, parameters } = await serve('Hono', opaque, {
      introspection: { ...INTROSPECTION, clientSecret: 'wrong' },
    })
    await expectRefusal(app, call(await provider.token('bot', parameters)), 503, 'status_unavailable')
  })
})

it.each([
  ['jwt', 'keys_unavailable'],
  ['opaque', 'status_unavailable'],
])('a %s token gets a 503 with no challenge while the provider is down', async (accessTokenFormat, code) => {
  const { app, provider, call, parameters } = await serve('Express 5', { accessTokenFormat })
  const token = await provider.token('bot', parameters)
  provider.server.removeAllListeners('request').on('request', ({ socket }) => socket.destroy())
  const response = await call(token)
  expect(response.headers.get('www-authenticate')).toBeNull()
  await expectRefusal(app, response, 503, code)
})

describe.each(FRAMEWORKS)('a certificate-bound token on %s', (framework) => {
  async function createTlsIdentity(subject) {
    const { pem, keys } = await certify({ subject })
    return { cert: pem, key: KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }) }
  }

  it.each(TOKEN_FORMATS)(
    'in the form %s works only over a handshake with that certificate',
    async (accessTokenFormat) => {
      const [own, bot, thief] = await Promise.all(['CN=localhost', 'CN=bot', 'CN=bot'].map(createTlsIdentity))
      // The provider is handed the certificate, as one behind a TLS proxy is. The API gets it from the handshake.
      const mTLS = {
        enabled: true,
        certificateBoundAccessTokens: true,
        getCertificate: () => new X509Certificate(bot.cert),
      }
      const { app, provider, call, parameters } = await serve(
        framework,
        { accessTokenFormat, features: { mTLS } },
        {
          audience: 'https://api.example.com',
        },
      )
      const token = await provider.token('tls', { ...parameters, resource: 'https://api.example.com' })
      const server = createServer({ ...own, requestCert: true, rejectUnauthorized: false }, (...args) =>
        app.server.emit('request', ...args),
      )
      const url = `${(await listen(server)).replace('http', 'https')}/data`
      async function callOverTls(identity) {
        const headers = { authorization: `Bearer ${token}` }
        const options = { ca: own.cert, checkServerIdentity() {}, ...identity, headers, agent: false }
        const [response] = await once(request(url, options).end(), 'response')
        const body = Buffer.concat(await response.toArray())
        return new Response(body, { status: response.statusCode, headers: response.headers })
      }

      expect((await callOverTls(bot)).status).toBe(200)
      expect(app.calls).toMatchObject([{ agent: { id: 'tls', proof: 'possession' } }])
      const stolen = await callOverTls(thief)
      expect(stolen.headers.get('www-authenticate')).toMatch(/^Bearer error="invalid_token"/)
      await expectRefusal(app, stolen, 401, 'signature_invalid')
      await expectRefusal(app, callOverTls({}), 401, 'signature_missing')
      await expectRefusal(app, call(token), 401, 'signature_missing')
    },
  )
})
