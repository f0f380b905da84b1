// An issuer, its agents and a clock, for tests that need more control than `trustlatch/testing` gives.
import { importJWK, SignJWT } from 'jose'
import { createVerifier, memoryStore } from 'trustlatch'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'

export const ISSUER = 'https://trust.example.com'
export const ORIGIN = 'https://api.example.com'

/** A clock that stands still until `advance(seconds)`. It starts at 10:00 UTC on a Wednesday. */
export function createClock(start = Date.UTC(2027, 0, 6, 10)) {
  let time = start
  return {
    now: () => time,
    advance(seconds) {
      time += seconds * 1000
    },
  }
}

/** Signs any header and claims with jose, to make what our issuer would not. */
export async function forge(privateJwk, header, claims) {
  const alg = header.alg ?? (privateJwk.kty === 'EC' ? 'ES256' : 'EdDSA')
  const crit = Object.fromEntries((header.crit ?? []).map((name) => [name, true]))
  return new SignJWT(claims)
    .setProtectedHeader({ alg, ...header })
    .sign(await importJWK(privateJwk, alg), { crit })
}

/** `'allowed'`, or the refusal's code. */
export const outcome = (verdict) => (verdict.allowed ? 'allowed' : verdict.code)

export async function createWorld({ origin = ORIGIN, issuer: url = ISSUER } = {}) {
  const clock = createClock()
  const { now } = clock
  const key = await generateKey()
  const issuer = await createIssuer({ issuer: url, keys: [key.privateJwk], now })
  const options = {
    origin,
    issuers: [{ issuer: url, keys: issuer.jwks() }],
    store: memoryStore({ now }),
    now,
  }

  /** An `AgentIdentity` that also shows its `token` and `key`, and makes a `child` or a signed `request`. */
  function identity(token, agentKey) {
    const agent = new AgentIdentity({ trustToken: token, privateJwk: agentKey?.privateJwk, now })
    return Object.assign(agent, {
      token,
      key: agentKey,
      async child(grant = {}) {
        const childKey = await generateKey('EdDSA')
        return identity(
          await agent.delegate({ subject: 'child', publicJwk: childKey.publicJwk, ...grant }),
          childKey,
        )
      },
      async request(target = '/data', init = {}) {
        const headers = await agent.sign({ url: ORIGIN + target, ...init })
        return new Request(ORIGIN + target, { ...init, headers })
      },
    })
  }

  return {
    clock,
    key,
    issuer,
    options,
    identity,
    verifier: (more) => createVerifier({ ...options, ...more }),
    /** An agent with a key, from the options of `issue`. */
    async agent({ algorithm, ...grant } = {}) {
      const agentKey = await generateKey(algorithm)
      const defaults = { subject: 'bot', trustLevel: 'L2', publicJwk: agentKey.publicJwk }
      return identity(await issuer.issue({ ...defaults, ...grant }), agentKey)
    },
    /** A valid bearer token, but for the claims and header members given. */
    token(claims = {}, header = {}) {
      const defaults = { iss: url, sub: 'bot', aud: ORIGIN, trust_level: 'L2', exp: now() / 1000 + 3600 }
      return forge(key.privateJwk, { typ: 'agent-trust+jwt', ...header }, { ...defaults, ...claims })
    },
  }
}

export const bearing = (token, target = '/data') =>
  new Request(ORIGIN + target, { headers: { 'x-agent-trust': token } })
