import { createPrivateKey, KeyObject } from 'node:crypto'
import { once } from 'node:events'
import { connect, createSecureServer } from 'node:http2'
import { Agent, createServer, request } from 'node:https'
import { getRequestListener } from '@hono/node-server'
import express from 'express'
import Fastify from 'fastify'
import { Hono } from 'hono'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import * as forExpress from 'trustlatch/express'
import * as forFastify from 'trustlatch/fastify'
import { agentPass, agentPassCredential, createAgentPassCa } from 'trustlatch/formats/agentpass'
import * as forHono from 'trustlatch/hono'
import { describe, expect, it, onTestFinished } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { createClock, ORIGIN } from '../../../test/support/world.js'
import { certify } from './support/certificates.js'

const PKCS8 = { type: 'pkcs8', format: 'pem' }
const toTls = ({ pem, keys }) => ({ cert: pem, key: KeyObject.from(keys.privateKey).export(PKCS8) })
const server = toTls(await certify({ subject: 'CN=localhost' }))
const proxy = toTls(await certify({ subject: 'CN=proxy' }))
/** The server's certificate is pinned as the client's one CA, so its name adds nothing. */
const TRUSTING = { ca: server.cert, checkServerIdentity() {} }

const newCa = async () =>
  createAgentPassCa({ name: 'Example CA', privateJwk: (await generateKey()).privateJwk })
const ca = await newCa()

async function enrol(subject, issuer = ca) {
  const { privateJwk, publicJwk } = await generateKey()
  const { certificate, serial } = await issuer.issue({ subject, trustLevel: 'L2', publicJwk })
  const identity = new AgentIdentity({ credential: agentPassCredential(certificate), privateJwk })
  const key = createPrivateKey({ key: privateJwk, format: 'jwk' }).export(PKCS8)
  return { serial, tls: { cert: certificate, key }, sign: () => identity.sign({ url: `${ORIGIN}/data` }) }
}
const [bot, other, impostor] = await Promise.all([enrol('bot'), enrol('other'), enrol('bot', await newCa())])
const guardOf = (options) => ({
  origin: ORIGIN,
  formats: [agentPass({ anchors: [{ certificate: ca.certificate }], ...options })],
})

const ASKING = { ...server, requestCert: true, rejectUnauthorized: false }
const shown = (agent) => ({ id: agent?.id ?? null, proof: agent?.proof })

const LISTENERS = {
  Express: (guard) =>
    express()
      .use(forExpress.verifyAgentTrust(guard))
      .get('/data', (req, res) => res.json(shown(req.agent))),
  Hono(guard) {
    const app = new Hono()
      .use(forHono.verifyAgentTrust(guard))
      .get('/data', (c) => c.json(shown(c.get('agent'))))
    return getRequestListener(app.fetch, { overrideGlobalObjects: false })
  },
  async Fastify(guard) {
    const app = Fastify()
    await app.register(forFastify.verifyAgentTrust, guard)
    await app.get('/data', ({ agent }) => shown(agent)).ready()
    return app.routing
  },
}

/** Gives a function that calls the app over TLS. A refusal is told from the handler's reply by its `code`. */
async function serve(framework, guard, tls = ASKING) {
  const url = await listen(createServer(tls, await LISTENERS[framework](guard)))
  return async (client, headers, agent = false) => {
    const options = { ...TRUSTING, ...client, headers, agent }
    const [response] = await once(request(`${url.replace('http', 'https')}/data`, options).end(), 'response')
    const reply = JSON.parse(Buffer.concat(await response.toArray()))
    return reply.code ?? reply
  }
}

describe.each(Object.keys(LISTENERS))('mutual TLS on %s', (framework) => {
  it("admits a client that Node's own check accepts too", async () => {
    const call = await serve(framework, guardOf(), { ...server, ca: ca.certificate, requestCert: true })
    expect(await call(bot.tls)).toEqual({ id: 'bot', proof: 'possession' })
  })

  it("refuses another CA's certificate, a revoked one and none, where Node lets them through", async () => {
    const call = await serve(framework, guardOf({ revokedSerials: [other.serial] }))
    expect(await call(impostor.tls)).toBe('credential_invalid')
    expect(await call(other.tls)).toBe('revoked')
    expect(await call({})).toBe('credential_missing')
  })
})

describe('a TLS certificate', () => {
  it('proves the key of the same certificate in the header, and of no other', async () => {
    const call = await serve('Express', guardOf())
    const headers = { 'x-agentpass-certificate': btoa(bot.tls.cert) }
    expect(await call(bot.tls, headers)).toEqual({ id: 'bot', proof: 'possession' })
    expect(await call(other.tls, headers)).toBe('signature_missing')
  })

  it('meets requireSignature only with an Agent-Signature', async () => {
    const call = await serve('Express', { ...guardOf(), requireSignature: true })
    expect(await call(bot.tls)).toBe('signature_missing')
    expect(await call(bot.tls, await bot.sign())).toEqual({ id: 'bot', proof: 'signature' })
  })

  it("is no credential if it is not an agent's, such as a proxy's", async () => {
    const call = await serve('Express', { ...guardOf(), optional: true })
    expect(await call(proxy)).toEqual({ id: null })
    expect(await call(proxy, await bot.sign())).toEqual({ id: 'bot', proof: 'signature' })
  })

  it('expires in the middle of a connection', async () => {
    const clock = createClock(Date.now())
    const call = await serve('Express', { ...guardOf(), now: clock.now })
    const agent = new Agent({ keepAlive: true })
    onTestFinished(() => agent.destroy())
    expect(await call(bot.tls, {}, agent)).toMatchObject({ id: 'bot' })
    clock.advance(2 * 86_400)
    expect(await call(bot.tls, {}, agent)).toBe('credential_expired')
  })

  it('is read over HTTP/2', async () => {
    const url = await listen(createSecureServer(ASKING, LISTENERS.Hono(guardOf())))
    const session = connect(url.replace('http', 'https'), { ...TRUSTING, ...bot.tls })
    onTestFinished(() => session.destroy())
    const chunks = await session.request({ ':path': '/data' }).end().toArray()
    expect(JSON.parse(Buffer.concat(chunks))).toEqual({ id: 'bot', proof: 'possession' })
  })
})
