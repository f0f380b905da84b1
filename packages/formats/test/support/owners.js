// What the tests of owners' delegations share: parties with keys, and an API to call.
import { createHash, createPrivateKey, createPublicKey, generateKeyPairSync, sign } from 'node:crypto'
import { createVerifier, memoryStore } from 'trustlatch'
import { AgentIdentity } from 'trustlatch/agent'
import { createClock, ORIGIN, outcome } from '../../../../test/support/world.js'

/** Where `createClock` starts, in seconds: 10:00 UTC on a Wednesday. */
export const START = Date.UTC(2027, 0, 6, 10) / 1000
export const iso = (seconds) => new Date(seconds * 1000).toISOString()
export const encode = (json) =>
  Buffer.from(typeof json === 'string' ? json : JSON.stringify(json)).toString('base64url')
export const sha256 = (data, encoding) => createHash('sha256').update(data).digest(encoding)

/** Someone with a key: a new one for `alg`, or `privateJwk`. */
export function party(id, alg = 'EdDSA', privateJwk = undefined) {
  const options = { namedCurve: 'P-256', privateKeyEncoding: { format: 'pem', type: 'pkcs8' } }
  const privateKey = createPrivateKey(
    privateJwk
      ? { key: privateJwk, format: 'jwk' }
      : generateKeyPairSync(alg === 'EdDSA' ? 'ed25519' : 'ec', options).privateKey,
  )
  const signText = (text) =>
    sign(alg === 'EdDSA' ? null : 'sha256', Buffer.from(text), { key: privateKey, dsaEncoding: 'ieee-p1363' })
  return {
    id,
    privateJwk: privateKey.export({ format: 'jwk' }),
    publicJwk: createPublicKey(privateKey).export({ format: 'jwk' }),
    sign: signText,
    jws(header, claims) {
      const input = `${encode({ alg, ...header })}.${encode(claims)}`
      return `${input}.${signText(input).toString('base64url')}`
    },
  }
}

export function partyFromHex(id, publicHex, privateHex) {
  const [x, d] = [publicHex, privateHex].map((hex) => Buffer.from(hex, 'hex').toString('base64url'))
  return party(id, 'EdDSA', { kty: 'OKP', crv: 'Ed25519', x, d })
}

export const rootOf = ({ id, publicJwk }, trustLevel = 'L2') => ({ id, key: publicJwk, trustLevel })
export const keysOf = (parties) => (id) => parties.find((known) => known.id === id)?.publicJwk
export const spending = (value, currency = 'USD') => ({ amount: () => ({ value, currency }) })

/** A verifier of one format. Its `fetch` answers from `documents`, by URL, and reaches nothing. */
export function createApi(
  format,
  { at, origin = ORIGIN, documents = {}, clock = createClock(at), ...options } = {},
) {
  const { now } = clock
  const fetched = []
  const logged = []
  const log = (...line) => logged.push(line)
  const verifier = createVerifier({
    formats: [format],
    origin,
    now,
    store: memoryStore({ now }),
    clockTolerance: 0,
    logger: { info: log, warn: log, error: log },
    async fetch(url) {
      fetched.push(url)
      const found = documents[url]
      if (found === undefined) return new Response(null, { status: 404 })
      return typeof found === 'string' ? new Response(found) : Response.json(found)
    },
    ...options,
  })
  const verify = (headers, rule) => verifier.verify(new Request(`${origin}/data`, { headers }), rule)

  /** Sends `token` in `X-Agent-Trust`, signed by `holder` if there is one. */
  async function call(token, holder, rule) {
    const agent = new AgentIdentity({ trustToken: token, privateJwk: holder?.privateJwk, now })
    return verify(await agent.sign({ url: `${origin}/data` }), rule)
  }
  const ask = async (...args) => outcome(await call(...args))
  return { verifier, origin, clock, documents, fetched, logged, verify, call, ask }
}

/** The members of an entry of the shared suite, for a format that travels in `X-Agent-Trust`. */
export function suiteEntry({ factory, owner, holder, token, now }) {
  const signedBy = (privateJwk) => async (call) => ({
    headers: await new AgentIdentity({ trustToken: token, privateJwk, now }).sign(call),
  })
  return {
    format: (options) => factory({ roots: [rootOf(owner, 'L3')], resolveKey: keysOf([holder]), ...options }),
    agent: { id: holder.id, issuer: owner.id, trustLevel: 'L3', proof: 'signature' },
    present: signedBy(holder.privateJwk),
    steal: signedBy(party('thief').privateJwk),
    copy: signedBy(undefined),
  }
}
