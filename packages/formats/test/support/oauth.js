// An authorization server and a DPoP client, made with jose, for tests that override one field at a time.
import { createHash, randomUUID } from 'node:crypto'
import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT } from 'jose'
import { createVerifier, memoryStore } from 'trustlatch'
import { oauth } from 'trustlatch/formats/oauth'
import { createClock, ORIGIN } from '../../../../test/support/world.js'

export const LOGIN = 'https://login.example.com'
export const METADATA = '/.well-known/oauth-protected-resource'
export const CLIENTS = [{ id: 'billing-app', trustLevel: 'L3' }]

export const sha256 = (data) => createHash('sha256').update(data).digest('base64url')

export async function createKey(alg = 'ES256') {
  const { privateKey, publicKey } = await generateKeyPair(alg, { extractable: true })
  const jwk = await exportJWK(publicKey)
  const sign = (header, claims) => new SignJWT(claims).setProtectedHeader({ alg, ...header }).sign(privateKey)
  return { jwk, privateKey, sign, thumbprint: await calculateJwkThumbprint(jwk) }
}

/** A valid DPoP proof by `key` for `call`, but for the claims and header members given. */
export function prove(key, token, { method = 'GET', url = `${ORIGIN}/data`, now }, claims, header) {
  const defaults = {
    htm: method,
    htu: url,
    iat: Math.floor(now() / 1000),
    jti: randomUUID(),
    ath: sha256(token),
  }
  return key.sign({ typ: 'dpop+jwt', jwk: key.jwk, ...header }, { ...defaults, ...claims })
}

/**
 * An issuer behind an injected `fetch`, and a verifier that believes it. A test changes `keys` (what is published),
 * `answers` (what introspection says, by token) and `fault` (a `fetch` that answers instead). `fetches` has each call.
 */
export async function createLogin(options = {}, verifierOptions = {}) {
  const clock = createClock()
  const { now } = clock
  const key = await createKey()
  const logs = []
  const login = { clock, now, key, keys: [key.jwk], answers: new Map(), fault: undefined, fetches: [], logs }

  async function fetch(url, init) {
    login.fetches.push({ url, ...init })
    if (login.fault) return login.fault(url, init)
    if (url === `${LOGIN}/keys`) return Response.json({ keys: login.keys })
    if (url === `${LOGIN}/introspect`) {
      return Response.json(
        login.answers.get(new URLSearchParams(init.body).get('token')) ?? { active: false },
      )
    }
    if (url !== `${LOGIN}/.well-known/oauth-authorization-server`) return new Response(null, { status: 404 })
    return Response.json({
      issuer: LOGIN,
      jwks_uri: `${LOGIN}/keys`,
      introspection_endpoint: `${LOGIN}/introspect`,
    })
  }
  const log = (fields, message) => message === 'refused a request' || logs.push({ message, ...fields })

  login.options = {
    origin: ORIGIN,
    issuers: [],
    formats: [oauth({ issuer: LOGIN, clients: CLIENTS, ...options })],
    store: memoryStore({ now }),
    logger: { info: log, warn: log, error: log },
    now,
    fetch,
    ...verifierOptions,
  }
  login.verifier = createVerifier(login.options)
  login.claims = (claims) => ({
    iss: LOGIN,
    aud: ORIGIN,
    client_id: 'billing-app',
    sub: 'alice',
    scope: 'orders:read',
    exp: now() / 1000 + 3600,
    ...claims,
  })
  /** A valid access token, but for the claims and header members given. */
  login.token = (claims, header, signer = key) =>
    signer.sign({ typ: 'at+jwt', ...header }, login.claims(claims))
  /** An opaque token that the issuer calls active. */
  login.opaqueToken = (claims, token = randomUUID()) => {
    login.answers.set(token, login.claims({ active: true, token_type: 'Bearer', ...claims }))
    return token
  }
  login.send = (headers, rule, path = '/data') =>
    login.verifier.verify(new Request(ORIGIN + path, { headers }), rule)
  login.call = async (token, rule, path) => login.send({ authorization: `Bearer ${await token}` }, rule, path)
  return login
}
