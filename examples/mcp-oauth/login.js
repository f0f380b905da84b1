// Stands in for your identity provider, and for the person at its sign-in page. None of this belongs in a real API.
import { generateKeyPairSync, randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import Provider from 'oidc-provider'

/** Never called: `signInAndConsent` stops when it is sent here. */
export const REDIRECT_URL = 'http://127.0.0.1/callback'

const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })

/**
 * Starts oidc-provider on loopback. It gives tokens with any of `scopes`, for whichever API a client names, and Alice
 * consents to everything. The other options are oidc-provider's own.
 */
export async function startLogin({ scopes, accessTokenFormat = 'jwt', features, ...configuration }) {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const issuer = `http://127.0.0.1:${server.address().port}`
  const provider = new Provider(issuer, {
    jwks: { keys: [privateKey.export({ format: 'jwk' })] },
    scopes: ['openid', 'offline_access', ...scopes],
    cookies: { keys: [randomUUID()] },
    ttl: {
      AccessToken: 600,
      ClientCredentials: 600,
      Grant: 600,
      IdToken: 600,
      Interaction: 600,
      RefreshToken: 600,
      Session: 600,
    },
    findAccount: (_context, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    features: {
      devInteractions: { enabled: false },
      resourceIndicators: {
        enabled: true,
        getResourceServerInfo: (_context, audience) => ({
          audience,
          scope: scopes.join(' '),
          accessTokenFormat,
        }),
      },
      ...features,
    },
    ...configuration,
  })

  async function consent(request, response) {
    const { params } = await provider.interactionDetails(request, response)
    const grant = new provider.Grant({ accountId: 'alice', clientId: params.client_id })
    grant.addOIDCScope(params.scope)
    grant.addResourceScope(params.resource, params.scope)
    const result = { login: { accountId: 'alice' }, consent: { grantId: await grant.save() } }
    await provider.interactionFinished(request, response, result)
  }
  const serve = provider.callback()
  server.on('request', (request, response) =>
    request.url.startsWith('/interaction/') ? consent(request, response) : serve(request, response),
  )
  return { issuer, server }
}

/** Follows the provider's redirects as a browser would, and gives the parameters that it sends back to the client. */
export async function signInAndConsent(authorizationUrl) {
  const cookies = new Map()
  let url = authorizationUrl
  for (let hop = 0; hop < 6 && !url.href.startsWith(REDIRECT_URL); hop++) {
    const response = await fetch(url, {
      redirect: 'manual',
      headers: { cookie: [...cookies.values()].join('; ') },
    })
    if (!response.headers.has('location')) throw new Error(`The provider answered ${response.status}`)
    for (const line of response.headers.getSetCookie()) cookies.set(line.split('=')[0], line.split(';')[0])
    url = new URL(response.headers.get('location'), url)
  }
  return url.searchParams
}
