import express from 'express'
import { getAgent, requireTrust, verifyAgentTrust } from 'trustlatch/express'

/** Without options, the issuer and origin come from AGENT_TRUST_ISSUERS and AGENT_TRUST_ORIGIN. */
export function createApp(options) {
  const app = express()
  app.use(verifyAgentTrust({ minTrust: 'L1', ...options }))
  app.use(express.json())

  app.get('/api/data', (req, res) => res.json({ hello: getAgent(req).id }))
  app.post('/api/charges', requireTrust({ minTrust: 'L2' }), (req, res) => res.json({ charged: req.body }))
  app.post('/api/execute', requireTrust({ minTrust: 'L3' }), (_req, res) => res.json({ executed: true }))
  app.delete('/api/admin', requireTrust({ minTrust: 'L4' }), (_req, res) => res.json({ deleted: true }))
  return app
}

if (process.argv[1] === import.meta.filename) createApp().listen(process.env.PORT ?? 3000, '127.0.0.1')
