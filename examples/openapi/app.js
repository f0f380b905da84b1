// An API with no rule in its code: they are all in openapi.yaml.
import { readFileSync } from 'node:fs'
import express from 'express'
import { getAgent, verifyAgentTrust } from 'trustlatch/express'
import { fromOpenApi } from 'trustlatch/openapi'

/** `options` are further verifier options. `origin` is the only one needed. */
export function createApp(options) {
  const document = readFileSync(new URL('./openapi.yaml', import.meta.url))
  const charges = new Map()

  const app = express()
  app.use(verifyAgentTrust({ ...fromOpenApi(document), ...options }))
  app.get('/v1/health', (_req, res) => res.json({ ok: true }))
  app.get('/v1/charges', (_req, res) => res.json([...charges.values()]))
  app.post('/v1/charges', (req, res) => {
    const charge = { id: crypto.randomUUID(), by: getAgent(req).id }
    charges.set(charge.id, charge)
    res.status(201).json(charge)
  })
  app.delete('/v1/charges/:id', (req, res) => res.sendStatus(charges.delete(req.params.id) ? 204 : 404))
  // The document does not have this one, so nobody can call it.
  app.get('/v1/debug', (_req, res) => res.json(process.versions))
  return app
}
