import { createVerifier, memoryStore } from 'trustlatch'
import { molTrustScore, requireScore } from 'trustlatch/payments'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { expectRefusal, listen } from '../../../test/support/http.js'
import { createClock, createWorld, outcome } from '../../../test/support/world.js'
import { cacheScores } from '../src/score-cache.js'
import { accountOf, altered, headersOf, mppEvm, mppStripe, newWallet, x402 } from './support/headers.js'
import { stayOffline } from './support/offline.js'

stayOffline()

const wallet = newWallet()
const payment = await x402(wallet, { maxTimeoutSeconds: 7200 })

async function setUp(source, more) {
  const score = vi.fn(source)
  const clock = createClock(Date.now())
  const app = await serveApp('Hono', {
    guard: { ...requireScore({ minScore: 60, score }), now: clock.now, ...more },
  })
  const send = (sent = payment) => fetch(`${app.url}/data`, { headers: sent ? headersOf(sent) : {} })
  return { app, clock, score, send }
}

describe('requireScore', () => {
  it('makes the proven payer the agent', async () => {
    const { app, send } = await setUp(async () => 60)
    expect((await send()).status).toBe(200)
    const id = accountOf(wallet)
    expect(app.calls[0].agent).toMatchObject({
      id,
      issuer: 'payment',
      trustLevel: 'L0',
      proof: 'possession',
      score: 60,
      wallets: [id],
    })
    expect(app.calls[0].locals.payment).toMatchObject({ payer: wallet.address, amount: '10000' })
  })

  it('passes an unpaid request on with no agent', async () => {
    const { app, score, send } = await setUp(async () => 60)
    expect((await send(null)).status).toBe(200)
    expect(app.calls[0].agent).toBeUndefined()
    expect(score).not.toHaveBeenCalled()
  })

  it.each([59.9, undefined, null])('refuses a score of %s', async (value) => {
    const { app, send } = await setUp(async () => value)
    expect(await expectRefusal(app, send(), 403, 'score_too_low')).toMatchObject({
      required: 60,
      actual: value ?? null,
    })
  })

  it('looks up no payer that is unproven, malformed or expired', async () => {
    const { app, clock, score, send } = await setUp(async () => 100)
    await expectRefusal(app, send(mppStripe()), 403, 'payment_refused')
    await expectRefusal(app, send(altered(payment, { 'accepted.amount': '1' })), 400, 'malformed_request')
    clock.advance(7210)
    await expectRefusal(app, send(), 401, 'credential_expired')
    expect(score).not.toHaveBeenCalled()
  })

  it.each([
    ['throws', () => Promise.reject(new Error('down'))],
    ['hangs', () => new Promise(() => {})],
    ['gives text', async () => '99'],
    ['gives 101', async () => 101],
  ])('answers 503 while the source %s, and asks again next time', async (_, source) => {
    const { app, score, send } = await setUp(source, { cache: { timeout: 0.05 } })
    await expectRefusal(app, send(), 503, 'check_unavailable')
    score.mockImplementation(() => 80)
    await vi.waitFor(async () => expect((await send()).status).toBe(200), { timeout: 20_000 })
  })

  it.each([80, undefined])(
    'remembers a score of %s for five minutes, however the payer is spelled',
    async (value) => {
      const { clock, score, send } = await setUp(async () => value)
      await send()
      clock.advance(299)
      await send(altered(payment, { 'payload.authorization.from': wallet.address.toLowerCase() }))
      await send(await mppEvm(wallet))
      expect(score.mock.calls).toEqual([[accountOf(wallet)]])
      clock.advance(1)
      await send()
      expect(score).toHaveBeenCalledTimes(2)
    },
  )

  it('can freeze a payer, and hold it to limits', async () => {
    const { minTrust, minScore, optional, ...options } = requireScore({ minScore: 60, score: async () => 80 })
    const verifier = createVerifier({ ...options, store: memoryStore(), now: createClock(Date.now()).now })
    const limits = { currency: 'USD', dailyAmount: '0.01' }
    const app = await serveApp('Express 5', { guard: { verifier, minTrust, minScore, optional, limits } })
    const send = () => fetch(`${app.url}/data`, { headers: headersOf(payment) })
    expect((await send()).status).toBe(200)
    await expectRefusal(app, send(), 403, 'limit_exceeded')
    await verifier.freeze({ issuer: 'payment', id: accountOf(wallet) })
    await expectRefusal(app, send(), 403, 'agent_frozen')
  })

  it('trusts no issuer from the environment', async () => {
    vi.stubEnv('AGENT_TRUST_ISSUERS', 'https://trust.example.com')
    onTestFinished(() => vi.unstubAllEnvs())
    const { app } = await setUp(async () => 80)
    const agent = await (await createWorld()).agent({ score: 100 })
    await expectRefusal(app, agent.fetch(`${app.url}/data`), 401, 'issuer_unknown')
  })

  it("holds an added issuer's agent to its wallets and its signature", async () => {
    const world = await createWorld()
    const { formats, checks } = requireScore({ minScore: 60, score: () => 0 })
    const verifier = world.verifier({ formats, checks })
    const decide = async (request) => outcome(await verifier.verify(request))
    const headers = headersOf(payment)
    const owner = await world.agent({ wallets: [accountOf(wallet)] })
    const stranger = await world.agent({ wallets: [accountOf(newWallet())] })
    expect(await decide(await owner.request('/data', { headers }))).toBe('allowed')
    expect(await decide(await stranger.request('/data', { headers }))).toBe('payment_refused')
    const uncovered = await owner.request()
    uncovered.headers.set('payment-signature', headers['payment-signature'])
    expect(await decide(uncovered)).toBe('signature_invalid')
  })

  it.each([
    [{ score() {} }, /minScore must be/],
    [{ minScore: 60 }, /score must be a function/],
    [{ minScore: 60, score() {}, failOpen: true }, /unknown key/],
  ])('throws at set-up for %j', (options, message) => {
    expect(() => requireScore(options)).toThrow(message)
  })
})

describe('the score cache', () => {
  const context = { call: (_, callback) => callback(), now: () => 0, timeout: 60_000 }

  it('has one lookup in flight for each payer, and 256 in all', async () => {
    const answers = []
    const scoreOf = cacheScores(() => new Promise((resolve) => answers.push(resolve)), context)
    const waiting = Array.from({ length: 512 }, (_, index) => scoreOf(`payer-${index % 256}`))
    expect(answers).toHaveLength(256)
    expect(() => scoreOf('one more')).toThrow(expect.objectContaining({ code: 'check_unavailable' }))
    for (const answer of answers) answer(70)
    expect(new Set(await Promise.all(waiting))).toEqual(new Set([70]))
    scoreOf('one more')
    expect(answers).toHaveLength(257)
  })

  it('holds 10,000 payers', async () => {
    let asked = 0
    const scoreOf = cacheScores(() => ++asked % 100, context)
    for (let index = 0; index <= 10_000; index++) await scoreOf(`payer-${index}`)
    await scoreOf('payer-1')
    expect(asked).toBe(10_001)
    await scoreOf('payer-0')
    expect(asked).toBe(10_002)
  })
})

describe('molTrustScore', () => {
  async function serve(status, body, headers) {
    const paths = []
    const url = await listen((request, response) => {
      paths.push(request.url)
      response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body))
    })
    return { paths, score: molTrustScore({ apiBase: `${url}/api/` }) }
  }

  it.each([
    [{ registered: true, trust_score: 72.5, shadow_score: 30 }, 72.5],
    [{ registered: true, trust_score: 0, shadow_score: 30 }, 0],
    [{ registered: true, trust_score: null, shadow_score: 30 }, 30],
    [{ registered: false, trust_score: 0, shadow_score: 25 }, 25],
    [{ trust_score: null }, undefined],
    [{ found: false }, undefined],
  ])('reads %j as %s', async (reply, expected) => {
    const { paths, score } = await serve(200, { wallet: wallet.address, ...reply })
    expect(await score(accountOf(wallet))).toBe(expected)
    expect(paths).toEqual([`/api/wallet/${wallet.address}`])
  })

  it.each([
    ['an error status', 429, { trust_score: 99 }],
    ['a redirect', 302, {}, { location: '/elsewhere' }],
    ['a page', 200, '<html>'],
    ['other JSON', 200, { error: 'maintenance' }],
    ['a huge reply', 200, { trust_score: 99, filler: 'x'.repeat(70_000) }],
  ])('gives 503 for %s', async (_, ...reply) => {
    const { paths, score } = await serve(...reply)
    const { app, send } = await setUp(score)
    await expectRefusal(app, send(), 503, 'check_unavailable')
    expect(paths).toHaveLength(1)
  })

  it('asks about nothing but an EVM address', async () => {
    const fetch = vi.fn()
    const score = molTrustScore({ apiBase: 'https://scores.invalid', fetch })
    expect(await score('solana:devnet:4zMMC9srt5Ri5X14GAgXhaHii3GnPAEERYPJgZJDncDU')).toBeUndefined()
    expect(await score('eip155:1:../admin')).toBeUndefined()
    expect(fetch).not.toHaveBeenCalled()
  })

  it.each([undefined, 'http://scores.invalid', 'https://scores.invalid/?key=1'])(
    'throws at set-up for the apiBase %s',
    (apiBase) => {
      expect(() => molTrustScore({ apiBase, fetch: vi.fn() })).toThrow(/apiBase must/)
    },
  )
})
