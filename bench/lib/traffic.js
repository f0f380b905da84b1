// Issuers, agents, and the kinds of request that the contenders are sent.
import { createHash, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { calculateJwkThumbprint, exportJWK, generateKeyPair, importJWK, SignJWT } from 'jose'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { ORIGIN } from './load.js'

const URL_CALLED = `${ORIGIN}/data`
export const POST = {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ note: 'x'.repeat(1013) }),
}

/** The same size of body, with an amount in it. */
export const CHARGE = { ...POST, body: JSON.stringify({ amount: '0.01', note: 'x'.repeat(997) }) }

const BATCH = 1000

/** The results of `make` for each index. They are made in batches, which bounds the work that waits at once. */
export async function times(count, make) {
  const made = []
  for (let first = 0; first < count; first += BATCH) {
    const length = Math.min(BATCH, count - first)
    made.push(...(await Promise.all(Array.from({ length }, (_, index) => make(first + index)))))
  }
  return made
}

/** Changes one character in the signature that ends `text`. */
export const spoil = (text) => `${text.slice(0, -20)}${text.at(-20) === 'A' ? 'B' : 'A'}${text.slice(-19)}`

/** Serves the keys of `count` issuers, and makes traffic under them. Each kind is a function from an index to a request. */
export async function createTraffic(count) {
  const loginKey = await generateKeyPair('RS256')
  const loginKeys = { keys: [{ ...(await exportJWK(loginKey.publicKey)), kid: 'login' }] }
  const server = createServer((req, res) => {
    const name = req.url.split('/')[1]
    res.end(JSON.stringify(name === 'login' ? loginKeys : issuers[name].issuer.jwks()))
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  const issuers = await times(count, async (index) => {
    const url = `http://127.0.0.1:${server.address().port}/${index}`
    const key = await generateKey()
    return { url, key, issuer: await createIssuer({ issuer: url, keys: [key.privateJwk] }) }
  })
  const [first] = issuers
  const grant = (index) => ({
    subject: `agent-${index}`,
    trustLevel: 'L2',
    scopes: ['data:read', 'data:write'],
    audience: ORIGIN,
  })
  const signer = await importJWK(first.key.privateJwk, 'ES256')
  /** A token that we and the peers all accept: hono/jwt takes no other `typ`. */
  const bearerToken = (index, more) =>
    new SignJWT({
      iss: first.url,
      sub: `agent-${index}`,
      aud: ORIGIN,
      trust_level: 'L2',
      scope: 'data:read data:write',
      jti: randomUUID(),
      ...more,
    })
      .setProtectedHeader({ alg: 'ES256', typ: 'JWT', kid: first.issuer.jwks().keys[0].kid })
      .setIssuedAt()
      .setExpirationTime('1h')
      .sign(signer)
  const login = `http://127.0.0.1:${server.address().port}/login`
  /** An OAuth access token, by which one client acts for each of many people. */
  const accessToken = (index, more) =>
    new SignJWT({
      iss: login,
      sub: `person-${index}`,
      client_id: 'host',
      aud: ORIGIN,
      scope: 'data:read data:write',
      jti: randomUUID(),
      ...more,
    })
      .setProtectedHeader({ alg: 'RS256', typ: 'at+jwt', kid: 'login' })
      .setIssuedAt()
      .setExpirationTime('1h')
      .sign(loginKey.privateKey)
  const cycle = (items, make) => (index) => make(items[index % items.length])
  const signing = (agents, { path = '/data', ...init } = {}) =>
    cycle(agents, async (agent) => ({
      ...init,
      path,
      headers: await agent.sign({ ...init, url: ORIGIN + path }),
    }))

  async function enrol(index, issuerCount, more) {
    const { privateJwk, publicJwk } = await generateKey()
    const trustToken = await issuers[index % issuerCount].issuer.issue({
      ...grant(index),
      publicJwk,
      ...more,
    })
    return new AgentIdentity({ trustToken, privateJwk })
  }

  async function delegate(parent, more) {
    const { privateJwk, publicJwk } = await generateKey()
    return new AgentIdentity({
      trustToken: await parent.delegate({ subject: 'helper', publicJwk, ...more }),
      privateJwk,
    })
  }

  return {
    issuers: issuers.map(({ url }) => url),
    jwk: first.key.publicJwk,
    bearerToken,
    login,
    accessToken,
    bearerTokens: async (agents, makeToken = bearerToken) =>
      cycle(await times(agents, makeToken), (token) => token),
    signed: async (agents, init, issuerCount = 1) =>
      signing(await times(agents, (index) => enrol(index, issuerCount)), init),

    /** Three links, each with a rate, and the last with a number of uses and hours too. */
    async chained(agents) {
      const rate = { max: 1e9, perSeconds: 60 }
      const limits = { rate, maxUses: 1e9, hours: { from: '00:00', to: '24:00' } }
      const make = async (index) => {
        const root = await enrol(index, 1, { maxDepth: 2, limits: { rate } })
        return delegate(await delegate(root, { maxDepth: 1, limits: { rate } }), { limits })
      }
      return signing(await times(agents, make))
    },

    /** RFC 9449: an access token bound to a key, and a proof per request. */
    async dpop(agents, init = {}, makeToken = bearerToken) {
      const holders = await times(agents, async (index) => {
        const { privateJwk, publicJwk: jwk } = await generateKey()
        const token = await makeToken(index, { cnf: { jkt: await calculateJwkThumbprint(jwk) } })
        return { token, jwk, key: await importJWK(privateJwk, 'ES256') }
      })
      return cycle(holders, async ({ token, jwk, key }) => {
        const claims = {
          jti: randomUUID(),
          htm: init.method ?? 'GET',
          htu: URL_CALLED,
          ath: createHash('sha256').update(token).digest('base64url'),
        }
        const dpop = await new SignJWT(claims)
          .setProtectedHeader({ alg: 'ES256', typ: 'dpop+jwt', jwk })
          .setIssuedAt()
          .sign(key)
        return { ...init, headers: { ...init.headers, authorization: `DPoP ${token}`, dpop } }
      })
    },
  }
}
