import { createServer } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import express5 from 'express'
import express4 from 'express4'
import Fastify from 'fastify'
import { Hono } from 'hono'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import { listen } from '../../../test/support/http.js'

const agentScheme = (name) => ({
  type: 'apiKey',
  in: 'header',
  name,
  'x-agent-trust': { algorithm: 'ES256' },
})

export const SCHEMES = {
  Agent: agentScheme('X-Agent-Trust'),
  Signed: agentScheme('Agent-Signature'),
  Key: { type: 'apiKey', in: 'header', name: 'X-Api-Key' },
  OAuth: { type: 'oauth2', flows: {} },
}

/** A document from `{ 'GET /path': rule }`, where a rule is a level, a `security` list or a whole operation. */
export function documentOf(operations, more) {
  const paths = {}
  for (const [name, rule] of Object.entries(operations)) {
    const [method, path] = name.split(' ')
    const security = typeof rule === 'string' ? [{ Agent: [rule] }] : rule
    paths[path] = { ...paths[path], [method.toLowerCase()]: Array.isArray(security) ? { security } : rule }
  }
  return { openapi: '3.1.0', paths, components: { securitySchemes: SCHEMES }, ...more }
}

const inRouterNotation = (path) => path.replace(/\{(\w+)\}/g, ':$1')

/** With `mounted`, each route is in a router of its own, mounted at all but the last segment. */
function onExpress(express, { mounted, strict } = {}) {
  return (guard, routes, run) => {
    const app = express()
      .set('env', 'test')
      .set('strict routing', strict)
      .set('case sensitive routing', strict)
    app.use(forExpress.verifyAgentTrust(guard))
    for (const { name, method, path } of routes) {
      const cut = mounted ? path.lastIndexOf('/') : 0
      const router = cut > 0 ? express.Router() : app
      const pattern = path.slice(cut).replace(/\*$/, express === express5 ? '*rest' : '*')
      router[method.toLowerCase()](pattern, (_req, res) => res.json(run(name)))
      if (cut > 0) app.use(path.slice(0, cut), router)
    }
    return createServer(app)
  }
}

export function onHono(options, App = Hono) {
  return (guard, routes, run) => {
    const app = new App(options).use(forHono.verifyAgentTrust(guard))
    app.use((_c, next) => next())
    for (const { name, method, path } of routes) app.on(method, path, (c) => c.json(run(name)))
    return createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }))
  }
}

function onFastify(routerOptions) {
  return async (guard, routes, run) => {
    const app = Fastify({ routerOptions })
    await app.register(forFastify.verifyAgentTrust, guard)
    for (const { name, method, path } of routes)
      app.route({ method, url: path, handler: async () => run(name) })
    await app.ready()
    return app.server
  }
}

/** Each framework as it comes, and with the options that change what its router matches. */
export const ROUTERS = {
  'Express 4': onExpress(express4),
  'Express 4 with mounted routers': onExpress(express4, { mounted: true }),
  'Express 5': onExpress(express5),
  'Express 5 with mounted routers': onExpress(express5, { mounted: true }),
  'Express 5, strict': onExpress(express5, { strict: true }),
  Hono: onHono(),
  'Hono, not strict': onHono({ strict: false }),
  Fastify: onFastify(),
  'Fastify, lenient': onFastify({
    caseSensitive: false,
    ignoreTrailingSlash: true,
    ignoreDuplicateSlashes: true,
    useSemicolonDelimiter: true,
  }),
}

/** Serves routes named as in `documentOf`, in this order. `calls` gets the name of each that runs. */
export async function serveRoutes(build, guard, names) {
  const calls = []
  const routes = names.map((name) => {
    const [method, path] = name.split(' ')
    return { name, method, path: inRouterNotation(path) }
  })
  const server = await build(guard, routes, (name) => {
    calls.push(name)
    return { ran: name }
  })
  return { url: await listen(server), calls }
}
