import { ECDH } from 'node:crypto'
import { deflateSync } from 'node:zlib'
import { credat } from 'trustlatch/formats/credat'
import { describe, expect, it } from 'vitest'
import { inspect } from '../src/credat/inspect.js'
import { credatList, credatToken, disclosure, END } from './support/delegations.js'
import { createApi, iso, keysOf, party, rootOf, START, spending } from './support/owners.js'

const owner = party('did:web:acme.example', 'ES256')
const agents = ['bot', 'b', 'c', 'd', 'e'].map((name) => party(`did:web:acme.example:${name}`))
const [bot, helper] = agents
const open = (options, more) =>
  createApi(credat({ roots: [rootOf(owner)], resolveKey: keysOf(agents), ...options }), more)
const token = (claims) => credatToken(owner, bot, claims)
const child = (parent, claims) => credatToken(bot, helper, { _parentDelegation: token(parent), ...claims })

describe('a Credat delegation', () => {
  it('gives an agent with its scopes, limits and disclosed claims', async () => {
    const constraints = { maxTransactionValue: 19.99 }
    expect((await open().call(token({ constraints }), bot)).agent).toMatchObject({
      id: bot.id,
      issuer: owner.id,
      scopes: ['orders:read'],
      limits: { maxAmount: '19.99', currency: 'USD' },
      expiresAt: END,
      claims: { owner: owner.id, constraints },
    })
  })

  it("takes an owner's key as Credat's files spell it", async () => {
    const point = Buffer.concat([
      Buffer.of(4),
      ...['x', 'y'].map((name) => Buffer.from(owner.publicJwk[name], 'base64url')),
    ])
    const key = ECDH.convertKey(point, 'prime256v1', undefined, 'base64url', 'compressed')
    const api = open({ roots: [{ ...rootOf(owner), key }], resolveKey: () => bot.publicJwk.x })
    expect(await api.ask(token(), bot)).toBe('allowed')
  })

  it('has no wildcards', async () => {
    const starred = token({ scopes: ['orders:*', '*'] })
    expect(await open().ask(starred, bot, { scopes: ['orders:read'] })).toBe('scope_missing')
    expect(await open().ask(starred, bot, { scopes: ['orders:*'] })).toBe('allowed')
  })

  const limited = token({ constraints: { maxTransactionValue: 1 } }).split('~')
  const scopes = disclosure('scopes', ['orders:read'])
  it.each([
    ['a dropped disclosure', `${limited[0]}~${limited[1]}~`],
    ['one disclosure twice in place of another', `${limited[0]}~${limited[1]}~${limited[1]}~`],
    ['a swapped disclosure', `${limited[0]}~${limited[1]}~${disclosure('constraints', {})}~`],
    ['an added disclosure', `${token()}${disclosure('constraints', {})}~`],
    ['a disclosure over a plain claim', token({ disclosures: [scopes, disclosure('exp', END * 2)] })],
    ['a disclosure of __proto__', token({ disclosures: [disclosure('__proto__', { scopes: ['a'] })] })],
    ['a key-binding token', `${token()}a.b.c`],
    ['another typ', token({ header: { typ: 'JWT' } })],
    ['another alg', token({ header: { alg: 'ES384' } })],
    ["another's kid", token({ header: { kid: `${bot.id}#key-0` } })],
    ['another vct', token({ vct: 'Passport' })],
    ['another hash', token({ _sd_alg: 'sha-1' })],
    ['another agent than its sub', token({ agent: helper.id })],
    ['another owner than its iss', token({ owner: helper.id })],
    ['no scopes', token({ scopes: [] })],
    ['no end', token({ exp: undefined, validUntil: undefined })],
    ['an unreadable end', token({ exp: null, validUntil: 'soon' })],
    ['an unreadable start', token({ validFrom: '2027-02-30' })],
    ['a start with no zone', token({ validFrom: '2026-01-01T00:00:00' })],
    ['a start in the future', token({ validFrom: iso(START + 1) })],
    ['a cnf', token({ cnf: { jwk: bot.publicJwk } })],
    ['an unknown status mechanism', token({ status: { other: {} } })],
    ['a custom constraint', token({ constraints: { onlyOnTuesdays: true } })],
    ['a limit that is no number', token({ constraints: { maxTransactionValue: '5' } })],
    ['a limit that came out as NaN', token({ constraints: { maxTransactionValue: Number.NaN } })],
    ['a rateLimit with no window', token({ constraints: { rateLimit: 5 } })],
  ])('is refused with %s', async (_, text) => {
    expect(await open().ask(text, bot)).toBe('credential_invalid')
  })

  it('holds up to and at its end, or an earlier one among its constraints', async () => {
    const api = open()
    const brief = token({ validFrom: '2027-01-06', constraints: { validUntil: iso(START + 10) } })
    expect(await api.ask(brief, bot)).toBe('allowed')
    api.clock.advance(3600)
    expect([await api.ask(token(), bot), await api.ask(brief, bot)]).toEqual([
      'allowed',
      'credential_expired',
    ])
    api.clock.advance(0.001)
    expect(await api.ask(token(), bot)).toBe('credential_expired')
  })

  it('is held to its amount in the configured currency, and to its rate in the configured window', async () => {
    const api = open({ currency: 'EUR', rateWindow: 60 })
    const text = token({ constraints: { maxTransactionValue: 10, rateLimit: 3 } })
    expect(await api.ask(text, bot, spending('10', 'EUR'))).toBe('allowed')
    expect(await api.ask(text, bot, spending('10.01', 'EUR'))).toBe('limit_exceeded')
    expect(await api.ask(text, bot, spending('1', 'USD'))).toBe('limit_exceeded')
    expect(await api.ask(text, bot)).toBe('rate_limited')
    api.clock.advance(60)
    expect(await api.ask(text, bot)).toBe('allowed')
  })

  it.each([
    [['API.example.com'], 'allowed'],
    [['example.com', '*.example.com'], 'wrong_audience'],
    [[], 'wrong_audience'],
  ])('with the domains %j is %s', async (allowedDomains, verdict) => {
    expect(await open().ask(token({ constraints: { allowedDomains } }), bot)).toBe(verdict)
  })

  it('throws at set-up for a bad currency or window', () => {
    expect(() => open({ currency: '$' })).toThrow(/currency must be/)
    expect(() => open({ rateWindow: '60' })).toThrow(/rateWindow/)
  })
})

describe('a Credat chain', () => {
  it("keeps its ancestors' constraints and end", async () => {
    const text = child(
      { constraints: { maxTransactionValue: 10 } },
      { exp: undefined, validUntil: undefined },
    )
    expect((await open().call(text, helper, spending('10'))).agent.expiresAt).toBe(END)
    expect(await open().ask(text, helper, spending('11'))).toBe('limit_exceeded')
    expect(await open().ask(child({ constraints: { allowedDomains: ['a.example'] } }), helper)).toBe(
      'wrong_audience',
    )
  })

  it('cannot widen, or shed a disclosure of its parent', async () => {
    const [signed, scopes] = token({ constraints: { maxTransactionValue: 1 } }).split('~')
    expect(await open().ask(child({ scopes: ['orders:*'] }), helper)).toBe('credential_invalid')
    expect(await open().ask(child({}, { _parentDelegation: `${signed}~${scopes}~` }), helper)).toBe(
      'credential_invalid',
    )
  })

  it('has at most four links', async () => {
    let text = token()
    const verdicts = []
    for (const [before, agent] of agents.slice(1).entries()) {
      text = credatToken(agents[before], agent, { _parentDelegation: text })
      verdicts.push(await open().ask(text, agent))
    }
    expect(verdicts).toEqual(['allowed', 'allowed', 'allowed', 'credential_invalid'])
  })
})

describe("Credat's status list", () => {
  const uri = 'https://acme.example/status/1'
  const entry = (idx, at = uri) => ({ status: { status_list: { idx, uri: at } } })
  const serving = (list) => open({}, { documents: { [uri]: list } })

  it('is read from the highest bit, for every link', async () => {
    const api = serving(credatList(owner, uri, [1]))
    expect(await api.ask(token(entry(6)), bot)).toBe('allowed')
    expect(await api.ask(token(entry(1)), bot)).toBe('revoked')
    expect(await api.ask(child(entry(1)), helper)).toBe('revoked')
    expect(await api.ask(child(entry(0), entry(1)), helper)).toBe('revoked')
    expect(api.fetched).toEqual([uri])
    expect(await api.ask(token(entry(131_072)), bot)).toBe('status_unavailable')
  })

  it('revokes a cached delegation within a minute, and is not rolled back', async () => {
    const before = credatList(owner, uri, [])
    const api = serving(before)
    const text = token(entry(0))
    expect(await api.ask(text, bot)).toBe('allowed')
    for (const list of [credatList(owner, uri, [0], { iat: START + 1 }), before]) {
      api.documents[uri] = list
      api.clock.advance(60)
      expect(await api.ask(text, bot)).toBe('revoked')
    }
  })

  it('is not fetched from a place that no root has signed', async () => {
    const api = serving(credatList(owner, uri, []))
    expect(await api.ask(child({}, entry(0, 'https://other.example/1')), helper)).toBe('credential_invalid')
    expect(await api.ask(credatToken(party(owner.id, 'ES256'), bot, entry(0)), bot)).toBe(
      'credential_invalid',
    )
    expect(await api.ask(token(entry(0, 'http://acme.example/1')), bot)).toBe('credential_invalid')
    expect(api.fetched).toEqual([])
  })

  const zlib = { bits: 1, lst: deflateSync(Buffer.alloc(16)).toString('base64url') }
  it.each([
    ['missing', undefined],
    ['signed by another', credatList(party(owner.id, 'ES256'), uri, [])],
    ["another issuer's", credatList(owner, uri, [], { iss: bot.id })],
    ['for another address', credatList(owner, `${uri}0`, [])],
    ['of another type', credatList(owner, uri, [], { header: { typ: 'JWT' } })],
    ['from the future', credatList(owner, uri, [], { iat: END })],
    ['expired', credatList(owner, uri, [], { exp: START })],
    ["in the IETF's encoding", credatList(owner, uri, [], { status_list: zlib })],
    ['over 4 MiB inflated', credatList(owner, uri, [], { bytes: Buffer.alloc(2 ** 22 + 1) })],
  ])('gives 503 if it is %s', async (_, list) => {
    expect(await serving(list).ask(token(entry(0)), bot)).toBe('status_unavailable')
  })
})

it('inspect shows a Credat chain with its disclosures', () => {
  const text = child({ constraints: { rateLimit: 5 } }, { exp: END - 5 })
  const shown = inspect(text)
  expect(shown).toMatchObject({ format: 'credat', issuer: owner.id, subject: helper.id, expiresAt: END - 5 })
  expect(shown.details.links[0].disclosures).toEqual([
    { name: 'scopes', value: ['orders:read'] },
    { name: 'constraints', value: { rateLimit: 5 } },
  ])
  expect(inspect(`X-Agent-Trust: ${text}\r\n`)).toEqual(shown)
  expect(inspect(JSON.stringify({ token: text, claims: {} }, null, 2))).toEqual(shown)
  expect(inspect(token({ vct: 'Passport' }))).toBeUndefined()
})
