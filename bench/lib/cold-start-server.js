// An Express app that starts once, in a project where the guards are installed. It reports its CPU in microseconds.
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import express from 'express'

function readCpu() {
  const { user, system } = process.cpuUsage()
  return user + system
}

function createOurGuard({ verifyAgentTrust }, { origin, issuer, jwk }) {
  return verifyAgentTrust({ origin, issuers: [{ issuer, keys: jwk }] })
}

function createPeerGuard({ auth }, { origin, issuer, jwk, isSigned }) {
  const keys = jwk ? { publicKey: jwk } : { jwksUri: `${issuer}/.well-known/agent-trust-keys` }
  const dpop = { enabled: isSigned, required: isSigned }
  return auth({ issuer, audience: origin, tokenSigningAlg: 'ES256', dpop, ...keys })
}

const [config] = await once(process, 'message')
const app = express()
const reply = (_req, res) => res.json({ ok: true })
// The caller requests this route first, so that Express's own first request is charged to neither side.
app.post('/data', reply)
const server = app.listen(0, '127.0.0.1')
await once(server, 'listening')
process.on('disconnect', () => process.exit())
process.send({ port: server.address().port })

await once(process, 'message')
// Lets the compiler's and the collector's threads finish what Express gave them.
await setTimeout(50)
const start = readCpu()
const guardModule = await import(config.specifier)
const importCpu = readCpu() - start
app.get('/data', (config.isPeer ? createPeerGuard : createOurGuard)(guardModule, config), reply)
process.send({ importCpu })

await once(process, 'message')
process.send({ totalCpu: readCpu() - start })
