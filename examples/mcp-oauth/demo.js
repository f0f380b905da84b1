// Starts a provider and the shop on loopback, and connects the official client: node examples/mcp-oauth/demo.js
import { once } from 'node:events'
import { Client, StreamableHTTPClientTransport, UnauthorizedError } from '@modelcontextprotocol/client'
import { createApp } from './app.js'
import { createAuthProvider, HOST_METADATA } from './host.js'
import { startLogin } from './login.js'

const login = await startLogin({
  scopes: ['orders:read', 'orders:refund'],
  clients: [{ client_id: 'support-desk', ...HOST_METADATA }],
})
const { app, verifier } = createApp({ issuer: login.issuer, origin: 'loopback' })
const server = app.listen(0, '127.0.0.1')
await once(server, 'listening')

// The host has a client id and the endpoint's URL. The guard's challenges tell it where to sign in, and for what.
const url = new URL(`http://127.0.0.1:${server.address().port}/mcp`)
const authProvider = createAuthProvider({
  clientId: 'support-desk',
  issuer: login.issuer,
  onSignIn: (scope) => console.log(`Alice signs in and consents to: ${scope}`),
})
const client = new Client({ name: 'support-desk', version: '1.0.0' })
let transport

/** The client throws once it has sent the person to the browser. The host then finishes the sign-in and tries again. */
async function withSignIn(action) {
  try {
    return await action()
  } catch (error) {
    if (!(error instanceof UnauthorizedError)) throw error
    await transport.finishAuth(authProvider.callback)
    return action()
  }
}

/** Calls a tool and prints what came of it. Gives the problem if the call was refused. */
async function call(name, args = {}) {
  const label = [name, ...Object.values(args)].join(' ')
  try {
    const { content } = await withSignIn(() => client.callTool({ name, arguments: args }))
    console.log(`${label}: ${content[0].text}`)
  } catch (error) {
    if (error.status !== 403) throw error
    const problem = JSON.parse(error.data.text)
    console.log(`${label}: ${problem.code}`)
    return problem
  }
}

await withSignIn(() => {
  transport = new StreamableHTTPClientTransport(url, { authProvider })
  return client.connect(transport)
})
await call('whoami')
await call('refund', { amount: '20' })

const { approvalId } = await call('refund', { amount: '70' })
await verifier.approve(approvalId)
console.log('An operator approves it')
await call('refund', { amount: '70' })
await call('refund', { amount: '20' })

await verifier.freeze({ issuer: login.issuer, person: 'alice' })
console.log("An operator freezes all of Alice's agents")
await call('whoami')

await client.close()
for (const listener of [server, login.server]) {
  listener.close()
  listener.closeAllConnections()
}
