import { mcpPolicy } from 'trustlatch/mcp'
import { fromOpenApi } from 'trustlatch/openapi'
import { expect, it } from 'vitest'
import { bearing, createWorld, ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'

const document = {
  openapi: '3.1.0',
  components: {
    securitySchemes: {
      agent: {
        type: 'apiKey',
        in: 'header',
        name: 'Agent-Signature',
        'x-agent-trust': { algorithm: 'ES256' },
      },
      session: { type: 'apiKey', in: 'cookie', name: 'session' },
    },
  },
  paths: { '/data': { get: { security: [{ agent: ['L2'] }, { session: [] }] } } },
}
const { policy } = fromOpenApi(document, { unmatched: 'pass', otherSchemes: { session: () => true } })

it("runs the verifier's checks on a caller of another scheme, whatever token comes along", async () => {
  const verifier = (await createWorld()).verifier({ policy, checks: [() => ({ detail: 'No.' })] })
  expect(outcome(await verifier.verify(bearing('junk')))).toBe('check_failed')
})

it('admits no frozen agent by another scheme', async () => {
  const world = await createWorld()
  const verifier = world.verifier({ policy })
  await verifier.freeze({ issuer: ISSUER, id: 'bot' })
  expect(outcome(await verifier.verify(await (await world.agent()).request()))).toBe('agent_frozen')
})

it('passes as unmatched only what no later policy knows', async () => {
  const verifier = (await createWorld()).verifier({
    policy: [policy, mcpPolicy({ path: '/mcp', tools: {} })],
  })
  const call = async (path) => outcome(await verifier.verify(new Request(ORIGIN + path)))
  expect([await call('/mcp'), await call('/other')]).toEqual(['credential_missing', 'allowed'])
})
