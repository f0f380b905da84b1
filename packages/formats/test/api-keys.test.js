import { createHash } from 'node:crypto'
import { createVerifier, memoryStore } from 'trustlatch'
import { apiKeys } from 'trustlatch/formats/api-keys'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { createClock, ORIGIN, outcome } from '../../../test/support/world.js'

const KEY = 'tlk_0123456789abcdefghijklmnopqrstuv'
const hashOf = (key) => createHash('sha256').update(key).digest('hex')
const RECORD = { hash: hashOf(KEY), id: 'nightly-export', trustLevel: 'L2' }

function create(options) {
  const clock = createClock()
  const logs = []
  const log = (fields, message) => logs.push({ message, ...fields })
  const verifier = createVerifier({
    issuers: [],
    formats: [apiKeys(options)],
    store: memoryStore({ now: clock.now }),
    logger: { info: log, warn: log, error: log },
    now: clock.now,
  })
  const call = (headers = { 'x-api-key': KEY }, rule = {}) =>
    verifier.verify(new Request(ORIGIN, { headers }), rule)
  return { clock, logs, verifier, call }
}

describe('an API key', () => {
  it('gives the rights of its record, and needs no origin', async () => {
    const owner = { id: 'acme', name: 'Acme' }
    const { call } = create({
      keys: [{ ...RECORD, hash: RECORD.hash.toUpperCase(), scopes: ['orders:*'], owner }],
    })
    const { agent } = await call(undefined, { scopes: ['orders:read'] })
    expect(agent).toMatchObject({ id: 'nightly-export', issuer: 'api-keys', proof: 'bearer', owner })
    expect(JSON.stringify(agent)).not.toMatch(new RegExp(`${KEY}|${RECORD.hash}`))
  })

  it.each([
    ['a wrong key', `${KEY}x`],
    ['the hash', RECORD.hash],
    ['the empty key, even if it was enrolled', ''],
    ['the key twice', [KEY, KEY]],
    ['a very long key', 'k'.repeat(20_000)],
  ])('is not %s', async (_, key) => {
    const formats = [apiKeys({ keys: [RECORD, { ...RECORD, hash: hashOf('') }] })]
    const app = await serveApp('Express 5', { guard: { issuers: [], formats, optional: true } })
    const response = send(app.url, { target: '/data', headers: { 'x-api-key': key } })
    await expectRefusal(app, response, 401, 'credential_invalid')
  })

  it('is read from the chosen header alone, which a caller with no key is told', async () => {
    const { call } = create({ keys: [RECORD], header: 'Acme-Key' })
    expect(outcome(await call({ 'acme-key': KEY }))).toBe('allowed')
    expect(await call({ 'x-api-key': KEY, authorization: `Bearer ${KEY}` })).toMatchObject({
      code: 'credential_missing',
      detail: expect.stringContaining('Send an API key in Acme-Key.'),
    })
  })

  it('is read from Authorization if it has the prefix, and other bearer tokens are left alone', async () => {
    const { call } = create({ keys: [RECORD], prefix: 'tlk_' })
    expect(outcome(await call({ authorization: `bearer ${KEY}` }))).toBe('allowed')
    expect(await call({ authorization: 'Bearer session' }, { optional: true })).toMatchObject({
      allowed: true,
      agent: undefined,
    })
  })

  it('expires', async () => {
    const { call, clock } = create({ keys: [{ ...RECORD, expiresAt: createClock().now() / 1000 + 60 }] })
    expect(outcome(await call())).toBe('allowed')
    clock.advance(60)
    expect(outcome(await call())).toBe('credential_expired')
  })

  it("shares its agent's cap with the key that replaces it", async () => {
    const record = { ...RECORD, limits: { dailyAmount: '10', currency: 'USD' } }
    const { call } = create({ keys: [record, { ...record, hash: hashOf('next') }] })
    const rule = { amount: () => ({ value: '6', currency: 'USD' }) }
    expect(outcome(await call(undefined, rule))).toBe('allowed')
    expect(outcome(await call({ 'x-api-key': 'next' }, rule))).toBe('limit_exceeded')
  })

  it('is held to maxUses', async () => {
    const { call } = create({ lookup: () => ({ ...RECORD, limits: { maxUses: 1 } }) })
    expect([outcome(await call()), outcome(await call())]).toEqual(['allowed', 'limit_exceeded'])
  })
})

describe('lookup', () => {
  it('is given the hash, may give a row with nulls, and is asked each time', async () => {
    const rows = new Map([
      [RECORD.hash, { ...RECORD, scopes: null, limits: null, owner: null, expiresAt: null }],
    ])
    const { call } = create({ lookup: async (hash) => rows.get(hash) ?? null })
    expect(outcome(await call())).toBe('allowed')
    rows.clear()
    expect(outcome(await call())).toBe('credential_invalid')
  })

  it('gives a 503 if it fails', async () => {
    const { call } = create({ lookup: () => Promise.reject(new Error('the database is down')) })
    expect(await call()).toMatchObject({ status: 503, code: 'check_unavailable' })
  })

  it.each([
    ["another key's record", { ...RECORD, hash: hashOf('other') }],
    ['a misspelt expiry', { ...RECORD, expires_at: 1 }],
    ['an expiry as a Date', { ...RECORD, expiresAt: new Date(0) }],
    ['an id with ">"', { ...RECORD, id: 'a>b' }],
    ['a list of rows', [RECORD]],
    ['true', true],
  ])('admits nobody by giving %s, and the log says why', async (_, record) => {
    const { call, logs } = create({ lookup: () => record })
    expect(outcome(await call())).toBe('credential_invalid')
    expect(JSON.stringify(logs)).toMatch(/lookup/)
    expect(JSON.stringify(logs)).not.toContain(KEY)
  })
})

it.each([
  [{}, /either keys or lookup/],
  [{ keys: [RECORD], lookup() {} }, /either keys or lookup/],
  [{ keys: [RECORD, RECORD] }, /same hash/],
  [{ keys: [{ ...RECORD, hash: KEY }] }, /^(?!.*tlk_).*SHA-256 in hex/],
  [{ keys: [{ ...RECORD, expiresAt: 1.8e12 }] }, /milliseconds/],
  [{ keys: [{ ...RECORD, limits: { dailyAmount: 'ten' } }] }, /limits/],
  [{ keys: [RECORD], header: 'Authorization' }, /set prefix/],
  [{ keys: [RECORD], prefix: '' }, /prefix/],
])('the options %j throw at set-up', (options, message) => {
  expect(() => apiKeys(options)).toThrow(message)
})

describe('two apiKeys formats in one verifier', () => {
  const PARTNER = { hash: hashOf('partner_key'), id: 'partner', trustLevel: 'L1' }
  const both = (first, second) =>
    createVerifier({
      issuers: [],
      formats: [apiKeys({ keys: [RECORD], ...first }), apiKeys({ keys: [PARTNER], ...second })],
    })

  it.each([
    [{}, {}],
    [{ prefix: 'tlk_' }, { header: 'x-api-key' }],
    [{ prefix: 'tlk_' }, { prefix: 'tlk_p', header: 'X-Partner-Key' }],
  ])('throw at set-up with %j and %j, since the first would hide the second', (first, second) => {
    expect(() => both(first, second)).toThrow(/would read the same keys/)
  })

  it('share a header if their prefixes differ', async () => {
    const verifier = both({ prefix: 'tlk_' }, { prefix: 'partner_' })
    const call = (key) =>
      verifier.verify(new Request(ORIGIN, { headers: { 'x-api-key': key } }), { optional: true })
    expect((await call(KEY)).agent.id).toBe('nightly-export')
    expect((await call('partner_key')).agent.id).toBe('partner')
    for (const key of ['partner_wrong', 'wrong']) expect(outcome(await call(key))).toBe('credential_invalid')
  })
})
