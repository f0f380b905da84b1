// A credential issuer whose every message is made or checked by the @openid4vc packages.
import { createHash, randomBytes } from 'node:crypto'
import {
  Oauth2AuthorizationServer,
  preAuthorizedCodeGrantIdentifier,
  setGlobalConfig,
} from '@openid4vc/oauth2'
import { Openid4vciIssuer } from '@openid4vc/openid4vci'
import { compactVerify, importJWK } from 'jose'
import { createWallet } from 'trustlatch/oid4vc'
import { onTestFinished } from 'vitest'
import { forge } from '../../../../test/support/world.js'
import { createWorld, didOf, serve, VCT } from './world.js'

export const GRANT = preAuthorizedCodeGrantIdentifier

const jwkOf = ({ publicJwk, didUrl }) =>
  publicJwk ?? JSON.parse(Buffer.from(/^did:jwk:(.*)#0$/.exec(didUrl)[1], 'base64url'))

/** Lets the peers use http on loopback until the test ends, and gives the cryptography that they leave to their user. */
export function peerCallbacks(key) {
  setGlobalConfig({ allowInsecureUrls: true })
  onTestFinished(() => setGlobalConfig({ allowInsecureUrls: false }))
  return {
    generateRandom: randomBytes,
    hash: (data, alg) => createHash(alg.replace('-', '')).update(data).digest(),
    signJwt: async (_, { header, payload }) => ({
      jwt: await forge(key.privateJwk, header, payload),
      signerJwk: key.publicJwk,
    }),
    async verifyJwt(signer, { compact }) {
      await compactVerify(compact, await importJWK(jwkOf(signer), signer.alg))
      return { verified: true, signerJwk: jwkOf(signer) }
    },
  }
}

const proofs = { proof_types_supported: { jwt: { proof_signing_alg_values_supported: ['ES256'] } } }
const CONFIGURATIONS = {
  agent: {
    format: 'dc+sd-jwt',
    vct: VCT,
    cryptographic_binding_methods_supported: ['jwk'],
    credential_metadata: { display: [{ name: 'Agent pass' }] },
    ...proofs,
  },
  badge: {
    format: 'jwt_vc_json',
    credential_definition: { type: ['VerifiableCredential', 'Badge'] },
    cryptographic_binding_methods_supported: ['did:jwk'],
    ...proofs,
  },
}

/**
 * `edit` changes what is sent: `{ metadata, server, token, response }` are laid over those documents, and `issued` is
 * for the credential. With `draft`, the nonce comes with the token and the metadata is under the issuer's path.
 */
export async function startIssuer({ draft, txCode, edit = () => ({}) } = {}) {
  const world = await createWorld()
  const { issuerKey, holderKey, clock } = world
  const callbacks = peerCallbacks(issuerKey)
  const [issuer, server] = [new Openid4vciIssuer({ callbacks }), new Oauth2AuthorizationServer({ callbacks })]
  const requests = []
  const origin = await serve(async (request) => {
    const { pathname } = new URL(request.url)
    requests.push(pathname)
    try {
      const answer = await routes[pathname]?.(request)
      return answer instanceof Response ? answer : Response.json(answer ?? {}, { status: answer ? 200 : 404 })
    } catch (error) {
      return Response.json(error.errorResponse ?? { error: 'server_error' }, { status: 400 })
    }
  })
  const url = `${origin}/tenant`
  const changes = edit(world)
  const credentialIssuer = issuer.createCredentialIssuerMetadata({
    credential_issuer: url,
    credential_endpoint: `${origin}/credential`,
    nonce_endpoint: draft ? undefined : `${origin}/nonce`,
    credential_configurations_supported: CONFIGURATIONS,
  })
  const serverMetadata = server.createAuthorizationServerMetadata({
    issuer: url,
    token_endpoint: `${origin}/token`,
    grant_types_supported: [GRANT],
  })
  const issuerMetadata = {
    originalDraftVersion: 'V1',
    credentialIssuer,
    authorizationServers: [serverMetadata],
    knownCredentialConfigurations: CONFIGURATIONS,
  }
  const wellKnown = (name) => (draft ? `/tenant/.well-known/${name}` : `/.well-known/${name}/tenant`)
  const state = { code: 'secret-code', nonce: 'first' }
  function nextNonce() {
    state.nonce += '+'
    return state.nonce
  }

  const routes = {
    [wellKnown('openid-credential-issuer')]: () => ({ ...credentialIssuer, ...changes.metadata }),
    [wellKnown('oauth-authorization-server')]: () => ({ ...serverMetadata, ...changes.server }),
    '/.well-known/jwt-vc-issuer/tenant': () => ({ issuer: url, jwks: { keys: [issuerKey.publicJwk] } }),
    '/offer': () => state.offer,
    '/moved': () => Response.redirect(`${origin}/offer`),
    '/nonce': () => issuer.createNonceResponse({ cNonce: nextNonce() }),

    async '/token'(request) {
      const accessTokenRequest = Object.fromEntries(await request.formData())
      state.tokenRequest = accessTokenRequest
      await server.verifyPreAuthorizedCodeAccessTokenRequest({
        ...server.parseAccessTokenRequest({ request, accessTokenRequest }),
        request,
        authorizationServerMetadata: serverMetadata,
        expectedPreAuthorizedCode: state.code,
        expectedTxCode: txCode,
      })
      state.code = 'spent'
      state.token = await server.createAccessTokenResponse({
        audience: url,
        authorizationServer: url,
        subject: 'bot',
        expiresInSeconds: 60,
        signer: { method: 'jwk', alg: 'ES256', publicJwk: issuerKey.publicJwk },
        cNonce: draft ? state.nonce : undefined,
      })
      return { ...state.token, ...changes.token }
    },

    async '/credential'(request) {
      if (request.headers.get('authorization') !== `Bearer ${state.token.access_token}`)
        throw new Error('no token')
      state.credentialRequest = await request.json()
      const parsed = issuer.parseCredentialRequest({
        issuerMetadata,
        credentialRequest: state.credentialRequest,
      })
      const [jwt] = parsed.proofs.jwt
      const { signer } = await issuer.verifyCredentialRequestJwtProof({
        issuerMetadata,
        jwt,
        expectedNonce: state.nonce,
      })
      const { issued } = changes
      const credential =
        (parsed.credentialConfiguration ?? parsed.format)?.format === 'jwt_vc_json'
          ? await world.badge({ claims: { iss: didOf(issuerKey), sub: signer.didUrl.split('#')[0] } })
          : await world.agentCredential({
              ...issued,
              claims: { iss: url, cnf: { jwk: signer.publicJwk }, ...issued?.claims },
            })
      const body = draft ? { credential, cNonce: nextNonce() } : { credentials: [{ credential }] }
      const { credentialResponse } = await issuer.createCredentialResponse({
        credentialRequest: parsed,
        ...body,
      })
      return { ...credentialResponse, ...changes.response }
    },
  }

  return {
    ...world,
    origin,
    issuerUrl: url,
    requests,
    state,
    wallet: createWallet({
      privateJwk: holderKey.privateJwk,
      issuers: [{ issuer: url }, { issuer: didOf(issuerKey), credentialIssuer: url }, ...world.issuers],
      now: clock.now,
    }),
    async offer(credentialConfigurationIds = ['agent'], more = {}) {
      const grant = {
        'pre-authorized_code': state.code,
        tx_code: txCode && { length: 4, input_mode: 'numeric' },
      }
      const made = await issuer.createCredentialOffer({
        issuerMetadata,
        credentialConfigurationIds,
        grants: { [GRANT]: grant },
        ...more,
      })
      state.offer = made.credentialOfferObject
      return made.credentialOffer
    },
  }
}
