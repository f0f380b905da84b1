// One server process of the fleet. It tells its parent its port, and ends with it.
import express from 'express'
import { createVerifier } from 'trustlatch'
import { requireTrust, verifyAgentTrust } from 'trustlatch/express'
import { redisStore } from 'trustlatch/redis'
import { CLIENTS } from './clients.js'

const { clientName, redis, origin, issuers, time } = JSON.parse(process.argv[2])
const { client } = await CLIENTS[clientName](redis)
const verifier = createVerifier({ origin, issuers, store: redisStore(client), now: () => time })
const ran = []

const app = express()
app.get('/ran', (_req, res) => res.json(ran.splice(0)))
app.post('/operator/:action', express.json(), async (req, res) => {
  await verifier[req.params.action](req.body)
  res.json({})
})
app.use(verifyAgentTrust({ verifier }), express.json())
app.post(
  '/charges',
  requireTrust({ amount: (req) => ({ value: req.body.value, currency: 'USD' }) }),
  (req, res) => {
    ran.push(req.body)
    res.json({ code: 'allowed' })
  },
)

const server = app.listen(0, '127.0.0.1', () => process.send(server.address().port))
process.on('disconnect', () => process.exit())
