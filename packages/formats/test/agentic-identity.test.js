import fc from 'fast-check'
import { agenticIdentity } from 'trustlatch/formats/agentic-identity'
import { describe, expect, it } from 'vitest'
import { commonCapabilities } from '../src/agentic-identity/capabilities.js'
import { inspect } from '../src/agentic-identity/inspect.js'
import { END, grant, identity, revocation } from './support/delegations.js'
import { createApi, encode, keysOf, rootOf, START } from './support/owners.js'

const [owner, bot, helper, third] = Array.from({ length: 4 }, () => identity())

function open(options, more) {
  const api = createApi(agenticIdentity({ roots: [{ id: owner.id, trustLevel: 'L2' }], ...options }), more)
  return { ...api, send: (grants, ...rest) => api.ask(encode(grants), ...rest) }
}

describe('an agentic-identity grant', () => {
  const plain = grant(owner, bot)

  it('needs no key configured, and shows only signed members as claims', async () => {
    const api = open()
    const { agent } = await api.call(encode([plain]), bot)
    expect(agent).toMatchObject({ id: bot.id, issuer: owner.id, scopes: ['orders:read'], expiresAt: END })
    expect(agent.claims.id).toBe(plain.id)
    expect(
      Object.keys(agent.claims).filter((name) => /parent|revocation|^delegation_depth/.test(name)),
    ).toEqual([])
    expect(api.fetched).toEqual([])
  })

  it('is read from its file, however that is laid out', async () => {
    const sorted = (_, value) =>
      value?.constructor === Object
        ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
        : value
    const file = JSON.stringify({ version: 1, grant: plain }, sorted, 2)
    for (const text of [file, `\ufeff${file}\r\n`, `[${file}]`])
      expect(await open().send(text, bot)).toBe('allowed')
  })

  const other = grant(owner, bot, { uris: ['*'] })
  it.each([
    ['edited capabilities', [{ ...plain, capabilities: other.capabilities }]],
    ['an edited end', [{ ...plain, constraints: { ...plain.constraints, not_after: null } }]],
    ['an edited id', [{ ...plain, id: other.id }]],
    ["another grant's signature", [{ ...other, grantor_signature: plain.grantor_signature }]],
    ["the owner's id on another key", [grant({ ...third, id: owner.id }, bot)]],
    ['a repeated member', JSON.stringify([plain]).replace('{', '{"grantee":"x",')],
    ['a grantee that is no id', [grant(owner, { ...bot, id: 'a:b' })]],
    ['a start in the future', [grant(owner, bot, { constraints: { not_before: (START + 1) * 1e6 } })]],
    ['a custom constraint', [grant(owner, bot, { constraints: { custom: { a: 1 } } })]],
    ['an unknown constraint', [grant(owner, bot, { constraints: { max_spend: 1 } })]],
    ['a place that is no country', [grant(owner, bot, { constraints: { geographic: ['Europe'] } })]],
    [
      'a constrained capability',
      [grant(owner, bot, { capabilities: [{ uri: 'a', description: null, constraints: {} }] })],
    ],
    ['something else in its list', [plain, 7]],
  ])('is refused with %s', async (_, grants) => {
    expect(await open().send(grants, bot)).toBe('credential_invalid')
  })

  it('is refused if self-made', async () => {
    expect(await open().send([grant(bot, bot)], bot)).toBe('issuer_unknown')
  })

  it("is the grantee's alone, where the original's tools put the grantor's key in grantee_key", async () => {
    const grants = [grant(owner, bot, { grantee_key: owner.key })]
    const api = open({ resolveKey: keysOf([bot]) })
    expect([await api.send(grants, bot), await api.send(grants, owner)]).toEqual([
      'allowed',
      'signature_invalid',
    ])
    expect(await open({ resolveKey: () => bot.key }).send(grants, bot)).toBe('allowed')
    expect(await open({ resolveKey: () => owner.publicJwk }).send(grants, owner)).toBe('credential_invalid')
    expect(await open().send(grants, bot)).toBe('credential_invalid')
  })

  it('holds up to and at its end, or for ever', async () => {
    const api = open()
    api.clock.advance(3600)
    expect(await api.send([plain], bot)).toBe('allowed')
    api.clock.advance(0.001)
    expect(await api.send([plain], bot)).toBe('credential_expired')
    // JSON.stringify spells the second as a 64-bit integer, which a double cannot hold.
    for (const not_after of [null, 18_446_744_073_709_550_000]) {
      const { agent } = await api.call(encode([grant(owner, bot, { constraints: { not_after } })]), bot)
      expect([agent.id, agent.expiresAt]).toEqual([bot.id, undefined])
    }
  })

  it.each([
    [{ ip: '192.0.2.7', country: 'CH' }, 'allowed'],
    [{ ip: '192.0.2.7', country: 'DE' }, 'limit_exceeded'],
    [{ ip: '198.51.100.1', country: 'CH' }, 'limit_exceeded'],
    [{}, 'limit_exceeded'],
  ])('with a place and a network, from %j, is %s', async (client, verdict) => {
    const constraints = { geographic: ['CH'], ip_allowlist: ['192.0.2.0/24'] }
    expect(await open({}, { client: () => client }).send([grant(owner, bot, { constraints })], bot)).toBe(
      verdict,
    )
  })

  it("throws at set-up for a root that is no identity, or has another's key", () => {
    expect(() => open({ roots: [{ id: 'alice', trustLevel: 'L2' }] })).toThrow(/starts with "aid_"/)
    expect(() => open({ roots: [{ ...rootOf(owner), key: bot.key }] })).toThrow(/has another id/)
  })
})

describe('an agentic-identity chain', () => {
  it('grants only what every link covers', async () => {
    const grants = [grant(owner, bot, { uris: ['orders:*'], depth: 1 }), grant(bot, helper, { uris: ['*'] })]
    expect((await open().call(encode(grants), helper)).agent.scopes).toEqual(['orders:*'])
    expect(await open().send(grants, helper, { scopes: ['orders', 'orders:a:b'] })).toBe('allowed')
    expect(await open().send(grants, helper, { scopes: ['users:read'] })).toBe('scope_missing')
  })

  it('never gains a capability by a further link', () => {
    const uri = fc
      .array(fc.constantFrom('a', 'b', ':', '/', '*'), { maxLength: 4 })
      .map((parts) => parts.join(''))
    fc.assert(
      fc.property(fc.array(uri), fc.array(uri), uri, (parent, child, wanted) => {
        const { allows, scopes } = commonCapabilities([parent, child])
        const above = commonCapabilities([parent]).allows
        return (!allows(wanted) || above(wanted)) && scopes().every(above)
      }),
    )
  })

  const through = (first, second) => [
    grant(owner, bot, first),
    grant(bot, third, second),
    grant(third, helper),
  ]
  it.each([
    ['two deep, as allowed', through({ depth: 2 }, { depth: 2 }), 'allowed'],
    ['deeper than its root allows', through({ depth: 1 }, { depth: 9 }), 'credential_invalid'],
    [
      'past a link that forbids it',
      through({ depth: 2 }, { depth: 2, delegation_allowed: false }),
      'credential_invalid',
    ],
    [
      'under a depth of null',
      [grant(owner, bot, { delegation_allowed: true }), grant(bot, helper)],
      'credential_invalid',
    ],
    ['with a gap', [grant(owner, bot, { depth: 1 }), grant(third, helper)], 'credential_invalid'],
  ])('%s is judged by position', async (_, grants, verdict) => {
    expect(await open().send(grants, helper)).toBe(verdict)
  })

  it('has at most ten links', async () => {
    const grants = [grant(owner, bot, { depth: 99 }), ...Array(10).fill(grant(bot, bot, { depth: 99 }))]
    expect([await open().send(grants.slice(0, 10), bot), await open().send(grants, bot)]).toEqual([
      'allowed',
      'credential_invalid',
    ])
  })

  it('counts uses against every link, however the grants are spelled', async () => {
    const api = open()
    const parent = grant(owner, bot, { depth: 1, constraints: { max_uses: 2 } })
    expect(await api.send([parent], bot)).toBe('allowed')
    expect(await api.send([parent, grant(bot, helper)], helper)).toBe('allowed')
    expect(await api.send([{ ...parent, delegation_depth: 5 }], bot)).toBe('limit_exceeded')
    expect(await api.send([grant(owner, bot, { constraints: { max_uses: 0 } })], bot)).toBe('limit_exceeded')
  })
})

describe('an agentic-identity revocation', () => {
  const grants = [grant(owner, bot, { depth: 1 }), grant(bot, helper)]
  const [parent, child] = grants

  it.each([
    ['by the grantor', revocation(bot, child), 'revoked'],
    ['by an ancestor', revocation(owner, child), 'revoked'],
    ['of an ancestor', revocation(owner, parent, { Custom: 'left' }, 'left'), 'revoked'],
    ['as its file has it', { version: 1, revocation: revocation(owner, parent) }, 'revoked'],
    ['by a stranger', revocation(third, child), 'allowed'],
    ['by a descendant', revocation(bot, parent), 'allowed'],
    ["under the owner's id with another key", revocation({ ...third, id: owner.id }, parent), 'allowed'],
    ['with an edited reason', { ...revocation(owner, parent), reason: 'Expired' }, 'allowed'],
  ])('%s, added while the chain is cached, leaves it %s', async (_, record, verdict) => {
    const revocations = []
    const api = open({ revocations })
    expect(await api.send(grants, helper)).toBe('allowed')
    revocations.push(record)
    expect(await api.send(grants, helper)).toBe(verdict)
  })

  it.each([[{}], [[null]], [[parent.id]], [[{ ...revocation(owner, parent), revoker: undefined }]]])(
    'of another shape throws at set-up (%#)',
    (revocations) => {
      expect(() => open({ revocations })).toThrow(/revocations must be/)
    },
  )
})

it("inspect shows agentic-identity's grants, from a header or a file", () => {
  const grants = [grant(owner, bot, { depth: 1 }), grant(bot, helper, { constraints: { not_after: null } })]
  const shown = {
    format: 'agentic-identity',
    issuer: owner.id,
    subject: helper.id,
    expiresAt: END,
    details: { links: grants },
  }
  expect([inspect(encode(grants)), inspect(JSON.stringify(grants, null, 2))]).toEqual([shown, shown])
  expect(inspect(JSON.stringify({ version: 1, grant: grants[0] })).subject).toBe(bot.id)
  expect([inspect('[]'), inspect('{}')]).toEqual([undefined, undefined])
})
