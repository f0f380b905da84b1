import { createVerifier } from 'trustlatch'
import { defineFormat, definePolicy } from 'trustlatch/extend'
import { mcpPolicy } from 'trustlatch/mcp'
import { describe, expect, it } from 'vitest'
import { serveApp, TABLE_FRAMEWORKS } from '../support/apps.js'
import { expectRefusal, send } from '../support/http.js'
import { createWorld, ISSUER, ORIGIN } from '../support/world.js'

const METADATA = '/.well-known/oauth-protected-resource'
const ENROL = 'https://trust.example.com/enrol'

describe.each(TABLE_FRAMEWORKS)('the option advertise on %s', (framework) => {
  async function serve(options) {
    const world = await createWorld()
    return serveApp(framework, { guard: { ...world.options, advertise: { enrol: ENROL }, ...options } })
  }

  it('leads a stranger from a 401 to the issuers and the place to enrol', async () => {
    const app = await serve({ minTrust: 'L2', scopes: ['orders:read'] })
    const response = await send(app.url, { target: '/data' })
    expect(response.headers.get('www-authenticate')).toBe(
      `AgentTrust error="credential_missing", resource_metadata="${ORIGIN}${METADATA}"`,
    )
    const problem = await expectRefusal(app, response, 401, 'credential_missing')
    expect(problem.required).toEqual({ minTrust: 'L2', scopes: ['orders:read'] })

    const document = await send(app.url, { target: METADATA })
    expect(document.headers.get('access-control-allow-origin')).toBe('*')
    expect(await document.json()).toEqual({
      resource: ORIGIN,
      agent_trust: {
        issuers: [ISSUER],
        formats: ['agent-trust'],
        signature_components: expect.arrayContaining(['@method', 'x-agent-trust']),
        enrol: ENROL,
      },
    })
    expect(app.calls).toEqual([])
  })

  it('answers HEAD and a CORS preflight for the document', async () => {
    const app = await serve()
    expect((await send(app.url, { method: 'HEAD', target: METADATA })).status).toBe(200)
    const headers = { origin: 'https://app.example.org', 'access-control-request-method': 'GET' }
    const response = await send(app.url, { method: 'OPTIONS', target: METADATA, headers })
    expect([response.status, response.headers.get('access-control-allow-headers')]).toEqual([204, '*'])
  })

  it("gives a policy's endpoint a document of its own", async () => {
    const app = await serve({ policy: mcpPolicy({ path: '/mcp', tools: {} }) })
    const response = await send(app.url, { target: '/mcp' })
    expect(response.headers.get('www-authenticate')).toContain(`"${ORIGIN}${METADATA}/mcp"`)
    const document = await send(app.url, { target: `${METADATA}/mcp` })
    expect((await document.json()).resource).toBe(`${ORIGIN}/mcp`)
  })

  it('serves and says nothing when it is off', async () => {
    const app = await serve({ advertise: false })
    const problem = await expectRefusal(app, send(app.url, { target: METADATA }), 401, 'credential_missing')
    expect(problem.required).toBeUndefined()
  })

  it('gives no link to a request for a host that is not its own', async () => {
    const app = await serve({ origin: [ORIGIN] })
    const response = await send(app.url, { target: '/data' })
    expect(response.headers.get('www-authenticate')).toBe('AgentTrust error="credential_missing"')
    await expectRefusal(app, send(app.url, { target: METADATA }), 401, 'wrong_audience')
  })
})

describe('at set-up', () => {
  it.each([['yes'], [{ enroll: ENROL }], [{ enrol: '/enrol' }], [{ enrol: 'javascript:alert(1)' }]])(
    'throws for advertise: %j',
    async (advertise) => {
      const world = await createWorld()
      expect(() => world.verifier({ advertise })).toThrow(/advertise/)
    },
  )

  it('throws for advertise without an origin', () => {
    const formats = [defineFormat({ name: 'own', needsNoOrigin: true, open: () => ({}) })]
    expect(() => createVerifier({ issuers: [], formats, advertise: true })).toThrow(/public URL is missing/)
  })

  it('throws for an endpoint that is no path', () => {
    expect(() => definePolicy({ match() {}, endpoints: ['/mcp'] })).toThrow(/endpoints of a policy/)
  })
})
