import { describe, expect, it } from 'vitest'
import { serveApp, TABLE_FRAMEWORKS } from '../support/apps.js'
import { expectRefusal, send } from '../support/http.js'
import { startKeyServer } from '../support/key-server.js'

describe.each(TABLE_FRAMEWORKS)('issuer keys on %s', (framework) => {
  async function setUp(options) {
    const server = await startKeyServer()
    const app = await serveApp(framework, { guard: { ...server.options, ...options } })
    const call = (token) => send(app.url, { target: '/data', headers: { 'x-agent-trust': token } })
    const status = async (token) => (await call(token)).status
    return { server, app, call, status, clock: server.clock, token: await server.token() }
  }

  it('fetches once for twenty requests that meet a cold cache', async () => {
    const { server, status, token } = await setUp()
    expect(await Promise.all(Array.from({ length: 20 }, () => status(token)))).toEqual(Array(20).fill(200))
    expect(server.fetches.keys).toBe(1)
  })

  it('accepts a key that was published just after the first load', async () => {
    const { server, status, token } = await setUp()
    await status(token)
    await server.rotate()
    expect([await status(await server.token()), await status(token)]).toEqual([200, 200])
    expect(server.fetches.keys).toBe(2)
  })

  it('ends a cached verdict with its key', async () => {
    const { server, app, call, status, clock, token } = await setUp()
    await status(token)
    await server.rotate()
    server.keys.shift()
    clock.advance(299)
    expect(await status(token)).toBe(200)
    clock.advance(1)
    await expectRefusal(app, call(token), 401, 'credential_invalid')
  })

  it('fetches once per cooldown for made-up key ids, while known keys keep working', async () => {
    const { server, app, call, status, clock, token } = await setUp()
    await status(token)
    const strangers = await Promise.all(
      [1, 2, 3, 4].map(async () => server.token({}, await server.rotate({ publish: false }))),
    )
    for (const fetches of [2, 3]) {
      for (const stranger of strangers) await expectRefusal(app, call(stranger), 401, 'credential_invalid')
      expect([await status(token), server.fetches.keys]).toEqual([200, fetches])
      clock.advance(10)
    }
  })

  it('serves stale keys for a bounded time while the issuer is dead, then recovers', async () => {
    const lines = []
    const log = (_fields, message) => lines.push(message)
    const { server, app, call, status, clock, token } = await setUp({
      logger: { info: log, warn() {}, error: log },
    })
    await status(token)
    server.fault = 'die'
    clock.advance(300)
    expect([await status(token), await status(token), server.fetches.keys]).toEqual([200, 200, 2])
    clock.advance(3599)
    expect(await status(token)).toBe(200)
    clock.advance(1)
    await expectRefusal(app, call(token), 503, 'keys_unavailable')
    server.fault = undefined
    clock.advance(10)
    expect(await status(token)).toBe(200)
    expect(lines).toEqual(["could not fetch the issuer's keys", "fetched the issuer's keys again"])
  })

  it('answers 503 with Retry-After on a cold start, and backs off', async () => {
    const { server, app, call, token } = await setUp()
    server.fault = 'die'
    for (let attempt = 0; attempt < 5; attempt++)
      await expectRefusal(app, call(token), 503, 'keys_unavailable')
    expect((await call(token)).headers.get('retry-after')).toBe('10')
    expect(server.fetches.keys).toBe(1)
  })

  it('gives up on an issuer that stalls', async () => {
    const { server, app, call, token } = await setUp({ cache: { timeout: 0.05 } })
    server.fault = 'stall'
    await Promise.all([1, 2, 3].map(() => expectRefusal(app, call(token), 503, 'keys_unavailable')))
    expect(server.fetches.keys).toBeLessThanOrEqual(1)
  })

  it('does not blame the caller for an unknown key id when the issuer cannot be asked', async () => {
    const { server, app, call, status, clock, token } = await setUp()
    await status(token)
    await server.rotate()
    server.fault = 'die'
    for (const seconds of [0, 1, 400]) {
      clock.advance(seconds)
      await expectRefusal(app, call(await server.token()), 503, 'keys_unavailable')
      expect(await status(token)).toBe(200)
    }
  })

  it('refuses a token once the status list says so', async () => {
    const { server, app, call, status, clock } = await setUp()
    const [token, neighbour] = [
      await server.token({ statusIndex: 9 }),
      await server.token({ statusIndex: 8 }),
    ]
    expect(await status(token)).toBe(200)
    server.revoked = [9]
    clock.advance(60)
    await expectRefusal(app, call(token), 401, 'revoked')
    expect([await status(neighbour), server.fetches.status]).toEqual([200, 2])
  })
})
