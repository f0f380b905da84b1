// The service behind the proxies, and the proxy that ours is compared with. The first message chooses one.
import { once } from 'node:events'
import { Agent, createServer } from 'node:http'

const CHUNK = Buffer.alloc(64 * 1024, 'a')

async function download(response, bytes) {
  response.writeHead(200, { 'content-length': bytes })
  for (let sent = 0; sent < bytes; sent += CHUNK.length)
    if (!response.write(CHUNK)) await once(response, 'drain')
  response.end()
}

function sendEvents(response) {
  const sendOne = () => response.write(`data: ${'a'.repeat(100)}\n\n`)
  response.writeHead(200, { 'content-type': 'text/event-stream' })
  const timer = setInterval(sendOne, 500)
  response.on('close', () => clearInterval(timer))
  sendOne()
}

const SERVERS = {
  upstream: ({ downloadBytes }) =>
    createServer((request, response) => {
      if (request.url === '/download') return download(response, downloadBytes)
      if (request.url === '/events') return sendEvents(response)
      response.writeHead(200, { 'content-type': 'application/json', 'content-length': 11 }).end('{"ok":true}')
    }),

  async express({ issuer, origin, upstream }) {
    const { default: express } = await import('express')
    const { auth } = await import('express-oauth2-jwt-bearer')
    const { createProxyMiddleware } = await import('http-proxy-middleware')
    const jwksUri = `${issuer}/.well-known/agent-trust-keys`
    const app = express()
      .use(auth({ issuer, jwksUri, audience: origin, tokenSigningAlg: 'ES256', dpop: { enabled: false } }))
      // By default it opens a connection for each request, which would flatter us.
      .use(createProxyMiddleware({ target: upstream, agent: new Agent({ keepAlive: true }) }))
      .use((error, _req, res, _next) => res.status(error.status ?? 500).json({ error: error.code }))
    return createServer(app)
  },
}

const [config] = await once(process, 'message')
const server = await SERVERS[config.kind](config)
server.keepAliveTimeout = 0
await once(server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }), 'listening')
process.on('disconnect', () => process.exit())
process.send({ port: server.address().port, pid: process.pid })
