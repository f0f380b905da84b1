// The part of an MCP host that the official client leaves to it: keeping tokens, and opening a browser.
import { REDIRECT_URL, signInAndConsent } from './login.js'

/** How the host is registered at the provider. */
export const HOST_METADATA = {
  client_name: 'Support desk',
  redirect_uris: [REDIRECT_URL],
  token_endpoint_auth_method: 'none',
  grant_types: ['authorization_code'],
  response_types: ['code'],
}

/** An `authProvider` for the client. After each sign-in, `callback` has the parameters for `finishAuth`. */
export function createAuthProvider({ clientId, issuer, onSignIn }) {
  const saved = { clientInformation: clientId && { client_id: clientId, issuer } }
  const provider = {
    redirectUrl: REDIRECT_URL,
    clientMetadata: HOST_METADATA,
    async redirectToAuthorization(url) {
      onSignIn(url.searchParams.get('scope'))
      provider.callback = await signInAndConsent(url)
    },
  }
  for (const name of ['tokens', 'codeVerifier', 'clientInformation', 'discoveryState']) {
    provider[name] = () => saved[name]
    provider[`save${name[0].toUpperCase()}${name.slice(1)}`] = (value) => {
      saved[name] = value
    }
  }
  return provider
}
