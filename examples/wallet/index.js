// From a credential offer to a guarded call that discloses only a level and one scope. Run: node index.js
import { once } from 'node:events'
import express from 'express'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { getAgent, requireTrust, verifyAgentTrust } from 'trustlatch/express'
import { presentSdJwtVc, sdJwtVc } from 'trustlatch/formats/sd-jwt-vc'
import { createWallet } from 'trustlatch/oid4vc'
import { startIssuer, VCT } from './issuer.js'

// The agent's owner has a credential offered.
const issuer = await startIssuer()
const issuers = [{ issuer: issuer.url }]
const link = issuer.offer({
  subject: 'billing-bot',
  trustLevel: 'L2',
  scopes: ['reports:read', 'payments:write'],
  score: 87,
  claims: { owner: 'Example Ltd' },
})

// The API trusts that issuer.
const app = express()
app.use(verifyAgentTrust({ origin: 'loopback', formats: [sdJwtVc({ issuers, vct: VCT })] }))
app.get('/reports', requireTrust({ minTrust: 'L2', scopes: ['reports:read'] }), (req, res) => {
  const { id, trustLevel, scopes, score = null, claims } = getAgent(req)
  res.json({ id, trustLevel, scopes, score, owner: claims.owner ?? null })
})
app.post('/payments', requireTrust({ scopes: ['payments:write'] }), (_req, res) => res.json({ paid: true }))
const server = app.listen(0, '127.0.0.1')
await once(server, 'listening')
const api = `http://127.0.0.1:${server.address().port}`

// The agent redeems the offer for a credential that is bound to its own key.
const { privateJwk } = await generateKey()
const wallet = createWallet({ privateJwk, issuers })
const offer = await wallet.readOffer(link)
console.log('offered:', offer.credentials[0].name)
const [held] = await wallet.redeem(offer)
console.log('held:', held.claims.scopes.join(' '), 'for', held.claims.owner)

// It shows the API no more than the call needs.
const credential = await presentSdJwtVc(held.credential, {
  disclose: ['trust_level'],
  scopes: ['reports:read'],
})
const agent = new AgentIdentity({ credential, privateJwk })
const reports = await agent.fetch(`${api}/reports`)
console.log('the API saw:', await reports.text())
const payment = await agent.fetch(`${api}/payments`, { method: 'POST' })
console.log('with the scope withheld:', payment.status, (await payment.json()).code)

server.close()
issuer.close()
