import { Agent } from 'node:http'
import { gzipSync } from 'node:zlib'
import { PublicKey } from '@trustlatch/core/internal'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { serveApp, TABLE_FRAMEWORKS } from '../support/apps.js'
import { expectRefusal, open, send } from '../support/http.js'
import { createWorld, ORIGIN } from '../support/world.js'

const JSON_TYPE = { 'content-type': 'application/json' }
const BYTES_TYPE = { 'content-type': 'application/octet-stream' }
const MULTIPART = '--x\r\nContent-Disposition: form-data; name="note"\r\n\r\nhéllo\r\n--x--\r\n'
const LARGE = { note: 'x'.repeat(600_000) }

/** Name, headers, the bytes or their chunks, and what the handler must find. */
const BODIES = [
  ['JSON', JSON_TYPE, '{ "note" : "héllo 🙂" }', { note: 'héllo 🙂' }],
  ['JSON with a BOM', JSON_TYPE, '\uFEFF{"note":"a"}', { note: 'a' }],
  ['600 kB of JSON', JSON_TYPE, JSON.stringify(LARGE), LARGE],
  ['a form', { 'content-type': 'application/x-www-form-urlencoded' }, 'note=h%C3%A9llo', { note: 'héllo' }],
  ['multipart', { 'content-type': 'multipart/form-data; boundary=x' }, MULTIPART, { note: 'héllo' }],
  ['gzip', { ...JSON_TYPE, 'content-encoding': 'gzip' }, gzipSync('{"note":"a"}'), { note: 'a' }],
  ['invalid UTF-8', BYTES_TYPE, Buffer.from([0xff, 0xfe, 0]), Buffer.from([0xff, 0xfe, 0])],
  ['slow chunks', JSON_TYPE, ['{"no', 'te":', '"a"}'], { note: 'a' }],
]

describe.each(TABLE_FRAMEWORKS)('bodies on %s', (framework) => {
  async function setUp(guard) {
    const world = await createWorld()
    const agent = await world.agent()
    const app = await serveApp(framework, { guard: { ...world.options, ...guard } })
    const sign = (body, headers = JSON_TYPE, method = 'POST') =>
      agent.sign({ method, url: `${ORIGIN}/data`, headers, body: Array.isArray(body) ? body.join('') : body })
    const post = async (headers, body, more) =>
      send(app.url, { method: 'POST', target: '/data', headers: await headers, body, ...more })
    return { world, agent, app, sign, post }
  }

  it.each(BODIES)(
    'admits %s, hands it on whole, and refuses it changed',
    async (_, headers, body, parsed) => {
      const { app, sign, post } = await setUp()
      expect((await post(sign(body, headers), body)).status).toBe(200)
      expect(Buffer.isBuffer(parsed) ? app.calls[0].body : { ...app.calls[0].body }).toEqual(parsed)
      const changed = Array.isArray(body)
        ? [...body, ' ']
        : Buffer.concat([Buffer.from(body), Buffer.from(' ')])
      await expectRefusal(app, post(sign(body, headers), changed), 401, 'signature_invalid')
    },
  )

  it.each([
    ['no body', undefined, undefined],
    ['an empty body', '', ''],
    ['an empty chunked body', '', []],
    ['an empty chunked body with no digest', undefined, []],
  ])('admits %s', async (_, signed, sent) => {
    const { sign, post } = await setUp()
    expect((await post(sign(signed, { 'content-type': 'text/plain' }), sent)).status).toBe(200)
  })

  it('refuses a body that was removed, added or relabelled', async () => {
    const { app, sign, post } = await setUp()
    const refused = (...args) => expectRefusal(app, post(...args), 401, 'signature_invalid')
    await refused(sign('{}'), '')
    await refused(sign(undefined), '{}')
    await refused(sign(undefined), ['{', '}'])
    await refused(sign(undefined, JSON_TYPE, 'GET'), ['{', '}'], { method: 'GET' })
    await refused({ ...(await sign('{}')), 'content-type': 'text/plain' }, '{}')
    await refused({ ...(await sign('{}')), 'content-encoding': 'gzip' }, '{}')
  })

  it('admits a GET whose body is signed', async () => {
    const { sign, post } = await setUp()
    expect((await post(sign('{}', JSON_TYPE, 'GET'), '{}', { method: 'GET' })).status).toBe(200)
  })

  it('spends no nonce on a tampered body', async () => {
    const { sign, post } = await setUp()
    const headers = await sign('{"a":1}')
    expect([(await post(headers, '{"a":2}')).status, (await post(headers, '{"a":1}')).status]).toEqual([
      401, 200,
    ])
  })

  it('admits a body of exactly maxBodyBytes, and refuses a larger one before it has ended', async () => {
    const { app, sign, post } = await setUp({ maxBodyBytes: 100 })
    const body = 'x'.repeat(100)
    expect((await post(sign(body, BYTES_TYPE), [body])).status).toBe(200)
    await expectRefusal(app, post(sign(`${body}x`, BYTES_TYPE), `${body}x`), 413, 'too_large')
    const { outgoing, response } = open(app.url, {
      method: 'POST',
      target: '/data',
      headers: await sign(body, BYTES_TYPE),
    })
    outgoing.write(`${body}x`)
    await expectRefusal(app, response, 413, 'too_large')
    outgoing.destroy()
  })

  it('keeps a connection usable after refusing a large body', async () => {
    const { app, sign, post } = await setUp({ maxBodyBytes: 100 })
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    onTestFinished(() => agent.destroy())
    const body = ['x'.repeat(300_000)]
    await expectRefusal(app, post(sign(body, BYTES_TYPE), body, { agent }), 413, 'too_large')
    expect((await post(sign('{}'), '{}', { agent })).status).toBe(200)
  })

  it('refuses a forged signature without waiting for the body', async () => {
    const { app, sign } = await setUp()
    const { outgoing, response } = open(app.url, {
      method: 'PUT',
      target: '/data',
      headers: await sign('{}'),
    })
    outgoing.flushHeaders()
    await expectRefusal(app, response, 401, 'signature_invalid')
    outgoing.destroy()
  })

  /** Sends half a signed body, and waits until the guard is reading it. */
  async function beginBody(guard) {
    const context = await setUp(guard)
    const verify = vi.spyOn(PublicKey.prototype, 'verify')
    onTestFinished(() => verify.mockRestore())
    const exchange = open(context.app.url, {
      method: 'POST',
      target: '/data',
      headers: await context.sign('{}'),
    })
    exchange.outgoing.write('{')
    await vi.waitFor(
      () => expect(verify.mock.settledResults.filter(({ value }) => value)).toHaveLength(2),
      10_000,
    )
    return { ...context, ...exchange }
  }

  it('judges freshness again once a slow body is in', async () => {
    const { world, app, outgoing, response } = await beginBody()
    world.clock.advance(66)
    outgoing.end('}')
    await expectRefusal(app, response, 401, 'signature_expired')
  })

  it('runs no handler for a request that is aborted mid-body', async () => {
    const onDecision = vi.fn()
    const { app, outgoing, response } = await beginBody({ onDecision })
    outgoing.destroy()
    await expect(response).rejects.toThrow()
    await vi.waitFor(
      () => expect(onDecision).toHaveBeenCalledWith(expect.objectContaining({ code: 'malformed_request' })),
      10_000,
    )
    expect([app.calls, app.errors]).toEqual([[], []])
  })

  it('in observe mode spoils no body, however large', async () => {
    const { app, sign, post } = await setUp({ mode: 'observe', maxBodyBytes: 1000 })
    const parts = ['a', 'b', 'c'].map((letter) => letter.repeat(700_000))
    expect((await post(sign(parts, BYTES_TYPE), parts)).status).toBe(200)
    expect(app.calls[0].body.equals(Buffer.from(parts.join('')))).toBe(true)
    expect(app.calls[0].agent).toBeUndefined()
  })

  it("lets a check read a bearer's body, which the handler still gets", async () => {
    let seen
    const check = async ({ request }) => {
      seen = Buffer.from(await request.body()).toString()
    }
    const { world, app, post } = await setUp({ checks: [check] })
    await post({ ...JSON_TYPE, 'x-agent-trust': await world.token() }, ['{"a"', ':1}'])
    expect([seen, app.calls[0].body]).toEqual(['{"a":1}', { a: 1 }])
  })
})
