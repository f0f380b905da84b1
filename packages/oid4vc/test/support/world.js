// An issuer of both kinds of credential, a holder, and our verifier and wallet on loopback.
import { getRequestListener } from '@hono/node-server'
import { memoryStore } from 'trustlatch'
import { createPresentationVerifier, createWallet } from 'trustlatch/oid4vc'
import { listen } from '../../../../test/support/http.js'
import { createClock, forge, ISSUER } from '../../../../test/support/world.js'
import { createParties, encode, VCT } from '../../../formats/test/support/sd-jwt.js'

export { ISSUER, VCT }

export const didOf = ({ publicJwk }) => `did:jwk:${encode(publicJwk)}`

/** Serves a Fetch handler until the test ends. Gives its URL. */
export const serve = (handler) => listen(getRequestListener(handler, { overrideGlobalObjects: false }))

export const agentQuery = (more) => ({
  id: 'agent',
  format: 'dc+sd-jwt',
  meta: { vct_values: [VCT] },
  ...more,
})
export const badgeQuery = (more) => ({
  id: 'badge',
  format: 'jwt_vc_json',
  meta: { type_values: [['Badge']] },
  ...more,
})
export const dcql = (...credentials) => ({ dcql: { credentials } })
export const definition = (...descriptors) => ({
  presentationDefinition: { id: 'd', input_descriptors: descriptors },
})
export const descriptor = (id, ...fields) => ({ id, constraints: { fields } })

export async function createWorld(options) {
  // The peers read the real clock.
  const parties = await createParties(createClock(Date.now()))
  const { clock, issuerKey, holderKey, seconds } = parties
  const { now } = clock
  const url = await serve((request) =>
    request.url.includes('/result/') ? verifier.handleResult(request) : verifier.handleResponse(request),
  )
  const responseUri = `${url}/response`
  const settings = {
    responseUri,
    issuers: parties.issuers,
    store: memoryStore({ now }),
    now,
    fetch: parties.fetch,
  }
  const verifier = createPresentationVerifier({ ...settings, ...options })

  return {
    ...parties,
    url,
    responseUri,
    settings,
    verifier,
    wallet: createWallet({ privateJwk: holderKey.privateJwk, verifiers: [url], now }),

    /** An SD-JWT VC whose level, owner and each scope can be withheld. */
    agentCredential: ({ claims, ...more } = {}) =>
      parties.issue({
        claims: { scopes: ['a', 'b'], owner: { name: 'Example', country: 'DE' }, ...claims },
        frame: {
          _sd: ['trust_level', 'owner'],
          scopes: { _sd: [0, 1] },
          owner: { _sd: ['name', 'country'] },
        },
        ...more,
      }),

    badge({ claims, vc, key = issuerKey } = {}) {
      const document = { type: ['VerifiableCredential', 'Badge'], credentialSubject: { grade: 3 }, ...vc }
      return forge(
        key.privateJwk,
        { typ: 'JWT' },
        { iss: ISSUER, sub: didOf(holderKey), vc: document, ...claims },
      )
    },

    /** The `aud`, `nonce` and `state` that a request asks for. */
    challengeOf({ url: link }) {
      const { client_id: aud, nonce, state } = Object.fromEntries(new URL(link).searchParams)
      return { aud, nonce, state }
    },

    /** A JWT presentation. */
    wrap(credentials, claims, { key = holderKey, header = { kid: `${didOf(key)}#0` } } = {}) {
      const vp = { type: ['VerifiablePresentation'], verifiableCredential: credentials }
      return forge(key.privateJwk, header, { iss: didOf(key), iat: seconds(), vp, ...claims })
    },

    post: (form) => fetch(responseUri, { method: 'POST', body: new URLSearchParams(form) }),
  }
}
