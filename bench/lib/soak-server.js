// The server of the soak: three frameworks on one verifier, counting what must never happen.
import { once } from 'node:events'
import { serve } from '@hono/node-server'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { createVerifier, memoryStore } from 'trustlatch'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import { oauth } from 'trustlatch/formats/oauth'
import * as forHono from 'trustlatch/hono'

const [{ origin, issuers, login, maxBodyBytes }] = await once(process, 'message')
const counts = { admitted: 0, wronglyAdmitted: 0, errors: 0, unhandled: 0, decisions: 0 }
process.on('unhandledRejection', () => counts.unhandled++).on('uncaughtException', () => counts.unhandled++)

const verifier = createVerifier({
  origin,
  issuers: issuers.map((issuer) => ({ issuer })),
  formats: [oauth({ issuer: login, keysUrl: `${login}/keys`, otherClients: 'L2' })],
  store: memoryStore(),
  maxBodyBytes,
  // Small enough that the caches fill early, and evict for most of the run.
  maxCacheBytes: 8 * 1024 * 1024,
  onDecision: () => counts.decisions++,
})

/** The rule of `/pay`. The caller names the amount in `x-amount`, and the handler's status in `x-status`. */
const paying = (headerOf) => ({
  amount: (native) => ({ value: headerOf(native, 'x-amount'), currency: 'USD' }),
  limits: { currency: 'USD', dailyAmount: '1000' },
})
const nodeHeader = (request, name) => request.headers[name]

function handle(expectation) {
  counts[expectation === 'admit' ? 'admitted' : 'wronglyAdmitted']++
  return {}
}
function fail() {
  counts.errors++
  return 500
}

const fastify = Fastify().setErrorHandler((_error, _request, reply) => reply.code(fail()).send({}))
await fastify.register(forFastify.verifyAgentTrust, { verifier })
await fastify
  .all('/data', async (request) => handle(request.headers['x-expect']))
  .post('/pay', { config: { agentTrust: paying(nodeHeader) } }, ({ headers }, reply) =>
    reply.code(Number(headers['x-status'])).send(handle(headers['x-expect'])),
  )
  .listen({ port: 0, host: '127.0.0.1' })

const hono = new Hono()
  .use(forHono.verifyAgentTrust({ verifier }))
  .all('/data', (c) => c.json(handle(c.req.header('x-expect'))))
  .post('/pay', forHono.requireTrust(paying((c, name) => c.req.header(name))), (c) =>
    c.json(handle(c.req.header('x-expect')), Number(c.req.header('x-status'))),
  )
  .onError((_error, c) => c.json({}, fail()))

const servers = [
  fastify.server,
  serve({ fetch: hono.fetch, port: 0, hostname: '127.0.0.1' }),
  express()
    .use(forExpress.verifyAgentTrust({ verifier }), express.json())
    .all('/data', (req, res) => res.json(handle(req.headers['x-expect'])))
    .post('/pay', forExpress.requireTrust(paying(nodeHeader)), ({ headers }, res) =>
      res.status(Number(headers['x-status'])).json(handle(headers['x-expect'])),
    )
    .use((_error, _req, res, _next) => res.status(fail()).json({}))
    .listen(0, '127.0.0.1'),
]
await Promise.all(servers.map((server) => server.listening || once(server, 'listening')))
for (const server of servers) server.keepAliveTimeout = 0

process.on('message', async ({ usageOf }) => {
  globalThis.gc()
  const usage = usageOf && (await Promise.all(usageOf.map((target) => verifier.usage(target))))
  process.send({ ...counts, heap: process.memoryUsage().heapUsed, usage })
})
process.on('disconnect', () => process.exit())
process.send({ ports: servers.map((server) => server.address().port) })
