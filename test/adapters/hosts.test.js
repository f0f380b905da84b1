// What hosts do to a request, imitated with light packages. test/heavy/hosts runs the hosts' own.
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import { createTestIssuer } from 'trustlatch/testing'
import { describe, expect, it, vi } from 'vitest'
import { listen, send } from '../support/http.js'
import { behindVercel } from '../support/vercel.js'

const issuer = await createTestIssuer()
const agent = await issuer.agent()
const JSON_TYPE = { 'content-type': 'application/json' }

describe('on a host that pauses once it has answered', () => {
  function slowObserver() {
    const told = []
    return {
      told,
      options: { ...issuer.options, onDecision: async ({ status }) => told.push(await sleep(10, status)) },
    }
  }

  it('a response with no socket waits for the observers, and so does a refusal', async () => {
    const { told, options } = slowObserver()
    const app = Fastify().register(forFastify.verifyAgentTrust, options)
    app.get('/', async () => 'served')
    const { body } = await app.inject({ url: '/', headers: await agent.sign({ url: '/' }) })
    expect([body, ...told]).toEqual(['served', 200])
    await app.inject('/')
    expect(told).toEqual([200, 401])
  })

  it('a response that waits counts as sent, so that a hook which refuses still stops the handler', async () => {
    const handler = vi.fn(async () => 'served')
    const app = Fastify().register(forFastify.verifyAgentTrust, slowObserver().options)
    app.get('/', { preHandler: async (_request, reply) => void reply.code(403).send('no') }, handler)
    const { statusCode, body } = await app.inject({ url: '/', headers: await agent.sign({ url: '/' }) })
    expect([statusCode, body, handler.mock.calls]).toEqual([403, 'no', []])
  })

  it.each([
    [
      'throws',
      () => {
        throw new Error('too late')
      },
    ],
    ['answers again', (_req, res) => res.json('again')],
    ['writes more', (_req, res) => res.on('error', () => {}).write('more')],
    ['closes the connection', (req) => req.socket.end()],
  ])('a response that waits arrives whole if the handler then %s', async (_, afterwards) => {
    const { told, options } = slowObserver()
    const asCloudFunction = (_req, res, next) => {
      res.locals.functionExecutionFinished = false
      next()
    }
    const app = express().use(asCloudFunction, forExpress.verifyAgentTrust(options), (req, res) => {
      res.json('served')
      afterwards(req, res)
    })
    const response = await send(await listen(app), { headers: await agent.sign({ url: '/' }) })
    expect([await response.json(), ...told]).toEqual(['served', 200])
  })

  it("Hono waits for them if it is given Lambda's event", async () => {
    const { told, options } = slowObserver()
    const app = new Hono().use(forHono.verifyAgentTrust(options)).get('/', (c) => c.text('served'))
    await app.request('/', { headers: await agent.sign({ url: '/' }) }, { event: {} })
    await app.request('/', {}, { event: {} })
    expect(told).toEqual([200, 401])
  })
})

describe('a body that the host has read', () => {
  const guard = forExpress.verifyAgentTrust(issuer.options)
  const appWith = (...middleware) =>
    express()
      .use(...middleware, (req, res) => res.json(req.body))
      .use((error, _req, res, _next) => res.status(500).json({ message: error.message }))
  const keeping = (convert) => express.json({ verify: (req, _res, bytes) => (req.rawBody = convert(bytes)) })

  async function post(listener, body, { sent = body, headers = JSON_TYPE } = {}) {
    const signed = await agent.sign({ method: 'POST', url: '/', headers, body })
    return (await send(await listen(listener), { method: 'POST', headers: signed, body: sent })).json()
  }

  it.each([
    ['bytes in rawBody', appWith(keeping(Buffer.from), guard)],
    ['text in rawBody', appWith(keeping(String), guard)],
    ["Vercel's replay", behindVercel(appWith(guard, express.json()))],
  ])('is verified from %s', async (_, listener) => {
    const note = 'é'.repeat(40_000)
    expect(await post(listener, `{ "note": "${note}" }`)).toEqual({ note })
    expect((await post(listener, '{ "a": 1 }', { sent: '{"a":1}' })).code).toBe('signature_invalid')
  })

  it("leaves Vercel's replay whole for a later reader", async () => {
    const echo = (req, res) => {
      const chunks = []
      req.on('data', (chunk) => chunks.push(chunk)).on('end', () => res.end(Buffer.concat(chunks)))
    }
    expect(await post(behindVercel(appWith(guard, echo)), '{ "a": 1 }')).toEqual({ a: 1 })
  })

  it('is refused with the reason if the host has inflated it', async () => {
    const headers = { ...JSON_TYPE, 'content-encoding': 'gzip' }
    const problem = await post(appWith(keeping(Buffer.from), guard), gzipSync('{}'), { headers })
    expect(problem).toMatchObject({ code: 'malformed_request', detail: expect.stringContaining('inflates') })
  })

  it('gives advice for an app that comes with a parser, and following it works', async () => {
    const inner = appWith(express.json(), guard)
    expect((await post(inner, '{"a":1}')).message).toContain('outer app')
    expect(await post(express().use(forExpress.keepBody(), inner), '{"a":1}')).toEqual({ a: 1 })
  })
})

describe('a status that is set after the head was sent', () => {
  const amount = () => ({ value: '60', currency: 'USD' })
  const APPS = {
    "Express's handler for unknown paths": (options) =>
      express()
        .use(forExpress.verifyAgentTrust(options), (_req, res, next) => {
          res.json('paid')
          next()
        })
        .use((_req, res) => res.status(404).end()),
    'an error in the middle of a stream': (options) =>
      express().use(forExpress.verifyAgentTrust(options), (_req, res) => {
        res.write('"paid"')
        res.status(400).end()
      }),
    async 'a second reply on Fastify'(options) {
      const app = Fastify().register(forFastify.verifyAgentTrust, options)
      app.get('/', (_request, reply) => void reply.send('"paid"').code(400))
      return (await app.ready()).server
    },
  }

  it.each(Object.keys(APPS))('by %s returns no amount', async (name) => {
    const onDecision = vi.fn()
    const url = await listen(await APPS[name]({ ...issuer.options, amount, onDecision }))
    const response = await send(url, { headers: await agent.sign({ url: '/' }) })
    expect([response.status, await response.json()]).toEqual([200, 'paid'])
    await vi.waitFor(() => expect(onDecision).toHaveBeenCalled())
    expect(onDecision.mock.calls).toMatchObject([[{ status: 200, spends: [{ value: '60' }] }]])
  })
})
