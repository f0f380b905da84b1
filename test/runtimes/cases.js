// The cases that every runtime runs, with nothing but web APIs. Each gets `url`, the runtime's own HTTP server, and
// `serve`, which puts a Hono app behind it.
import { Hono } from 'hono'
import { exportSPKI, importJWK } from 'jose'
import { createVerifier, memoryStore } from 'trustlatch'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { getAgent, requireTrust, verifyAgentTrust } from 'trustlatch/hono'
import { createIssuer } from 'trustlatch/issuer'

function same(actual, expected) {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)]
  if (got !== wanted) throw new Error(`expected ${wanted}, got ${got}`)
}

const json = (body) => ({
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(body),
})

/** An issuer and a guarded API on one server, so that keys and status lists are really fetched. */
async function setUp({ url, serve }, { algorithm, revoked = [], ...options } = {}) {
  const key = await generateKey(algorithm)
  const issuer = await createIssuer({ issuer: url, keys: [key.privateJwk] })
  const verifier = createVerifier({
    origin: url,
    issuers: [{ issuer: url }],
    store: memoryStore(),
    ...options,
  })
  let handled = 0

  const app = new Hono()
  app.get('/.well-known/agent-trust-keys', (c) => c.json(issuer.jwks()))
  app.get('/.well-known/agent-trust-status', async (c) => c.text(await issuer.statusList(revoked)))
  app.use(verifyAgentTrust({ verifier }))
  app.post('/moved', (c) => c.redirect('/echo', 307))
  app.use('/admin', requireTrust({ minTrust: 'L4' }))
  app.use(
    '/charges',
    requireTrust({ amount: async (c) => ({ value: (await c.req.json()).value, currency: 'USD' }) }),
  )
  app.all('*', async (c) => {
    handled++
    const isForm = c.req.header('content-type')?.startsWith('multipart/')
    const body = isForm ? (await c.req.parseBody()).field : await c.req.text()
    return c.json(
      { id: getAgent(c).id, proof: getAgent(c).proof, body },
      Number(c.req.query('status') ?? 200),
    )
  })
  serve(app)

  return {
    key,
    issuer,
    verifier,
    async agent(grant) {
      const { privateJwk, publicJwk } = await generateKey(algorithm)
      const trustToken = await issuer.issue({ subject: 'bot', trustLevel: 'L2', publicJwk, ...grant })
      return new AgentIdentity({ trustToken, privateJwk })
    },
    /** Gives the handler's reply, or the code of a refusal for which no handler ran. */
    async call(sender, path, init) {
      const before = handled
      const reply = await (await sender.fetch(url + path, init)).json()
      same(handled - before, reply.code ? 0 : 1)
      return reply.code ?? reply
    },
  }
}

const plain = { fetch: (input, init) => fetch(input, init) }
const signed = (body = '', id = 'bot') => ({ id, proof: 'signature', body })

const signedRequests = (algorithm) => async (host) => {
  const { agent, call } = await setUp(host, { algorithm })
  const bot = await agent()
  same(await call(bot, '/echo'), signed())
  same(await call(bot, '/echo', json({ text: 'naïve 🙂' })), signed('{"text":"naïve 🙂"}'))
  same(await call(bot, '/admin'), 'trust_too_low')
}

export const cases = {
  'admits requests signed with ES256': signedRequests('ES256'),
  'admits requests signed with EdDSA': signedRequests('EdDSA'),

  async 'admits a bearer token, and refuses a forged or missing one'(host) {
    const { issuer, call } = await setUp(host)
    const issue = (trustLevel) => issuer.issue({ subject: 'bot', trustLevel, audience: host.url })
    const [token, other] = [await issue('L2'), await issue('L4')]
    const bearing = (value) => call(plain, '/echo', { headers: { 'x-agent-trust': value } })
    same((await bearing(token)).proof, 'bearer')
    same(await bearing(other.replace(/[^.]+$/, token.split('.')[2])), 'credential_invalid')
    same(await bearing('junk'), 'credential_invalid')
    same(await call(plain, '/echo'), 'credential_missing')
  },

  async 'refuses a replay, and a changed body or target'(host) {
    const { agent, call } = await setUp(host)
    const init = json({ value: 1 })
    init.headers = await (await agent()).sign({ ...init, url: `${host.url}/echo` })
    same(await call(plain, '/echo', { ...init, body: '{"value":2}' }), 'signature_invalid')
    same(await call(plain, '/echo?more', init), 'signature_invalid')
    same(await call(plain, '/echo', init), signed(init.body))
    same(await call(plain, '/echo', init), 'replayed')
  },

  async 'signs odd targets as they are sent'(host) {
    const { agent, call } = await setUp(host)
    const bot = await agent()
    for (const target of [
      '/a%2Fb/%7e',
      '/é ü?q=é ü&x=%2f+',
      "/a//b/../c?it's=[1]|^",
      '/a|b^c[d]',
      '/echo?',
      '/echo#part',
    ]) {
      same([target, await call(bot, target)], [target, signed()])
    }
  },

  async 'signs forms, streams, empty bodies and redirects'(host) {
    const { agent, call } = await setUp(host)
    const bot = await agent()
    const form = new FormData()
    form.set('field', 'value')
    const post = (body, path = '/echo') => call(bot, path, { method: 'POST', body, duplex: 'half' })
    same(await post(form), signed('value'))
    same(await post(new URLSearchParams({ a: 'b c' })), signed('a=b+c'))
    same(await post('text'), signed('text'))
    same(await post(new Blob(['blob'], { type: 'text/x-blob' })), signed('blob'))
    same(await post(new Blob(['stream']).stream()), signed('stream'))
    same(await post(undefined), signed())
    same(await post(''), signed())
    same(await call(bot, '/echo', { method: 'DELETE' }), signed())
    same(await post('again', '/moved'), signed('again'))
  },

  async 'refuses a body that is too large, but spoils none when observing'(host) {
    const init = { method: 'POST', body: 'x'.repeat(200_000) }
    const observing = await setUp(host, { maxBodyBytes: 1000, mode: 'observe' })
    const app = new Hono().use(verifyAgentTrust({ verifier: observing.verifier }))
    const bot = await observing.agent()
    await observing.call(bot, '/echo')
    host.serve(app.post('/echo', async (c) => c.json((await c.req.text()).length)))
    same(await (await bot.fetch(`${host.url}/echo`, init)).json(), 200_000)

    const { agent, call } = await setUp(host, { maxBodyBytes: 1000 })
    same(await call(await agent(), '/echo', { ...init, body: 'x'.repeat(1001) }), 'too_large')
  },

  async "counts a delegate against its parent's cap, and returns the amount of a 4xx"(host) {
    let ended
    const { agent, call } = await setUp(host, { onDecision: ({ status }) => (ended = status) })
    const parent = await agent({ maxDepth: 1, limits: { currency: 'USD', dailyAmount: '10' } })
    const { privateJwk, publicJwk } = await generateKey('EdDSA')
    const child = new AgentIdentity({
      trustToken: await parent.delegate({ subject: 'child', publicJwk }),
      privateJwk,
    })
    await call(parent, '/charges?status=422', json({ value: '10' }))
    while (!ended) await new Promise((resolve) => setTimeout(resolve, 10))
    same(ended, 422)
    same(await call(child, '/charges', json({ value: '10' })), signed('{"value":"10"}', 'bot>child'))
    same(await call(parent, '/charges', json({ value: '0.000001' })), 'limit_exceeded')
  },

  async 'revokes by a status list, and freezes'(host) {
    const { agent, call, verifier } = await setUp(host, { revoked: [7] })
    same(await call(await agent({ statusIndex: 7 }), '/echo'), 'revoked')
    const bot = await agent({ statusIndex: 8 })
    same(await call(bot, '/echo'), signed())
    await verifier.freeze({ issuer: host.url, id: 'bot' })
    same(await call(bot, '/echo'), 'agent_frozen')
  },

  async 'shares one fetch of the keys between concurrent requests'(host) {
    let fetches = 0
    const { agent } = await setUp(host, {
      fetch(input, init) {
        fetches++
        return fetch(input, init)
      },
    })
    const bot = await agent()
    const replies = Array.from({ length: 5 }, async () => (await bot.fetch(`${host.url}/echo`)).json())
    same(await Promise.all(replies), Array(5).fill(signed()))
    same(fetches, 1)
  },

  async 'judges hours in a time zone, and networks'(host) {
    const { agent, call } = await setUp(host, { client: () => ({ ip: '2001:db8::1' }) })
    // Tokyo is nine hours ahead all year.
    const hour = (ahead) => `${String((new Date().getUTCHours() + 9 + ahead) % 24).padStart(2, '0')}:00`
    const within = async (from, to, network) =>
      call(
        await agent({
          limits: { hours: { from: hour(from), to: hour(to), timeZone: 'Asia/Tokyo' }, networks: [network] },
        }),
        '/echo',
      )
    same(await within(0, 2, '2001:db8::/32'), signed())
    same(await within(3, 5, '2001:db8::/32'), 'limit_exceeded')
    same(await within(0, 2, '192.0.2.0/24'), 'limit_exceeded')
  },

  async 'verifies a Request with no framework, under a PEM key, and leaves its body readable'(host) {
    const { key, agent } = await setUp(host)
    const keys = await exportSPKI(await importJWK(key.publicJwk, 'ES256'))
    const verifier = createVerifier({ origin: host.url, issuers: [{ issuer: host.url, keys }] })
    const init = json({ value: 1 })
    const url = `${host.url}/echo`
    const request = new Request(url, { ...init, headers: await (await agent()).sign({ ...init, url }) })
    same((await verifier.verify(request)).agent?.id, 'bot')
    same(await request.json(), { value: 1 })
    same((await verifier.verify(new Request(url))).toResponse().status, 401)
  },
}
