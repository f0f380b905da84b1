// A real oidc-provider on loopback, with a client of each kind.
import * as oauth4webapi from 'oauth4webapi'
import { vi } from 'vitest'
import { HOST_METADATA } from '../../examples/mcp-oauth/host.js'
import { startLogin } from '../../examples/mcp-oauth/login.js'
import { listen } from '../support/http.js'

export const SECRET = 'a secret: with+marks/that%need=escapes'
export const INTROSPECTION = { clientId: 'api', clientSecret: SECRET }
export const OVER_HTTP = { [oauth4webapi.allowInsecureRequests]: true }

const machine = (id, more) => ({
  client_id: id,
  client_secret: id === 'api' ? SECRET : 'test',
  grant_types: ['client_credentials'],
  redirect_uris: [],
  response_types: [],
  ...more,
})

/** Serves a provider until the test ends. `requests` has the path of each request that it got. */
export async function serveProvider({ features, ...configuration } = {}) {
  // It warns each time that it keeps its state in memory.
  const warnings = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const { issuer, server } = await startLogin({
    scopes: ['read', 'write'],
    clients: [
      { client_id: 'host', ...HOST_METADATA },
      machine('bot'),
      machine('api'),
      machine('tls', { tls_client_certificate_bound_access_tokens: features?.mTLS !== undefined }),
    ],
    features: {
      clientCredentials: { enabled: true },
      dPoP: { enabled: true },
      introspection: { enabled: true, allowedPolicy: () => true },
      registration: { enabled: true },
      revocation: { enabled: true, allowedPolicy: () => true },
      ...features,
    },
    ...configuration,
  }).finally(() => warnings.mockRestore())
  await listen(server)
  const requests = []
  server.prependListener('request', ({ url }) => requests.push(url))
  const url = new URL(issuer)
  const metadata = await oauth4webapi.processDiscoveryResponse(
    url,
    await oauth4webapi.discoveryRequest(url, OVER_HTTP),
  )
  const authenticate = oauth4webapi.ClientSecretBasic('test')

  return {
    issuer,
    server,
    requests,
    /** A machine's own token, got by oauth4webapi. */
    async token(clientId, parameters, options) {
      const client = { client_id: clientId }
      const response = await oauth4webapi.clientCredentialsGrantRequest(
        metadata,
        client,
        authenticate,
        parameters,
        {
          ...OVER_HTTP,
          ...options,
        },
      )
      return (await oauth4webapi.processClientCredentialsResponse(metadata, client, response)).access_token
    },
    async revoke(clientId, token) {
      const response = await oauth4webapi.revocationRequest(
        metadata,
        { client_id: clientId },
        authenticate,
        token,
        OVER_HTTP,
      )
      await oauth4webapi.processRevocationResponse(response)
    },
  }
}
