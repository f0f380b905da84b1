import { serve } from '@hono/node-server'
import { Hono } from 'hono'
import { getAgent, requireTrust, verifyAgentTrust } from 'trustlatch/hono'

/** Without options, the issuer and origin come from AGENT_TRUST_ISSUERS and AGENT_TRUST_ORIGIN. */
export function createApp(options) {
  const app = new Hono()
  app.use(verifyAgentTrust({ minTrust: 'L1', ...options }))

  app.get('/api/data', (c) => c.json({ hello: getAgent(c).id }))
  app.post('/api/charges', requireTrust({ minTrust: 'L2' }), async (c) =>
    c.json({ charged: await c.req.json() }),
  )
  app.post('/api/execute', requireTrust({ minTrust: 'L3' }), (c) => c.json({ executed: true }))
  app.delete('/api/admin', requireTrust({ minTrust: 'L4' }), (c) => c.json({ deleted: true }))
  return app
}

if (process.argv[1] === import.meta.filename) {
  serve({ fetch: createApp().fetch, port: Number(process.env.PORT ?? 3000), hostname: '127.0.0.1' })
}
