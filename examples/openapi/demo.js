// Starts the API on loopback and calls it as two agents: node examples/openapi/demo.js
import { once } from 'node:events'
import { createTestIssuer } from 'trustlatch/testing'
import { createApp } from './app.js'

// A test issuer stands in for the one that the document names.
const trust = await createTestIssuer()
const server = createApp({ ...trust.options, origin: 'loopback' }).listen(0, '127.0.0.1')
await once(server, 'listening')

const callers = {
  nobody: { fetch },
  reader: await trust.agent({ subject: 'reader', trustLevel: 'L1' }),
  billing: await trust.agent({ subject: 'billing', trustLevel: 'L2', scopes: ['payments:write'] }),
}

for (const [name, method, path] of [
  ['nobody', 'GET', '/v1/health'],
  ['nobody', 'GET', '/v1/charges'],
  ['reader', 'GET', '/v1/charges'],
  ['reader', 'POST', '/v1/charges'],
  ['reader', 'POST', '/V1/Charges/'],
  ['billing', 'POST', '/v1/charges'],
  ['billing', 'DELETE', '/v1/charges/7'],
  ['billing', 'GET', '/v1/debug'],
]) {
  const response = await callers[name].fetch(`http://127.0.0.1:${server.address().port}${path}`, { method })
  const { code = 'ok' } = await response.json()
  console.log(`${name} ${method} ${path}: ${response.status} ${code}`)
}
server.close()
