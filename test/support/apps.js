// The same small app on each framework, behind a real socket.
import { createServer } from 'node:http'
import { promisify } from 'node:util'
import { createGunzip } from 'node:zlib'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import { getRequestListener } from '@hono/node-server'
import Router from '@koa/router'
import express5 from 'express'
import express4 from 'express4'
import Fastify from 'fastify'
import { Hono } from 'hono'
import Koa from 'koa'
import multer from 'multer'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import * as forKoa from '../../examples/extend/koa.js'
import { hostBuilders, TABLE_HOSTS } from './hosts.js'
import { listen } from './http.js'
import { proxyApp } from './proxy-app.js'

/** Node's own cap on headers would answer before ours. */
const SERVER = { maxHeaderSize: 64 * 1024 }

const DEFAULT_ROUTES = [{ path: '/data' }]

const parsersOf = (express) => [
  express.json({ limit: '4mb' }),
  express.urlencoded({ extended: false }),
  multer().none(),
  express.raw({ limit: '8mb' }),
  express.text(),
]

function expressApp(express) {
  return ({ guard, routes, handle, fail, host }) => {
    const app = express()
    if (guard) app.use(forExpress.verifyAgentTrust(guard))
    app.use(parsersOf(express))
    for (const route of routes) {
      const guards = (route.rules ?? []).map(forExpress.requireTrust)
      app[route.method?.toLowerCase() ?? 'all'](route.path, ...guards, async (req, res) => {
        const locals = forExpress.getLocals(req)
        const { status, headers, body } = await handle(route, {
          agent: req.agent,
          locals,
          body: req.body,
          native: req,
        })
        res.status(status).set(headers).json(body)
      })
    }
    app.use((error, _req, res, _next) => res.status(fail(error)).json({}))
    return host ? host(app) : createServer(SERVER, app)
  }
}

async function honoBody(c) {
  const type = c.req.header('content-type') ?? ''
  if (['GET', 'HEAD'].includes(c.req.method) || !type) return undefined
  if (c.req.header('content-encoding') === 'gzip') {
    return new Response(c.req.raw.body.pipeThrough(new DecompressionStream('gzip'))).json()
  }
  if (type.includes('json')) return c.req.json().catch(() => undefined)
  if (type.includes('form')) return c.req.parseBody()
  return type.startsWith('text') ? c.req.text() : Buffer.from(await c.req.raw.arrayBuffer())
}

function honoApp({ guard, routes, handle, fail, host }) {
  const app = new Hono()
  if (guard) app.use(forHono.verifyAgentTrust(guard))
  for (const route of routes) {
    app.on(route.method ?? 'ALL', route.path, ...(route.rules ?? []).map(forHono.requireTrust), async (c) => {
      const call = { agent: c.get('agent'), locals: forHono.getLocals(c), body: await honoBody(c), native: c }
      const { status, headers, body } = await handle(route, call)
      return c.json(body, status, headers)
    })
  }
  app.onError((error, c) => c.json({}, fail(error)))
  if (host) return host(app)
  return createServer(SERVER, getRequestListener(app.fetch, { overrideGlobalObjects: false }))
}

async function fastifyApp({ guard, routes, handle, fail, host }) {
  const app = Fastify({ http: SERVER })
  app.setErrorHandler((error, _request, reply) => reply.code(fail(error)).send({}))
  if (guard) await app.register(forFastify.verifyAgentTrust, guard)
  await app.register(formbody)
  await app.register(multipart, { attachFieldsToBody: 'keyValues' })
  app.addContentTypeParser('application/octet-stream', async (_request, stream) =>
    Buffer.concat(await stream.toArray()),
  )
  app.addHook('preParsing', async (request, _reply, payload) => {
    if (request.headers['content-encoding'] !== 'gzip') return payload
    const receivedEncodedLength = Number(request.headers['content-length'])
    return Object.assign(payload.pipe(createGunzip()), { receivedEncodedLength })
  })
  for (const route of routes) {
    // Both ways to add a rule get their turn.
    const [agentTrust, ...later] = route.rules ?? []
    app.route({
      method: route.method ?? ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'],
      url: route.path,
      config: { agentTrust },
      preHandler: later.map(forFastify.requireTrust),
      async handler(request, reply) {
        const call = {
          agent: request.agent,
          locals: forFastify.getLocals(request),
          body: request.body,
          native: request,
        }
        const { status, headers, body } = await handle(route, call)
        return reply.code(status).headers(headers).send(body)
      },
    })
  }
  if (host) return host(app)
  await app.ready()
  return app.server
}

/** Koa has no adapter of ours. This is the one of the examples, which shows that the public names are enough. */
function koaApp({ guard, routes, handle, fail }) {
  const app = new Koa().on('error', () => {})
  app.use((ctx, next) => next().catch((error) => Object.assign(ctx, { status: fail(error), body: {} })))
  if (guard) app.use(forKoa.verifyAgentTrust(guard))
  app.use(async (ctx, next) => {
    for (const parser of parsersOf(express5)) await promisify(parser)(ctx.req, ctx.res)
    return next()
  })
  const router = new Router()
  for (const route of routes) {
    const guards = (route.rules ?? []).map(forKoa.requireTrust)
    router[route.method?.toLowerCase() ?? 'all'](route.path, ...guards, async (ctx) => {
      const call = {
        agent: ctx.state.agent,
        locals: forKoa.getTrust(ctx).locals,
        body: ctx.req.body,
        native: ctx,
      }
      const { status, headers, body } = await handle(route, call)
      ctx.set(headers)
      Object.assign(ctx, { status, body })
    })
  }
  return createServer(SERVER, app.use(router.routes()).callback())
}

const BUILDERS = {
  'Express 4': expressApp(express4),
  'Express 5': expressApp(express5),
  Hono: honoApp,
  Fastify: fastifyApp,
  Koa: koaApp,
  'the proxy': (app) => proxyApp(app, parsersOf(express5)),
}

/** The frameworks that have an adapter of ours. */
export const FRAMEWORKS = ['Express 4', 'Express 5', 'Hono', 'Fastify']

/** What the shared table of HTTP cases runs on. */
export const TABLE_FRAMEWORKS = [...Object.keys(BUILDERS), ...TABLE_HOSTS]

const HOST_BUILDERS = hostBuilders(BUILDERS)

/** The parsed JSON body of any framework's native request, for a rule's `amount`. */
export const jsonOf = (native) =>
  typeof native.req?.json === 'function' ? native.req.json() : (native.req?.body ?? native.body)

/**
 * Serves an app until the test ends. `guard` is the options of an app-wide `verifyAgentTrust`. Each route is
 * `{ method?, path, rules?, reply? }`, where `reply(call)` may give `{ status, headers, body }`.
 *
 * Gives `{ url, server, calls, errors }`: each run of a handler as `{ path, agent, locals, body, native }`, and what reached
 * the framework's error handler.
 */
export async function serveApp(framework, { guard, routes = DEFAULT_ROUTES }) {
  const calls = []
  const errors = []
  const server = await (BUILDERS[framework] ?? HOST_BUILDERS[framework])({
    guard,
    routes,
    async handle(route, call) {
      calls.push({ path: route.path, ...call })
      return {
        status: 200,
        headers: {},
        body: { id: call.agent?.id ?? null },
        ...(await route.reply?.(call)),
      }
    },
    fail(error) {
      errors.push(error)
      return error.statusCode ?? 500
    },
  })
  return { url: await listen(server), server, calls, errors }
}
