// Builds an app on each framework from a list of guards and middleware, in the order given.
import { createServer } from 'node:http'
import { getRequestListener } from '@hono/node-server'
import express5 from 'express'
import express4 from 'express4'
import Fastify from 'fastify'
import { Hono } from 'hono'
import Koa from 'koa'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import * as forKoa from '../../examples/extend/koa.js'

function toMiddleware(adapter, { guard, rule, work }, wrap) {
  if (work) return wrap(work)
  return guard ? adapter.verifyAgentTrust(guard) : adapter.requireTrust(rule)
}

const awaitThenNext = (work) => async (native, next) => {
  await work(native)
  await next()
}

const onExpress = (express) => (layers, handler) => {
  const wrap = (work) => (req, _res, next) => Promise.resolve(work(req)).then(() => next(), next)
  const app = express().use(layers.map((layer) => toMiddleware(forExpress, layer, wrap)))
  return createServer(
    app.use(async (req, res) => res.status((await handler(forExpress.getTrust(req))) ?? 200).end()),
  )
}

function onHono(layers, handler) {
  const app = new Hono().use(...layers.map((layer) => toMiddleware(forHono, layer, awaitThenNext)))
  app.onError((_, c) => c.body(null, 500))
  app.all('*', async (c) => c.body(null, (await handler(forHono.getTrust(c))) ?? 200))
  return createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }))
}

async function onFastify(layers, handler) {
  const app = Fastify()
  for (const { guard, rule, work } of layers) {
    if (guard) await app.register(forFastify.verifyAgentTrust, guard)
    else
      app.addHook(
        'onRequest',
        rule ? forFastify.requireTrust(rule) : async (request) => void (await work(request)),
      )
  }
  app.all('/*', async (request, reply) =>
    reply.code((await handler(forFastify.getTrust(request))) ?? 200).send(),
  )
  return (await app.ready()).server
}

function onKoa(layers, handler) {
  const app = new Koa()
  for (const layer of layers) app.use(toMiddleware(forKoa, layer, awaitThenNext))
  app.use(async (ctx) => {
    ctx.status = (await handler(forKoa.getTrust(ctx))) ?? 200
  })
  return createServer(app.on('error', () => {}).callback())
}

/**
 * Each takes layers and a handler, and gives a server. A layer is `{ guard }` with the options of `verifyAgentTrust`,
 * `{ rule }` for a `requireTrust`, or `{ work }` for middleware. The handler gets `getTrust`, and may give a status.
 */
export const STACKS = {
  'Express 4': onExpress(express4),
  'Express 5': onExpress(express5),
  Hono: onHono,
  Fastify: onFastify,
  Koa: onKoa,
}
