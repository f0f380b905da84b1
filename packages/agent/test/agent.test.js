import { inspect } from 'node:util'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { describe, expect, it, vi } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { listen } from '../../../test/support/http.js'
import { createWorld, ORIGIN } from '../../../test/support/world.js'

const world = await createWorld()
const agent = await world.agent({ scopes: ['a:*'], maxDepth: 1 })

describe('fetch', () => {
  const redirect = ({ native }) => ({
    status: Number(native.query.status),
    headers: { location: native.query.to },
  })
  const serve = () =>
    serveApp('Express 5', {
      guard: { ...world.options, origin: 'loopback' },
      routes: [{ path: '/data' }, { path: '/go', reply: redirect }],
    })
  const form = new FormData()
  form.set('note', 'héllo')

  it.each([
    ['text', () => 'héllo', 'héllo'],
    ['a form', () => new URLSearchParams({ note: 'héllo' }), { note: 'héllo' }],
    ['multipart', () => form, { note: 'héllo' }],
    ['a typed blob', () => new Blob(['{"a":1}'], { type: 'application/json' }), { a: 1 }],
    ['a stream', () => new Blob(['bytes']).stream(), undefined],
  ])('signs the bytes that it sends for %s, unbound, and from a Request too', async (_, body, parsed) => {
    const app = await serve()
    const { fetch } = agent
    const init = () => ({ method: 'PUT', body: body(), duplex: 'half' })
    const responses = [
      await fetch(`${app.url}/data?q=é '#part`, init()),
      await fetch(new Request(`${app.url}/data`, init())),
    ]
    expect(responses.map(({ status }) => status)).toEqual([200, 200])
    expect(app.calls.map((call) => call.body)).toEqual([parsed, parsed])
  })

  it.each([
    [307, 'POST', 'text'],
    [302, 'GET', undefined],
    [303, 'GET', undefined],
  ])('signs again on a same-origin %i', async (status, method, body) => {
    const app = await serve()
    const response = await agent.fetch(`${app.url}/go?status=${status}&to=/data`, {
      method: 'POST',
      body: 'text',
    })
    expect([response.status, response.redirected, response.url]).toEqual([200, true, `${app.url}/data`])
    expect([app.calls[1].native.method, app.calls[1].body]).toEqual([method, body])
  })

  it('carries no credential to another origin, nor back from it', async () => {
    const app = await serve()
    let seen
    const other = await listen((req, res) => {
      seen = Object.keys(req.headers)
      res.writeHead(302, { location: `${app.url}/data` }).end()
    })
    const headers = { authorization: 'Payment abc', cookie: 'a=1', 'x-payment': 'abc', 'x-plain': '1' }
    expect((await agent.fetch(`${app.url}/go?status=302&to=${other}`, { headers })).status).toBe(401)
    expect(seen.filter((name) => /^x-|signature|authorization|cookie/.test(name))).toEqual(['x-plain'])
  })

  it('honours redirect and signal, and ends a loop', async () => {
    const url = await listen((_req, res) => res.writeHead(302, { location: '/' }).end())
    expect((await agent.fetch(url, { redirect: 'manual' })).status).toBe(302)
    await expect(agent.fetch(url, { redirect: 'error' })).rejects.toThrow('redirected')
    await expect(agent.fetch(url)).rejects.toThrow('more than 20')
    await expect(agent.fetch(url, { signal: AbortSignal.abort() })).rejects.toThrow(/abort/i)
  })

  it('stops waiting for the token when its signal fires, and leaves the renewal to other calls', async () => {
    let give
    const trustToken = vi.fn(
      () =>
        new Promise((resolve) => {
          give = resolve
        }),
    )
    const transport = vi.fn(async () => new Response())
    const { fetch } = new AgentIdentity({ trustToken, fetch: transport })
    const reason = new Error('enough')
    await expect(fetch(ORIGIN, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason)
    expect(trustToken).not.toHaveBeenCalled()
    const controller = new AbortController()
    const [aborted, patient] = [fetch(new Request(ORIGIN, { signal: controller.signal })), fetch(ORIGIN)]
    controller.abort(reason)
    await expect(aborted).rejects.toBe(reason)
    give(agent.token)
    expect((await patient).status).toBe(200)
    expect(transport).toHaveBeenCalledOnce()
  }, 5000)

  it('stops reading a streamed body when its signal fires, and cancels the stream', async () => {
    const cancel = vi.fn()
    const body = new ReadableStream({ cancel })
    const url = await listen(() => {})
    const signal = AbortSignal.timeout(10)
    const sending = agent.fetch(url, { method: 'POST', body, duplex: 'half', signal })
    await expect(sending).rejects.toMatchObject({ name: 'TimeoutError' })
    await vi.waitFor(() => expect(cancel).toHaveBeenCalledOnce())
  }, 5000)

  it.each([
    ['init', (url, signal) => agent.fetch(url, { signal })],
    ['a Request', (url, signal) => agent.fetch(new Request(url, { signal }))],
  ])(
    'lets the signal of %s end a streamed reply, even after a garbage collection',
    async (_, send) => {
      const controller = new AbortController()
      const response = await send(await listen((_req, res) => res.write('a')), controller.signal)
      const reading = response.text()
      await new Promise((resolve) => setTimeout(resolve))
      setFlagsFromString('--expose-gc')
      runInNewContext('gc')()
      controller.abort()
      await expect(reading).rejects.toThrow(/abort/i)
    },
    5000,
  )

  it('signs a null body as none', async () => {
    const request = await agent.request('/data', { method: 'POST', body: null })
    expect(request.headers.has('content-digest')).toBe(false)
    expect((await world.verifier().verify(request)).allowed).toBe(true)
  })

  it('never repeats a nonce', async () => {
    const signed = await Promise.all(Array.from({ length: 200 }, () => agent.sign({ url: ORIGIN })))
    const nonces = signed.map((headers) => /nonce="([\w-]{22})"/.exec(headers['agent-signature'])[1])
    expect(new Set(nonces).size).toBe(200)
  })

  it('covers payment headers', async () => {
    const headers = await agent.sign({
      url: ORIGIN,
      headers: { 'payment-signature': 'a', authorization: 'Payment b' },
    })
    expect(headers['agent-signature']).toContain('"payment-signature" "authorization"')
  })
})

describe('a token function', () => {
  it('is called once for many requests, and again shortly before expiry', async () => {
    const { clock, token } = await createWorld()
    const trustToken = vi.fn(() => token())
    const renewing = new AgentIdentity({ trustToken, now: clock.now })
    const current = async () => (await renewing.sign({ url: ORIGIN }))['x-agent-trust']
    const [first] = await Promise.all([current(), current(), current()])
    clock.advance(3569)
    expect([await current(), trustToken.mock.calls.length]).toEqual([first, 1])
    clock.advance(1)
    trustToken.mockRejectedValue(new Error('down'))
    expect([await current(), trustToken.mock.calls.length]).toEqual([first, 2])
    clock.advance(30)
    await expect(current()).rejects.toThrow('down')
    trustToken.mockImplementation(() => token())
    expect(await current()).not.toBe(first)
  })
})

describe('mistakes', () => {
  it.each([
    [{ trustLevel: 'L3' }, 'level is above'],
    [{ scopes: ['b'] }, 'scope that its parent lacks'],
    [{ expiresIn: 3601 }, 'outlives'],
    [{ maxDepth: 1 }, 'max_depth'],
    [{ limits: { maxAmount: '1' } }, 'currency'],
    [{ subject: 'a>b' }, '"sub"'],
    [{ scope: ['a:b'] }, 'Did you mean'],
    [{ publicJwk: undefined }, 'publicJwk'],
  ])('delegate refuses %j at once', async (grant, message) => {
    await expect(agent.child(grant)).rejects.toThrow(message)
  })

  it('delegate refuses without the right to, or with the wrong key', async () => {
    await expect((await world.agent()).child()).rejects.toThrow('may not delegate')
    await expect(world.identity(agent.token, await generateKey()).child()).rejects.toThrow(
      'not bound to this',
    )
  })

  it.each(['ES256', 'EdDSA'])('include an %s key whose halves do not belong together', async (algorithm) => {
    const [one, other] = [await generateKey(algorithm), await generateKey(algorithm)]
    const damaged = new AgentIdentity({ privateJwk: { ...one.privateJwk, d: other.privateJwk.d } })
    await expect(damaged.sign({ url: ORIGIN })).rejects.toThrow('is damaged')
  })

  it('are named without showing a secret', async () => {
    expect(() => new AgentIdentity({ trustToken: agent.token, privateJwk: agent.key.publicJwk })).toThrow(
      'private P-256',
    )
    expect(() => new AgentIdentity({ token: agent.token })).toThrow('Did you mean "trustToken"')
    await expect(agent.sign({ url: '/data' })).rejects.toThrow('absolute URL')
    await expect(agent.sign({ url: ORIGIN, body: { a: 1 } })).rejects.toThrow('JSON.stringify')
    const shown = inspect(new AgentIdentity({ trustToken: agent.token, privateJwk: agent.key.privateJwk }), {
      showHidden: true,
    })
    for (const secret of [agent.token, agent.key.privateJwk.d]) expect(shown).not.toContain(secret)
  })
})
