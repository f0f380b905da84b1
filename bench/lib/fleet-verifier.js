// A verifier in a process of its own. It is sent tokens, and answers with the CPU that verifying them took.
import { once } from 'node:events'
import { createVerifier } from 'trustlatch'

const [{ origin, issuer }] = await once(process, 'message')
const verifier = createVerifier({ origin, issuers: [{ issuer }] })

function heapInUse() {
  globalThis.gc()
  return process.memoryUsage().heapUsed
}

async function verifyAll(tokens) {
  const before = process.cpuUsage()
  let admitted = 0
  for (const token of tokens) {
    const request = new Request(`${origin}/data`, { headers: { 'x-agent-trust': token } })
    if ((await verifier.verify(request)).allowed) admitted++
  }
  const { user, system } = process.cpuUsage(before)
  return { admitted, cpu: Math.max(user + system, 1) / tokens.length }
}

process.on('message', async ({ tokens }) =>
  process.send(tokens ? await verifyAll(tokens) : { heap: heapInUse() }),
)
process.on('disconnect', () => process.exit())
process.send({})
