// What `npm start` runs: an issuer and the Express example on loopback, called over real HTTP.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { createIssuer } from 'trustlatch/issuer'
import { createApp } from './express.js'

const ROUTES = [
  ['GET', '/api/data', 'L1'],
  ['POST', '/api/charges', 'L2'],
  ['POST', '/api/execute', 'L3'],
  ['DELETE', '/api/admin', 'L4'],
]
const charge = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"value":"19.99"}' }

async function start() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  return { server, url: `http://127.0.0.1:${server.address().port}` }
}

const [trust, api] = [await start(), await start()]
const issuer = await createIssuer({ issuer: trust.url, keys: [(await generateKey()).privateJwk] })
trust.server.on('request', (_req, res) => res.end(JSON.stringify(issuer.jwks())))
api.server.on('request', createApp({ issuers: [{ issuer: trust.url }], origin: api.url }))

async function enrol(trustLevel) {
  const { privateJwk, publicJwk } = await generateKey()
  const trustToken = await issuer.issue({ subject: `agent-${trustLevel}`, trustLevel, publicJwk })
  return { trustToken, agent: new AgentIdentity({ trustToken, privateJwk }) }
}

const printRow = (label, cells) =>
  console.log(`  ${label.padEnd(8)}${cells.map((cell) => cell.padEnd(20)).join('')}`.trimEnd())

console.log(`\nAn issuer runs at ${trust.url}, and a guarded API at ${api.url}.\n\nWho gets in\n`)
printRow(
  '',
  ROUTES.map(([method, path]) => `${method} ${path}`),
)
printRow(
  'Agent',
  ROUTES.map(([, , level]) => `needs ${level}`),
)
for (const level of ['L0', 'L1', 'L2', 'L3', 'L4']) {
  const { agent } = await enrol(level)
  const cells = []
  for (const [method, path] of ROUTES) {
    const response = await agent.fetch(api.url + path, method === 'POST' ? charge : { method })
    cells.push(`${response.status} ${(await response.json()).code ?? 'admitted'}`)
  }
  printRow(level, cells)
}

async function show(what, pending) {
  const response = await pending
  const { code = 'admitted', detail } = await response.json()
  console.log(`  ${what.padEnd(38)}${response.status} ${code}${detail ? `\n      ${detail}` : ''}`)
}

console.log("\nWhat a copy of an L2 agent's request is worth\n")
const url = `${api.url}/api/charges`
const { agent, trustToken } = await enrol('L2')
const captured = { ...charge, headers: await agent.sign({ ...charge, url }) }
const thief = new AgentIdentity({ trustToken, privateJwk: (await generateKey()).privateJwk })
await show('A tampered body', fetch(url, { ...captured, body: '{"value":"1999.00"}' }))
await show('The request as it was signed', fetch(url, captured))
await show('A replay of it', fetch(url, captured))
await show('The stolen token alone', new AgentIdentity({ trustToken }).fetch(url, charge))
await show("The stolen token and the thief's key", thief.fetch(url, charge))
console.log('\nNext: examples/express.js is this API, and README.md shows how to guard your own.\n')

for (const { server } of [trust, api]) server.close().closeAllConnections()
