// A format for a partner that sends its own short-lived JWT in `X-Partner-Token`, written with public names only.
import { errors, jwtVerify } from 'jose'
import { defineFormat, refuse } from 'trustlatch/extend'

const HEADER = 'x-partner-token'

async function readClaims(token, key, options) {
  try {
    return (
      await jwtVerify(token, key, { ...options, algorithms: ['ES256'], requiredClaims: ['sub', 'exp'] })
    ).payload
  } catch (error) {
    if (error instanceof errors.JWTExpired)
      throw refuse('credential_expired', 'The partner token has expired.')
    throw refuse('credential_invalid', 'The partner token is not valid for this API.')
  }
}

/** Admits the partner's agents at L2, each with `limits`. */
export function partnerTokens({ issuer, publicKey, limits }) {
  return defineFormat({
    name: 'partner',
    open: ({ now }) => ({
      detect: (request) => request.headers.get(HEADER) !== null,

      async read(request) {
        const expected = { issuer, audience: request.origin.href, currentDate: new Date(now()) }
        const claims = await readClaims(request.headers.get(HEADER), publicKey, expected)
        // In an agent's id, `>` separates a delegate from its parent.
        if (typeof claims.sub !== 'string' || claims.sub.includes('>'))
          throw refuse('credential_invalid', 'The partner token names no agent.')
        const links = [{ id: claims.sub, limits }]
        return {
          credential: { issuer, links, trustLevel: 'L2', scopes: [], claims },
          proof: { kind: 'bearer' },
        }
      },

      challenge: ({ problem }) => (problem.status === 401 ? { authenticate: ['Partner'] } : undefined),

      endpoints: {
        'GET /.well-known/partners': () => ({
          status: 200,
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify({ issuers: [issuer] }),
        }),
      },
    }),
  })
}
