import { once } from 'node:events'
import { Agent, createServer } from 'node:http'
import { connect as connectHttp2, constants, createServer as createHttp2Server } from 'node:http2'
import { connect } from 'node:net'
import { getRequestListener } from '@hono/node-server'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { createVerifier } from 'trustlatch'
import * as forFastify from 'trustlatch/fastify'
import * as forHono from 'trustlatch/hono'
import { createTestIssuer } from 'trustlatch/testing'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { serveApp, TABLE_FRAMEWORKS } from '../support/apps.js'
import { listen, open, send } from '../support/http.js'

const issuer = await createTestIssuer()
const agent = await issuer.agent()
const bearer = await issuer.agent({ bearer: true })
const eventually = (assertion) => vi.waitFor(assertion, { interval: 2, timeout: 10_000 })
const never = () => new Promise(() => {})

/** A check that holds its request until `release()`. */
function holdingCheck() {
  const hold = { entered: false }
  const released = new Promise((resolve) => (hold.release = resolve))
  hold.check = ({ request }) => {
    hold.request = request
    hold.entered = true
    return released
  }
  return hold
}

describe.each(TABLE_FRAMEWORKS)('connections on %s', (framework) => {
  async function pipeline(url, targets) {
    const socket = connect(new URL(url).port, '127.0.0.1')
    onTestFinished(() => socket.destroy())
    for (const target of targets) {
      const fields = Object.entries({ host: 'api.test', ...(await agent.sign({ url: target })) })
      socket.write(
        `GET ${target} HTTP/1.1\r\n${fields.map((field) => `${field.join(': ')}\r\n`).join('')}\r\n`,
      )
    }
    return socket
  }

  // The proxy begins a pipelined request only when the one before it is answered.
  const takesTurns = framework === 'the proxy'

  it.runIf(takesTurns)(
    'reports the request under way when the caller leaves, and begins none behind it',
    async () => {
      const onDecision = vi.fn()
      const finish = vi.fn()
      const check = vi.fn(() => finish)
      const app = await serveApp(framework, {
        guard: { ...issuer.options, onDecision, checks: [check] },
        routes: [{ path: '/slow', reply: never }, { path: '/data' }],
      })
      const socket = await pipeline(app.url, ['/slow', ...Array(12).fill('/data')])
      await eventually(() => expect(app.calls).toHaveLength(1))
      socket.destroy()
      await eventually(() => expect(onDecision).toHaveBeenCalledOnce())
      expect([check.mock.calls.length, finish.mock.calls.length, app.calls.length]).toEqual([1, 1, 1])
    },
  )

  it.skipIf(takesTurns)(
    'reports pipelined requests whose responses were still queued when the caller left',
    async () => {
      const onDecision = vi.fn()
      const finish = vi.fn()
      const app = await serveApp(framework, {
        guard: { ...issuer.options, onDecision, checks: [() => finish] },
        routes: [{ path: '/slow', reply: never }, { path: '/data' }],
      })
      const socket = await pipeline(app.url, ['/slow', ...Array(12).fill('/data')])
      await eventually(() => expect(app.calls).toHaveLength(13))
      socket.destroy()
      await eventually(() =>
        expect([onDecision.mock.calls.length, finish.mock.calls.length]).toEqual([13, 13]),
      )
    },
  )

  it.skipIf(takesTurns)(
    'reports a pipelined request whose caller left while it was being decided',
    async () => {
      const onDecision = vi.fn()
      const hold = holdingCheck()
      const checks = [({ request }) => (request.target === '/data' ? hold.check({ request }) : undefined)]
      const app = await serveApp(framework, {
        guard: { ...issuer.options, onDecision, checks },
        routes: [{ path: '/slow', reply: never }, { path: '/data' }],
      })
      const socket = await pipeline(app.url, ['/slow', '/data'])
      await eventually(() => expect([hold.entered, app.calls.length]).toEqual([true, 1]))
      socket.destroy()
      await eventually(() => expect(onDecision).toHaveBeenCalledOnce())
      hold.release()
      await eventually(() => expect(onDecision).toHaveBeenCalledTimes(2))
    },
  )

  it('reports a disconnect once the guard at work has finished, and runs no handler', async () => {
    const onDecision = vi.fn()
    const finish = vi.fn()
    const hold = holdingCheck()
    const app = await serveApp(framework, {
      guard: { ...issuer.options, onDecision },
      routes: [{ path: '/data', rules: [{ checks: [hold.check] }] }],
    })
    const { outgoing, response } = open(app.url, {
      target: '/data',
      headers: await agent.sign({ url: '/data' }),
    })
    outgoing.end()
    await eventually(() => expect(hold.entered).toBe(true))
    outgoing.destroy()
    await expect(response).rejects.toThrow()
    await eventually(() => expect(hold.request.socket.destroyed).toBe(true))
    expect(onDecision).not.toHaveBeenCalled()
    hold.release(finish)
    await eventually(() => expect(onDecision).toHaveBeenCalledOnce())
    expect([finish.mock.calls, app.calls]).toEqual([[[]], []])
  })
})

it('keeps a connection usable after refusing a body that began to arrive before the guard', async () => {
  const app = Fastify()
  app.addHook('onRequest', (request) => eventually(() => expect(request.raw.readableLength).not.toBe(0)))
  await app.register(forFastify.verifyAgentTrust, issuer.options)
  await app.post('/data', async () => 'ok').ready()
  const url = await listen(app.server)
  const keepAlive = new Agent({ keepAlive: true, maxSockets: 1 })
  onTestFinished(() => keepAlive.destroy())
  const post = (body) => send(url, { method: 'POST', target: '/data', body, agent: keepAlive })
  expect([(await post('x'.repeat(500_000))).status, (await post('x')).status]).toEqual([401, 401])
})

it('guards an upgrade, which passes no middleware, through the verifier alone', async () => {
  const verifier = createVerifier(issuer.options)
  const server = createServer().on('upgrade', async ({ url, headers }, socket) => {
    const verdict = await verifier.verify(new Request(issuer.options.origin + url, { headers }))
    socket.end(
      `HTTP/1.1 ${verdict.allowed ? 101 : verdict.status} \r\nconnection: upgrade\r\nupgrade: chat\r\n\r\n`,
    )
  })
  const url = await listen(server)
  const headers = await agent.sign({ url: '/chat', headers: { connection: 'upgrade', upgrade: 'chat' } })
  const [{ statusCode }, socket] = await once(
    open(url, { target: '/chat', headers }).outgoing.end(),
    'upgrade',
  )
  socket.destroy()
  const replay = await send(url, { target: '/chat', headers })
  expect([statusCode, replay.status]).toEqual([101, 401])
})

const HTTP2_SERVERS = {
  async Fastify(options, handler) {
    const app = Fastify({ http2: true }).register(forFastify.verifyAgentTrust, options)
    await app.post('/data', handler).ready()
    return app.server
  },
  Hono(options, handler) {
    const app = new Hono().use(forHono.verifyAgentTrust(options))
    app.post('/data', async (c) => c.text(await handler()))
    return createHttp2Server(getRequestListener(app.fetch, { overrideGlobalObjects: false }))
  },
}

describe.each(Object.keys(HTTP2_SERVERS))('HTTP/2 on %s', (framework) => {
  async function begin({ guard, reply = async () => 'ok', caller = agent, body = '{}' }) {
    const onDecision = vi.fn()
    const handler = vi.fn(reply)
    const server = await HTTP2_SERVERS[framework]({ ...issuer.options, onDecision, ...guard }, handler)
    const session = connectHttp2(await listen(server))
    onTestFinished(() => session.destroy())
    const headers = await caller.sign({ method: 'POST', url: '/data', body })
    const arrived = once(server, 'stream')
    const stream = session.request({ ':method': 'POST', ':path': '/data', ...headers }).resume()
    const [served] = await arrived
    return { onDecision, handler, session, stream, served }
  }

  it('reports a cancelled stream as a disconnect, and not as a 200', async () => {
    const finish = vi.fn()
    const { onDecision, handler, stream } = await begin({ guard: { checks: [() => finish] }, reply: never })
    stream.end('{}')
    await eventually(() => expect(handler).toHaveBeenCalled())
    stream.close(constants.NGHTTP2_CANCEL)
    await eventually(() => expect(onDecision).toHaveBeenCalledOnce())
    expect([finish.mock.calls, onDecision.mock.calls[0][0].status]).toEqual([[[]], undefined])
  })

  it('reports the status of a response that was sent', async () => {
    const { onDecision, stream } = await begin({})
    stream.end('{}')
    await eventually(() => expect(onDecision.mock.calls).toMatchObject([[{ allowed: true, status: 200 }]]))
  })

  it('takes no part of a body for the whole when the caller has left', async () => {
    const hold = holdingCheck()
    const read = ({ request }) => request.body().then(() => {})
    const { onDecision, handler, session, stream, served } = await begin({
      guard: { checks: [hold.check, read] },
      caller: bearer,
    })
    await new Promise((resolve) => stream.write('{', resolve))
    await eventually(() => expect(hold.entered).toBe(true))
    session.destroy()
    await eventually(() => expect(served.destroyed).toBe(true))
    hold.release()
    await eventually(() => expect(onDecision.mock.calls).toMatchObject([[{ code: 'malformed_request' }]]))
    expect(handler).not.toHaveBeenCalled()
  })

  it('leaves no stream open after refusing a large body', async () => {
    const body = 'x'.repeat(500_000)
    const { stream, served } = await begin({ guard: { maxBodyBytes: 100 }, body })
    stream.end(body)
    expect((await once(stream, 'response'))[0][':status']).toBe(413)
    await eventually(() => expect(served.destroyed).toBe(true))
  })
})
