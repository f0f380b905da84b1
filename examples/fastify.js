import Fastify from 'fastify'
import { getAgent, verifyAgentTrust } from 'trustlatch/fastify'

const needs = (minTrust) => ({ config: { agentTrust: { minTrust } } })

/** Without options, the issuer and origin come from AGENT_TRUST_ISSUERS and AGENT_TRUST_ORIGIN. */
export async function createApp(options) {
  const app = Fastify()
  await app.register(verifyAgentTrust, { minTrust: 'L1', ...options })

  app.get('/api/data', async (request) => ({ hello: getAgent(request).id }))
  app.post('/api/charges', needs('L2'), async (request) => ({ charged: request.body }))
  app.post('/api/execute', needs('L3'), async () => ({ executed: true }))
  app.delete('/api/admin', needs('L4'), async () => ({ deleted: true }))
  return app
}

if (process.argv[1] === import.meta.filename) {
  await (await createApp()).listen({ port: Number(process.env.PORT ?? 3000), host: '127.0.0.1' })
}
