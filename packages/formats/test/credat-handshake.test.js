import express from 'express'
import { memoryStore } from 'trustlatch'
import { keepBody, verifyAgentTrust } from 'trustlatch/express'
import { credat } from 'trustlatch/formats/credat'
import { describe, expect, it, vi } from 'vitest'
import { FRAMEWORKS, serveApp } from '../../../test/support/apps.js'
import { expectRefusal, listen } from '../../../test/support/http.js'
import { createClock, ORIGIN, outcome } from '../../../test/support/world.js'
import { credatList, credatToken, END } from './support/delegations.js'
import { createApi, keysOf, party, rootOf, START, spending } from './support/owners.js'

const owner = party('did:web:acme.example', 'ES256')
const bot = party('did:web:acme.example:bot', 'ES256')
const helper = party('did:web:acme.example:helper')
const token = credatToken(owner, bot)
const format = (known = [bot, helper]) => credat({ roots: [rootOf(owner)], resolveKey: keysOf(known) })
const bearer = ({ sessionToken }) => ({ authorization: `Bearer ${sessionToken}` })

/** Credat's side of the handshake, over `send(path, init)`. */
function clientOf(send) {
  const post = (path, body) =>
    send(path, { method: 'POST', ...(body && { body, headers: { 'content-type': 'application/json' } }) })
  const challenge = async () => (await post('/credat/challenge')).json()
  function answer({ nonce }, { agent = bot, ...changes } = {}) {
    const proof = agent.sign(nonce).toString('base64url')
    const presentation = {
      type: 'credat:presentation',
      delegation: token,
      nonce,
      proof,
      from: agent.id,
      ...changes,
    }
    return post('/credat/authenticate', JSON.stringify({ presentation }))
  }
  const signIn = async (changes) => (await answer(await challenge(), changes)).json()
  return { post, challenge, answer, signIn }
}

function open(options, known) {
  const api = createApi(format(known), options)
  const send = async (path, init) =>
    (await api.verifier.verify(new Request(api.origin + path, init))).toResponse()
  const use = async (session, rule) => outcome(await api.verify(bearer(session), rule))
  return { ...api, ...clientOf(send), use }
}

const failure = async (pending) => {
  const response = await pending
  return [response.status, (await response.json()).code]
}

describe.each(FRAMEWORKS)("Credat's handshake on %s", (framework) => {
  async function serve(more) {
    const { verifier } = createApi(format())
    const routes = [{ path: '/data' }, { path: '/signed', rules: [{ requireSignature: true }] }]
    const app = await serveApp(framework, { guard: { verifier, scopes: ['orders:read'], ...more }, routes })
    return { app, ...clientOf((path, init) => fetch(app.url + path, init)) }
  }

  it('opens a session, which counts as possession and not as a signature', async () => {
    const { app, challenge, answer } = await serve()
    const asked = await challenge()
    expect(asked).toEqual({
      type: 'credat:challenge',
      nonce: expect.stringMatching(/^[\w-]{43}$/),
      from: 'did:web:api.example.com',
      timestamp: '2027-01-06T10:00:00.000Z',
    })
    const response = await answer(asked)
    const session = await response.json()
    expect(response.headers.get('cache-control')).toBe('no-store')
    expect(session).toEqual({
      authenticated: true,
      sessionToken: expect.stringMatching(/^[\da-f]{64}$/),
      expiresAt: END * 1000,
      agent: bot.id,
      scopes: ['orders:read'],
    })
    expect((await fetch(`${app.url}/data`, { headers: bearer(session) })).status).toBe(200)
    expect(app.calls.map(({ agent }) => agent)).toMatchObject([
      { id: bot.id, format: 'credat', proof: 'possession' },
    ])
    await expectRefusal(
      app,
      fetch(`${app.url}/signed`, { headers: bearer(session) }),
      401,
      'signature_missing',
    )
  })

  it.each(['enforce', 'observe'])('refuses bad answers in %s mode, and runs no handler', async (mode) => {
    const { app, post, challenge, answer } = await serve({ mode })
    const asked = await challenge()
    expect(await failure(post('/credat/authenticate'))).toEqual([400, 'INVALID_REQUEST'])
    expect(await failure(post('/credat/authenticate', '{"pres'))).toEqual([400, 'INVALID_REQUEST'])
    expect(await failure(post('/credat/authenticate', ' '.repeat(2 ** 20 + 1)))).toEqual([413, 'too_large'])
    expect((await answer(asked)).status).toBe(200)
    expect(await failure(answer(asked))).toEqual([401, 'CHALLENGE_NOT_FOUND'])
    expect([app.calls, app.errors]).toEqual([[], []])
  })

  it('opens nothing else to a caller with no credential', async () => {
    const { app, post } = await serve()
    await expectRefusal(app, fetch(`${app.url}/credat/challenge`), 401, 'credential_missing')
    await expectRefusal(app, post('/credat/challenge/x'), 401, 'credential_missing')
  })
})

it("Credat's handshake works on Express behind a parser, with the guard on some paths only", async () => {
  const { verifier } = createApi(format())
  const app = express()
    .use(keepBody(), express.json())
    .use(['/credat', '/api'], verifyAgentTrust({ verifier }))
    .get('/api/data', (req, res) => res.json(req.agent.id))
  const url = await listen(app)
  const session = await clientOf((path, init) => fetch(url + path, init)).signIn()
  expect(await (await fetch(`${url}/api/data`, { headers: bearer(session) })).json()).toBe(bot.id)
})

describe('a Credat challenge, through verifier.verify', () => {
  it('is a verdict that lets nothing in', async () => {
    const verdict = await open().verifier.verify(
      new Request(`${ORIGIN}/credat/challenge`, { method: 'POST' }),
    )
    expect(verdict).toMatchObject({ allowed: false, status: 200, code: 'answered' })
  })

  it('is not stored, however many are asked for', async () => {
    const store = memoryStore()
    const writes = ['set', 'add', 'claim'].map((method) => vi.spyOn(store, method))
    const api = open({ store })
    const nonces = new Set()
    for (let count = 0; count < 200; count++) nonces.add((await api.challenge()).nonce)
    expect((await api.signIn({ agent: party(bot.id) })).code).toBe('HANDSHAKE_VERIFICATION_FAILED')
    expect([nonces.size, ...writes.map(({ mock }) => mock.calls.length)]).toEqual([200, 1, 0, 0])
  })

  it('holds for five minutes', async () => {
    const api = open()
    const [first, second] = [await api.challenge(), await api.challenge()]
    api.clock.advance(300)
    await api.challenge()
    expect((await api.answer(first)).status).toBe(200)
    api.clock.advance(0.001)
    expect(await failure(api.answer(second))).toEqual([401, 'CHALLENGE_NOT_FOUND'])
  })

  it('is unknown with any character changed, and when dated in the future', async () => {
    const api = open()
    const { nonce } = await api.challenge()
    const letters = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'
    for (const [at, letter] of [...nonce].entries()) {
      const changed = nonce.slice(0, at) + letters[letters.indexOf(letter) ^ 1] + nonce.slice(at + 1)
      expect(await failure(api.answer({ nonce: changed }))).toEqual([401, 'CHALLENGE_NOT_FOUND'])
    }
    api.clock.advance(-1)
    expect(await failure(api.answer({ nonce }))).toEqual([401, 'CHALLENGE_NOT_FOUND'])
  })

  it('is answered once, at the same moment too, and by one agent', async () => {
    const api = open()
    const asked = await api.challenge()
    const responses = await Promise.all(Array.from({ length: 8 }, () => api.answer(asked)))
    expect(responses.filter(({ ok }) => ok)).toHaveLength(1)
    const other = { agent: helper, delegation: credatToken(owner, helper) }
    expect(await failure(api.answer(asked, other))).toEqual([401, 'CHALLENGE_NOT_FOUND'])
  })

  it('and its session are good in every process that shares the store, at the same origin only', async () => {
    const clock = createClock()
    const shared = { clock, store: memoryStore({ now: clock.now }) }
    const [first, second, third] = [open(shared), open(shared), open(shared)]
    const elsewhere = open({ ...shared, origin: 'https://other.example.com' })
    const asked = await first.challenge()
    expect(await failure(elsewhere.answer(asked))).toEqual([401, 'CHALLENGE_NOT_FOUND'])
    const session = await (await second.answer(asked)).json()
    expect(await failure(first.answer(asked))).toEqual([401, 'CHALLENGE_NOT_FOUND'])
    expect([await third.use(session), await elsewhere.use(session)]).toEqual([
      'allowed',
      'credential_invalid',
    ])
  })

  it.each([
    ["another agent's delegation", { agent: helper }, 401, 'HANDSHAKE_VERIFICATION_FAILED'],
    ["another's name", { from: helper.id }, 401, 'HANDSHAKE_VERIFICATION_FAILED'],
    ['a proof that is no signature', { proof: '!' }, 401, 'HANDSHAKE_VERIFICATION_FAILED'],
    ['an unknown owner', { delegation: credatToken(helper, bot) }, 401, 'DELEGATION_INVALID'],
    [
      'an agent with no known key',
      { delegation: credatToken(owner, { id: 'x' }) },
      401,
      'DELEGATION_INVALID',
    ],
    [
      'an expired delegation',
      { delegation: credatToken(owner, bot, { exp: START - 1 }) },
      401,
      'DELEGATION_EXPIRED',
    ],
    ['an endless delegation', { delegation: '~'.repeat(20_000) }, 413, 'too_large'],
    ['a nonce that is no text', { nonce: {} }, 400, 'INVALID_REQUEST'],
    ['another type', { type: 'credat:ack' }, 400, 'INVALID_REQUEST'],
  ])('is not answered by %s', async (_, changes, ...refusal) => {
    const api = open()
    expect(await failure(api.answer(await api.challenge(), changes))).toEqual(refusal)
  })

  it('gives 503 while the store is down, and works again after', async () => {
    const store = memoryStore()
    vi.spyOn(store, 'set').mockRejectedValueOnce(new Error('down'))
    const api = open({ store })
    expect(await failure(api.post('/credat/challenge'))).toEqual([503, 'store_unavailable'])
    expect((await open({ store }).answer(await api.challenge())).status).toBe(200)
  })
})

describe('a Credat session', () => {
  const lasting = (exp) => ({ delegation: credatToken(owner, bot, { exp, validUntil: undefined }) })

  it.each([
    ['an hour', END + 9999, 3600],
    ['as long as its delegation', START + 90, 90],
  ])('lasts %s', async (_, exp, seconds) => {
    const api = open()
    const session = await api.signIn(lasting(exp))
    expect(session.expiresAt).toBe((START + seconds) * 1000)
    api.clock.advance(seconds - 1)
    expect(await api.use(session)).toBe('allowed')
    api.clock.advance(1)
    expect(await api.use(session)).toBe('credential_expired')
  })

  it('carries a chain and its limits', async () => {
    const api = open()
    const _parentDelegation = credatToken(owner, bot, { constraints: { maxTransactionValue: 5 } })
    const session = await api.signIn({
      agent: helper,
      delegation: credatToken(bot, helper, { _parentDelegation }),
    })
    expect([await api.use(session, spending('5')), await api.use(session, spending('6'))]).toEqual([
      'allowed',
      'limit_exceeded',
    ])
  })

  it('ends when its delegation is revoked', async () => {
    const uri = 'https://acme.example/status/1'
    const api = open({ documents: { [uri]: credatList(owner, uri, []) } })
    const delegation = credatToken(owner, bot, { status: { status_list: { idx: 3, uri } } })
    const session = await api.signIn({ delegation })
    expect(await api.use(session)).toBe('allowed')
    api.documents[uri] = credatList(owner, uri, [3])
    api.clock.advance(60)
    expect([await api.use(session), (await api.signIn({ delegation })).code]).toEqual([
      'revoked',
      'DELEGATION_REVOKED',
    ])
  })

  it('ends when its agent is frozen, or changes its key', async () => {
    const known = [bot]
    const api = open({}, known)
    const session = await api.signIn()
    await api.verifier.freeze({ issuer: owner.id, id: bot.id })
    expect(await api.use(session)).toBe('agent_frozen')
    known[0] = party(bot.id)
    expect(await api.use(session)).toBe('credential_invalid')
  })

  it("cannot be altered, is not in the store or the log, and leaves the API's other tokens alone", async () => {
    const store = memoryStore()
    const set = vi.spyOn(store, 'set')
    const api = open({ store })
    const { sessionToken } = await api.signIn()
    expect(await api.use({ sessionToken: `${sessionToken.slice(0, 6)}f${sessionToken.slice(7)}` })).toBe(
      'credential_invalid',
    )
    expect(JSON.stringify([set.mock.calls, api.logged])).not.toContain(sessionToken.slice(-36))
    expect(await api.use({ sessionToken: 'ab'.repeat(32) }, { optional: true })).toBe('allowed')
  })

  it("is refused past its root agent's share of the store, which spares the others", async () => {
    const store = memoryStore()
    const { add } = store
    // Each session weighs a thousand times its size, so that a few spend the hour's 8 MiB.
    store.add = (group, items) =>
      add(
        group,
        items.map((item) => ({ ...item, by: item.by * 1000 })),
      )
    const api = open({ store })
    const codes = []
    for (let count = 0; count < 16; count++) codes.push((await api.signIn()).code)
    expect([codes[0], codes.at(-1)]).toEqual([undefined, 'rate_limited'])
    expect((await api.signIn({ agent: helper, delegation: credatToken(owner, helper) })).authenticated).toBe(
      true,
    )
  })

  it.each([bot, helper])('is not opened while $id is frozen, and nothing is stored', async ({ id }) => {
    const store = memoryStore()
    const api = open({ store })
    const chain = { agent: helper, delegation: credatToken(bot, helper, { _parentDelegation: token }) }
    const asked = await api.challenge()
    await api.verifier.freeze({ issuer: owner.id, id })
    const writes = ['claim', 'add', 'set'].map((method) => vi.spyOn(store, method))
    expect(await failure(api.answer(asked, chain))).toEqual([403, 'agent_frozen'])
    expect(writes.flatMap(({ mock }) => mock.calls)).toEqual([])
    await api.verifier.unfreeze({ issuer: owner.id, id })
    expect((await api.answer(asked, chain)).status).toBe(200)
  })

  it("draws on its root agent's one share of nonces", async () => {
    const api = open({ store: memoryStore({ maxNonces: 10 }) })
    expect([await api.ask(token, bot), await api.ask(token, bot)]).toEqual(['allowed', 'allowed'])
    expect((await api.signIn()).code).toBe('rate_limited')
    expect((await api.signIn({ agent: helper, delegation: credatToken(owner, helper) })).authenticated).toBe(
      true,
    )
  })

  it("holds no nonce outside its root agent's share once it is refused for its size", async () => {
    const store = { ...memoryStore(), add: () => 0 }
    const claim = vi.spyOn(store, 'claim')
    const api = open({ store })
    expect([(await api.signIn()).code, (await api.signIn()).code]).toEqual(['rate_limited', 'rate_limited'])
    expect(new Set(claim.mock.calls.map(([group]) => group)).size).toBe(1)
  })
})
