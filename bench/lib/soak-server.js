// The server of the soak: three frameworks on one verifier, counting what must never happen.
import { once } from 'node:events'
import { serve } from '@hono/node-server'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { createVerifier } from 'trustlatch'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'

const [{ origin, issuers, maxBodyBytes }] = await once(process, 'message')
const counts = { admitted: 0, wronglyAdmitted: 0, errors: 0, unhandled: 0, decisions: 0 }
process.on('unhandledRejection', () => counts.unhandled++).on('uncaughtException', () => counts.unhandled++)

const verifier = createVerifier({
  origin,
  issuers: issuers.map((issuer) => ({ issuer })),
  maxBodyBytes,
  onDecision: () => counts.decisions++,
})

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
  .listen({ port: 0, host: '127.0.0.1' })

const hono = new Hono()
  .use(forHono.verifyAgentTrust({ verifier }))
  .all('/data', (c) => c.json(handle(c.req.header('x-expect'))))
  .onError((_error, c) => c.json({}, fail()))

const servers = [
  fastify.server,
  serve({ fetch: hono.fetch, port: 0, hostname: '127.0.0.1' }),
  express()
    .use(forExpress.verifyAgentTrust({ verifier }), express.json())
    .all('/data', (req, res) => res.json(handle(req.headers['x-expect'])))
    .use((_error, _req, res, _next) => res.status(fail()).json({}))
    .listen(0, '127.0.0.1'),
]
await Promise.all(servers.map((server) => server.listening || once(server, 'listening')))
for (const server of servers) server.keepAliveTimeout = 0

process.on('message', () => {
  globalThis.gc()
  process.send({ ...counts, heap: process.memoryUsage().heapUsed })
})
process.on('disconnect', () => process.exit())
process.send({ ports: servers.map((server) => server.address().port) })
