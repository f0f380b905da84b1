import { base58 } from '@scure/base'
import { PrivateKey, signRequest } from '@trustlatch/core/internal'
import fc from 'fast-check'
import { idprova } from 'trustlatch/formats/idprova'
import { describe, expect, it } from 'vitest'
import { runsOf } from '../../../test/support/needs.js'
import { ORIGIN, outcome } from '../../../test/support/world.js'
import { inspect } from '../src/idprova/inspect.js'
import { scopeMatcher } from '../src/idprova/scopes.js'
import { dat, END } from './support/delegations.js'
import { createApi, keysOf, party, rootOf, START } from './support/owners.js'

const owner = party('did:aid:acme.example:alice')
const agents = [...'abcdef'].map((name) => party(`did:aid:acme.example:${name}`))
const [bot, helper, third] = agents
const open = (options, more) =>
  createApi(idprova({ roots: [rootOf(owner)], resolveKey: keysOf(agents), ...options }), more)
const token = (claims) => dat(owner, bot, claims)
const chain = (parent, claims) => `${token(parent)}, ${dat(bot, helper, claims)}`

describe('an IDProva token', () => {
  it.each(['Bearer', 'IDProva'])(
    'is read from Authorization: %s, which the signature must cover',
    async (scheme) => {
      const api = open()
      async function send(covered, more) {
        const headers = new Headers({ authorization: `${scheme} ${token()}`, ...more })
        const request = { method: 'GET', url: new URL(`${ORIGIN}/data`), headers, now: api.clock.now() }
        if (covered) await signRequest(request, new PrivateKey(bot.privateJwk), covered)
        return outcome(await api.verify(headers))
      }
      expect(await send(['authorization'], { 'x-idprova-did': bot.id })).toBe('allowed')
      expect(await send(['authorization'], { 'x-idprova-did': helper.id })).toBe('credential_invalid')
      expect([await send([]), await send()]).toEqual(['signature_invalid', 'signature_missing'])
    },
  )

  it("leaves the API's other bearer tokens alone", async () => {
    const send = async (authorization) => outcome(await open().verify({ authorization }, { optional: true }))
    expect(await send(`Bearer ${token({ header: { typ: 'JWT' } })}`)).toBe('allowed')
    expect(await send('IDProva junk')).toBe('credential_invalid')
  })

  it.each([[[]], [[0xed, 1]]])('takes a multibase key with the prefix %j', async (prefix) => {
    const key = `z${base58.encode(Uint8Array.from([...prefix, ...Buffer.from(owner.publicJwk.x, 'base64url')]))}`
    expect(await open({ roots: [{ ...rootOf(owner), key }] }).ask(token(), bot)).toBe('allowed')
  })

  it.each([
    ['a further header member', { header: { jku: 'https://a.example' } }],
    ["another's kid", { header: { kid: `${bot.id}#key-ed25519` } }],
    ['no kid', { header: { kid: undefined } }],
    ['no nbf', { nbf: undefined }],
    ['no jti', { jti: undefined }],
    ['an nbf in the future', { nbf: START + 1 }],
    ['scopes as text', { scope: 'a:b:c:d' }],
  ])('is refused with %s', async (_, claims) => {
    expect(await open().ask(token(claims), bot)).toBe('credential_invalid')
  })

  it('ends at exp, and honours aud', async () => {
    expect(await open().ask(token({ exp: START }), bot)).toBe('credential_expired')
    expect(await open().ask(token({ aud: [`${ORIGIN}/`] }), bot)).toBe('allowed')
    expect(await open().ask(token({ aud: 'https://other.example' }), bot)).toBe('wrong_audience')
  })

  it.each([
    [['api:*:orders:*'], 'api:http:orders:write', 'allowed'],
    [['api:http:orders:*'], 'api:http:orders:a:b', 'scope_missing'],
    [['*:*:*:*'], 'orders:read', 'scope_missing'],
    [['api:http:orders:read'], 'api:http:orders:*', 'scope_missing'],
    [['*:*:*:*', 'api:orders:read'], 'api:http:orders:read', 'scope_missing'],
  ])('with the scopes %j, asked for %s, is %s', async (scope, wanted, verdict) => {
    expect(await open().ask(token({ scope }), bot, { scopes: [wanted] })).toBe(verdict)
  })

  it('never passes on a scope that it lacks', () => {
    const scope = fc
      .array(fc.constantFrom('a', 'b', '*'), { minLength: 4, maxLength: 4 })
      .map((parts) => parts.join(':'))
    const covers = (granted, wanted) => scopeMatcher([granted])(wanted)
    fc.assert(
      fc.property(scope, scope, scope, (a, b, c) => !(covers(a, b) && covers(b, c)) || covers(a, c)),
      { numRuns: runsOf(3000) },
    )
  })
})

describe("IDProva's constraints", () => {
  const HERE = { ip: '192.0.2.7', country: 'nz' }
  const hours = (start_hour, end_hour, days_of_week) => ({ start_hour, end_hour, days_of_week })

  it.each([
    [
      { ipAllowlist: [], ipDenylist: [], allowedCountries: [], timeWindows: [], allowedServers: [] },
      {},
      'allowed',
    ],
    [{ ipAllowlist: ['192.0.2.0/24'], ipDenylist: ['192.0.2.8'], allowedCountries: ['NZ'] }, HERE, 'allowed'],
    [{ ipAllowlist: ['198.51.100.0/24'] }, HERE, 'limit_exceeded'],
    [{ ipAllowlist: ['192.0.2.0/24'], ipDenylist: ['192.0.2.7'] }, HERE, 'limit_exceeded'],
    [{ ipDenylist: ['192.0.2.7'] }, { ip: '::ffff:192.0.2.7' }, 'limit_exceeded'],
    [{ ipDenylist: ['192.0.2.8'] }, {}, 'limit_exceeded'],
    [{ ipDenylist: ['nowhere'] }, HERE, 'credential_invalid'],
    [{ allowedCountries: ['AU'] }, HERE, 'limit_exceeded'],
    [{ allowedServers: ['api.example.com'] }, {}, 'allowed'],
    [{ allowedServers: ['other.example.com'] }, {}, 'wrong_audience'],
    [{ minTrustLevel: 2, requireReceipt: false }, {}, 'allowed'],
    [{ maxActions: null, timeWindows: [hours(0, 23, null)] }, {}, 'allowed'],
    [{ minTrustLevel: 3 }, {}, 'trust_too_low'],
    [{ minTrustLevel: 50 }, {}, 'credential_invalid'],
    [{ timeWindows: [hours(0, 1), hours(10, 10, [2])] }, {}, 'allowed'],
    [{ timeWindows: [hours(22, 10)] }, {}, 'allowed'],
    [{ timeWindows: [hours(11, 9), hours(0, 23, [3])] }, {}, 'limit_exceeded'],
    [{ timeWindows: [hours(0, 24)] }, {}, 'credential_invalid'],
    [{ timeWindows: [{ ...hours(0, 23), timezone: 'CET' }] }, {}, 'credential_invalid'],
    [{ requireReceipt: true }, {}, 'credential_invalid'],
    [{ requiredConfigHash: 'blake3:00' }, {}, 'credential_invalid'],
    [{ maxCallsPerHour: 5 }, {}, 'credential_invalid'],
    [{ rateLimit: { max_actions: 5 } }, {}, 'credential_invalid'],
  ])('%j from %j: %s, for a delegate too', async (constraints, client, verdict) => {
    const api = open({}, { client: () => client })
    expect(await api.ask(token({ constraints }), bot)).toBe(verdict)
    expect(await api.ask(chain({ constraints }), helper)).toBe(verdict)
  })

  it('hold minTrustLevel against the level after maxTrust', async () => {
    expect(await open({ maxTrust: 'L1' }).ask(token({ constraints: { minTrustLevel: 2 } }), bot)).toBe(
      'trust_too_low',
    )
  })

  it("count a delegate's calls against its parent's rate and total", async () => {
    const api = open()
    const parent = token({ constraints: { rateLimit: { max_actions: 2, window_secs: 60 }, maxActions: 3 } })
    const both = async () => [
      await api.ask(`${parent},${dat(bot, helper)}`, helper),
      await api.ask(parent, bot),
    ]
    expect([...(await both()), ...(await both())]).toEqual([
      'allowed',
      'allowed',
      'rate_limited',
      'rate_limited',
    ])
    api.clock.advance(60)
    expect(await both()).toEqual(['allowed', 'limit_exceeded'])
  })
})

describe('an IDProva chain', () => {
  it('narrows to its last token', async () => {
    const text = chain({ jti: 'one', scope: ['api:*:*:*'] }, { exp: END - 1, delegationChain: ['one'] })
    const { agent } = await open().call(text, helper)
    expect(agent).toMatchObject({ id: helper.id, scopes: ['api:http:orders:read'], expiresAt: END - 1 })
    expect(await open().ask(text, helper, { scopes: ['api:http:orders:write'] })).toBe('scope_missing')
  })

  const depth = (maxDelegationDepth) => ({ constraints: { maxDelegationDepth } })
  it.each([
    ['widens a scope', chain({}, { scope: ['api:http:orders:*'] })],
    ['outlives its parent', chain({}, { exp: END + 1 })],
    ['names a stranger as an ancestor', chain({}, { delegationChain: ['other'] })],
    ['was not issued by its parent', `${token()},${dat(third, helper)}`],
    ["is not signed by its parent's key", `${token()},${dat(party(bot.id), helper)}`],
    ['may not be delegated', chain(depth(0))],
    ['raises the depth on its way', `${token(depth(1))},${dat(bot, third, depth(9))},${dat(third, helper)}`],
    ['starts deeper than it may', dat(owner, helper, { ...depth(0), delegationChain: ['earlier'] })],
    ['has an empty link', `${token()},`],
  ])('is refused if it %s', async (_, text) => {
    expect(await open().ask(text, helper)).toBe('credential_invalid')
  })

  it('has at most five links', async () => {
    const links = agents.map((agent, index) => dat(agents[index - 1] ?? owner, agent))
    expect(await open().ask(links.slice(0, 5).join(), agents[4])).toBe('allowed')
    expect(await open().ask(links.join(), agents[5])).toBe('credential_invalid')
  })

  it('asks isRevoked about every link on every request, and fails closed', async () => {
    const answers = { one: false, two: false }
    const api = open({ isRevoked: async (id) => answers[id] })
    const text = chain({ jti: 'one' }, { jti: 'two' })
    expect(await api.ask(text, helper)).toBe('allowed')
    answers.one = true
    expect(await api.ask(text, helper)).toBe('revoked')
    Object.assign(answers, { one: false, two: undefined })
    expect(await api.ask(text, helper)).toBe('check_unavailable')
    expect(() => open({ isRevoked: [] })).toThrow(/isRevoked must be a function/)
  })
})

it('inspect shows an IDProva token or chain, from either header', () => {
  const text = chain({}, { exp: END - 1 })
  const shown = inspect(`Accept: */*\nX-Agent-Trust: ${text}\n`)
  expect(shown).toMatchObject({ format: 'idprova', issuer: owner.id, subject: helper.id, expiresAt: END - 1 })
  expect(shown.details.links.map(({ claims }) => claims.sub)).toEqual([bot.id, helper.id])
  for (const prefix of ['', 'Bearer ', 'Authorization: IDProva '])
    expect(inspect(prefix + token()).subject).toBe(bot.id)
  expect(inspect(token({ header: { typ: 'JWT' } }))).toBeUndefined()
})
