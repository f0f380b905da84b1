// The official MCP clients against a real provider. The app has the guard and its MCP handler, and nothing else.
import * as v2 from '@modelcontextprotocol/client'
import { UnauthorizedError } from '@modelcontextprotocol/sdk/client/auth.js'
import { ClientCredentialsProvider } from '@modelcontextprotocol/sdk/client/auth-extensions.js'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { memoryStore } from 'trustlatch'
import { oauth } from 'trustlatch/formats/oauth'
import { mcpPolicy } from 'trustlatch/mcp'
import { describe, expect, it, onTestFinished } from 'vitest'
import { createAuthProvider, HOST_METADATA } from '../../examples/mcp-oauth/host.js'
import { serveMcp } from '../../packages/mcp/test/support.js'
import { INTROSPECTION, serveProvider } from './support.js'

const SDKS = {
  v1: { Client, StreamableHTTPClientTransport, ClientCredentialsProvider, UnauthorizedError },
  v2,
}
const CLIENT_URL = 'https://host.example.org/client.json'

async function serve(
  framework,
  version,
  { provider: configuration, connectScopes = ['read'], ...options } = {},
) {
  const provider = await serveProvider(configuration)
  const decisions = []
  const clients = ['host', 'bot', CLIENT_URL].map((id) => ({ id, trustLevel: 'L3' }))
  const app = await serveMcp(framework, version, {
    origin: 'loopback',
    formats: [oauth({ issuer: provider.issuer, clients, otherClients: 'L1', ...options })],
    policy: mcpPolicy({
      path: '/mcp',
      connect: { scopes: connectScopes },
      tools: { open: { scopes: ['read'] }, admin: { minTrust: 'L3', scopes: ['write'] } },
    }),
    store: memoryStore(),
    onDecision: (decision) => decisions.push(decision),
  })
  const lastAgent = () => decisions.findLast(({ agent }) => agent).agent
  return { ...app, provider, decisions, lastAgent }
}

/** Connects as a host does, finishing each sign-in that the client starts. Gives a function that calls a tool. */
async function connect(version, app, authProvider) {
  const sdk = SDKS[version]
  let client
  let transport
  async function withSignIn(action) {
    try {
      return await action()
    } catch (error) {
      if (!(error instanceof sdk.UnauthorizedError)) throw error
      await transport.finishAuth(version === 'v2' ? authProvider.callback : authProvider.callback.get('code'))
      return action()
    }
  }
  await withSignIn(() => {
    client = new sdk.Client({ name: 'test', version: '1' })
    transport = new sdk.StreamableHTTPClientTransport(new URL('/mcp', app.url), { authProvider })
    return client.connect(transport)
  })
  onTestFinished(() => client.close())
  return async (name) => (await withSignIn(() => client.callTool({ name }))).content[0].text
}

function personAt(app, clientId, more) {
  const consents = []
  const onSignIn = (scope) => consents.push(scope.split(' ').sort().join(' '))
  return {
    consents,
    authProvider: Object.assign(
      createAuthProvider({ clientId, issuer: app.provider.issuer, onSignIn }),
      more,
    ),
  }
}

const TOKEN_KINDS = {
  JWTs: {},
  'opaque tokens': { provider: { accessTokenFormat: 'opaque' }, introspection: INTROSPECTION },
}

describe.each(['Express 5', 'Hono', 'Fastify'])('on %s', (framework) => {
  describe.each(Object.entries(TOKEN_KINDS))('with %s', (_, options) => {
    it.each(['v1', 'v2'])(
      'SDK %s discovers the provider, signs a person in and steps up',
      async (version) => {
        const app = await serve(framework, version, options)
        const { consents, authProvider } = personAt(app, 'host')
        const call = await connect(version, app, authProvider)
        expect(await call('open')).toBe('host L3')
        expect(consents).toEqual(['read'])
        expect(await call('admin')).toBe('host L3')
        expect(await call('open')).toBe('host L3')
        expect(consents).toEqual(['read', 'read write'])
        expect(app.calls).toEqual(['open', 'admin', 'open'])
        expect(app.lastAgent()).toMatchObject({
          issuer: app.provider.issuer,
          onBehalfOf: { id: 'alice' },
          proof: 'bearer',
        })
      },
    )

    it('SDK v2 signs in and steps up with DPoP, through a nonce challenge', async () => {
      const app = await serve(framework, 'v2', {
        ...options,
        dpop: 'required',
        dpopNonceSecret: 'n'.repeat(32),
      })
      const session = await v2.DpopSession.create()
      const { consents, authProvider } = personAt(app, 'host', { dpop: () => session })
      const call = await connect('v2', app, authProvider)
      expect(await call('admin')).toBe('host L3')
      expect(consents).toEqual(['read', 'read write'])
      expect(app.lastAgent()).toMatchObject({ onBehalfOf: { id: 'alice' }, proof: 'possession' })
      expect(app.decisions.map(({ code }) => code)).toContain('signature_expired')
    })
  })
})

describe.each(['v1', 'v2'])('SDK %s', (version) => {
  it('signs in as a machine, which acts for nobody', async () => {
    const app = await serve('Express 5', version)
    const authProvider = new SDKS[version].ClientCredentialsProvider({
      clientId: 'bot',
      clientSecret: 'test',
      expectedIssuer: app.provider.issuer,
      // Version 1 ignores the scopes of a challenge in this flow.
      scope: version === 'v1' ? 'read write' : undefined,
    })
    expect(await (await connect(version, app, authProvider))('admin')).toBe('bot L3')
    expect(app.lastAgent().onBehalfOf).toBeUndefined()
  })

  const withRefreshTokens = {
    provider: {
      accessTokenFormat: 'opaque',
      clients: [
        { client_id: 'host', ...HOST_METADATA, grant_types: ['authorization_code', 'refresh_token'] },
        { client_id: 'api', client_secret: INTROSPECTION.clientSecret, grant_types: [], response_types: [] },
      ],
      issueRefreshToken: () => true,
    },
    introspection: INTROSPECTION,
  }

  it('renews a token that no longer works without asking the person, and its refresh token opens nothing', async () => {
    const app = await serve('Express 5', version, withRefreshTokens)
    const { consents, authProvider } = personAt(app, 'host')
    const call = await connect(version, app, authProvider)
    const tokens = authProvider.tokens()
    authProvider.saveTokens({ ...tokens, access_token: 'forgotten-by-the-issuer' })
    expect(await call('open')).toBe('host L3')
    expect(consents).toEqual(['read'])

    const headers = { authorization: `Bearer ${authProvider.tokens().refresh_token}` }
    const response = await fetch(`${app.url}/mcp`, { headers })
    expect([response.status, (await response.json()).code]).toEqual([401, 'credential_invalid'])
  })

  it(
    version === 'v1'
      ? 'cannot step up once it has a refresh token'
      : 'steps up although it has a refresh token',
    async () => {
      const app = await serve('Express 5', version, withRefreshTokens)
      const call = await connect(version, app, personAt(app, 'host').authProvider)
      // Version 1 answers the challenge by refreshing its token, which gives it the same scopes again.
      if (version === 'v1') await expect(call('admin')).rejects.toThrow(/403 after trying upscoping/)
      else expect(await call('admin')).toBe('host L3')
    },
  )

  it('needs no step-up if the option scopes names them all', async () => {
    const app = await serve('Express 5', version, {
      ...withRefreshTokens,
      connectScopes: [],
      scopes: ['read', 'write'],
    })
    const { consents, authProvider } = personAt(app, 'host')
    expect(await (await connect(version, app, authProvider))('admin')).toBe('host L3')
    expect(consents).toEqual(['read write'])
  })

  it('is known by the URL of its client metadata document', async () => {
    const app = await serve('Express 5', version, {
      provider: {
        features: { clientIdMetadataDocument: { enabled: true, ack: 'draft-03' } },
        fetch: async () => Response.json({ client_id: CLIENT_URL, ...HOST_METADATA }),
      },
    })
    const { authProvider } = personAt(app, undefined, { clientMetadataUrl: CLIENT_URL })
    expect(await (await connect(version, app, authProvider))('admin')).toBe(`${CLIENT_URL} L3`)
  })

  it('gets the level of other clients if it registers itself, and asks for no consent that cannot help', async () => {
    const app = await serve('Express 5', version)
    const { consents, authProvider } = personAt(app, undefined)
    const call = await connect(version, app, authProvider)
    expect(await call('open')).toMatch(/ L1$/)
    await expect(call('admin')).rejects.toThrow(/trust_too_low/)
    expect(consents).toEqual(['read'])
    expect(app.calls).toEqual(['open'])
  })
})
