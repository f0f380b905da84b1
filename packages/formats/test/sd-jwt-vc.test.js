import { createVerifier, memoryStore } from 'trustlatch'
import { AgentIdentity } from 'trustlatch/agent'
import { sdJwtVc } from 'trustlatch/formats/sd-jwt-vc'
import { createIssuer } from 'trustlatch/issuer'
import { describe, expect, it } from 'vitest'
import { serveApp } from '../../../test/support/apps.js'
import { expectRefusal, send } from '../../../test/support/http.js'
import { forge, ISSUER, ORIGIN } from '../../../test/support/world.js'
import { createParties, digest, encode, encodeBitstring, LIST, listEntry, VCT } from './support/sd-jwt.js'

const STATUS = { scope_missing: 403, limit_exceeded: 403, keys_unavailable: 503, status_unavailable: 503 }

/** A guarded app. `issuer` is laid over the trusted issuer's options, and may be a function of the parties. */
async function setUp({ issuer, format, rule } = {}) {
  const parties = await createParties()
  const { clock, fetch, issue, bind } = parties
  const issuers = [{ ...parties.issuers[0], ...(typeof issuer === 'function' ? issuer(parties) : issuer) }]
  const verifier = createVerifier({
    origin: ORIGIN,
    formats: [sdJwtVc({ issuers, vct: VCT, ...format })],
    store: memoryStore({ now: clock.now }),
    now: clock.now,
    fetch,
  })
  const app = await serveApp('Hono', { guard: { verifier, ...rule } })
  const call = async (pending) => {
    const token = await pending
    return send(app.url, { target: '/data', headers: token.length ? { 'x-agent-trust': token } : token })
  }
  return {
    ...parties,
    present: async (options) => bind(await issue(options), { alg: options?.alg }),
    signed: async (trustToken) =>
      new AgentIdentity({ trustToken, privateJwk: parties.holderKey.privateJwk, now: clock.now }).sign({
        url: `${ORIGIN}/data`,
      }),
    refused: (token, code) => expectRefusal(app, call(token), STATUS[code] ?? 401, code),
    async admitted(token) {
      const response = await call(token)
      expect([response.status, (await response.json()).detail]).toEqual([200, undefined])
      return app.calls.at(-1).agent
    },
  }
}

const withheld = (sdJwt) => `${sdJwt.split('~')[0]}~`

describe('a credential', () => {
  it.each([
    [{ header: { typ: 'dc+sd-jwt' } }],
    [{ header: { typ: 'vc+sd-jwt' } }],
    [{ alg: 'sha-384' }],
    [{ alg: 'sha-512' }],
    [{ frame: {} }],
    [{ frame: { _sd: ['sub', 'trust_level'] } }],
    [{ claims: { aud: `${ORIGIN}/` } }],
  ])('is admitted with %j', async (options) => {
    const { admitted, present } = await setUp()
    const agent = await admitted(present(options))
    expect(agent).toMatchObject({ id: 'bot', issuer: ISSUER, trustLevel: 'L2', proof: 'possession' })
    expect(Object.keys(agent.claims).filter((name) => name.startsWith('_sd'))).toEqual([])
  })

  it.each([
    ['another type', { header: { typ: 'example+sd-jwt' } }, 'credential_invalid'],
    ['the type of a native token', { header: { typ: 'agent-trust+jwt' } }, 'credential_invalid'],
    ['a crit header', { header: { crit: ['x'], x: 1 } }, 'credential_invalid'],
    ['another vct', { claims: { vct: 'other' } }, 'credential_invalid'],
    ['no vct', { claims: { vct: undefined } }, 'credential_invalid'],
    ['no exp', { claims: { exp: undefined } }, 'credential_invalid'],
    ['no cnf', { claims: { cnf: undefined } }, 'credential_invalid'],
    ['a cnf without a key', { claims: { cnf: { kid: 'a' } } }, 'credential_invalid'],
    ['a weak hash', { alg: 'sha-1' }, 'credential_invalid'],
    ['an unknown limit', { claims: { limits: { mood: 1 } } }, 'credential_invalid'],
    ['an unknown status mechanism', { claims: { status: { other: {} } } }, 'credential_invalid'],
    ['a subject that poses as a delegate', { claims: { sub: 'a>b' } }, 'credential_invalid'],
    ['an unknown issuer', { claims: { iss: 'https://other.example.com' } }, 'issuer_unknown'],
    ['another audience', { claims: { aud: 'https://other.example.com' } }, 'wrong_audience'],
    ['a past exp', { claims: { exp: 1 } }, 'credential_expired'],
    ['a future nbf', { claims: { nbf: 4e9 } }, 'credential_invalid'],
  ])('is refused with %s', async (_, options, code) => {
    const { refused, present, fetched } = await setUp()
    await refused(present(options), code)
    expect(fetched).toEqual([])
  })

  it('is refused under another key or none, before its status list is fetched', async () => {
    const { refused, present, issue, bind, otherKey, fetched } = await setUp()
    const claims = { credentialStatus: listEntry(), status: { status_list: { idx: 0, uri: LIST } } }
    await refused(present({ key: otherKey, claims }), 'credential_invalid')
    const payload = (await issue({ claims, frame: {} })).split('.')[1]
    await refused(bind(`${encode({ alg: 'none', typ: 'dc+sd-jwt' })}.${payload}.~`), 'credential_invalid')
    expect(fetched).toEqual([])
  })

  it('expires although it was seen before', async () => {
    const { admitted, refused, issue, bind, clock } = await setUp()
    const credential = await issue()
    await admitted(bind(credential))
    clock.advance(3605)
    await refused(bind(credential), 'credential_expired')
  })

  it("is held to its issuer's maxTrust, and mapped anew on each request", async () => {
    const levels = ['L4', 'L1']
    let level = 0
    const mapClaims = ({ role }) => ({ trustLevel: levels[level], scopes: [role] })
    const { admitted, issue, bind } = await setUp({ issuer: { maxTrust: 'L3', mapClaims } })
    const credential = await issue({
      claims: { trust_level: undefined, role: 'a' },
      frame: { _sd: ['role'] },
    })
    expect(await admitted(bind(credential))).toMatchObject({ trustLevel: 'L3', scopes: ['a'] })
    level = 1
    expect(await admitted(bind(credential))).toMatchObject({ trustLevel: 'L1' })
  })

  it('may lack a key only where its issuer has allowUnbound, which excuses no other from its proof', async () => {
    const { admitted, refused, issue, present } = await setUp({ issuer: { allowUnbound: true } })
    expect(await admitted(issue({ claims: { cnf: undefined } }))).toMatchObject({ proof: 'bearer' })
    await refused(present({ claims: { cnf: undefined } }), 'signature_invalid')
    await refused(issue(), 'signature_missing')
  })

  it('is read from Authorization only where its issuer says so', async () => {
    const [on, off] = [await setUp({ issuer: { authorizationHeader: true } }), await setUp()]
    await on.admitted({ authorization: `Bearer ${await on.present()}` })
    await on.refused({ authorization: `Bearer ${await on.issue()}` }, 'signature_missing')
    await off.refused({ authorization: `Bearer ${await off.present()}` }, 'credential_missing')
  })
})

describe('disclosures', () => {
  it('grant only the scopes that are shown', async () => {
    const { admitted, refused, issue, bind } = await setUp({ rule: { scopes: ['b'] } })
    const credential = await issue({ claims: { scopes: ['a', 'b'] }, frame: { scopes: { _sd: [0, 1] } } })
    const [jwt, a, b] = credential.split('~')
    expect((await admitted(bind(`${jwt}~${b}~`))).scopes).toEqual(['b'])
    await refused(bind(`${jwt}~${a}~`), 'scope_missing')
  })

  it.each(['sub', 'trust_level'])('must include %s', async (name) => {
    const { refused, issue, bind } = await setUp({ rule: { minTrust: 'L0' } })
    const { detail } = await refused(
      bind(withheld(await issue({ frame: { _sd: [name] } }))),
      'credential_invalid',
    )
    expect(detail).toContain(name)
  })

  const restrictions = {
    nbf: 1,
    aud: ORIGIN,
    'vct#integrity': 'sha256-',
    aka_vcts: ['other'],
    status: { status_list: { idx: 0, uri: LIST } },
    credentialStatus: listEntry(),
    limits: { maxUses: 1 },
    wallets: ['eip155:1:0xab16a96d359ec26a11e2c2b3d8f8b8942d5bfcdb'],
  }

  it.each(Object.keys(restrictions))('must not hold %s', async (name) => {
    const { refused, present } = await setUp()
    const token = present({ claims: { [name]: restrictions[name] }, frame: { _sd: [name] } })
    expect((await refused(token, 'credential_invalid')).detail).toContain('in the clear')
  })

  it.each([
    ['exp', 'credential_invalid'],
    ['cnf', 'credential_invalid'],
    ['vct', 'credential_invalid'],
    ['iss', 'issuer_unknown'],
  ])('must not hold %s, shown or withheld', async (name, code) => {
    const { refused, issue, bind } = await setUp()
    const credential = await issue({ frame: { _sd: [name] } })
    await refused(bind(credential), code)
    await refused(bind(withheld(credential)), code)
  })

  it.each([
    ['limits', { _sd: ['maxUses'] }],
    ['wallets', { _sd: [0] }],
    ['status', { _sd: ['status_list'] }],
  ])('must not hide a part of %s', async (name, inner) => {
    const { refused, issue, bind } = await setUp()
    const credential = await issue({ claims: { [name]: restrictions[name] }, frame: { [name]: inner } })
    expect((await refused(bind(withheld(credential)), 'credential_invalid')).detail).toContain('in the clear')
  })

  it('cannot be told apart once withheld, so only mapClaims can insist on limits', async () => {
    const mapClaims = ({ limits }) => {
      if (!limits) throw new Error('no limits')
      return {}
    }
    const claims = { limits: restrictions.limits }
    const dropped = async ({ issue, bind }) =>
      bind(withheld(await issue({ claims, frame: { _sd: ['limits'] } })))
    const [plain, strict] = [await setUp(), await setUp({ issuer: { mapClaims } })]
    expect((await plain.admitted(dropped(plain))).limits?.maxUses).toBeUndefined()
    await strict.refused(dropped(strict), 'credential_invalid')
    expect((await strict.admitted(strict.present({ claims }))).limits).toEqual(claims.limits)
  })

  it('count against one maxUses, however they are chosen', async () => {
    const { admitted, refused, issue, bind } = await setUp()
    const credential = await issue({ claims: { limits: { maxUses: 1 }, a: 1 }, frame: { _sd: ['a'] } })
    await admitted(bind(credential))
    await refused(bind(withheld(credential)), 'limit_exceeded')
  })

  const nested = (depth) => JSON.parse(`${'['.repeat(depth)}${']'.repeat(depth)}`)

  it.each([
    ['one that the issuer did not sign', (own) => [own, encode(['salt', 'scope', 'admin'])]],
    ['one changed', () => [encode(['salt', 'trust_level', 'L4'])]],
    ['one twice', (own) => [own, own]],
    ['an empty one', (own) => [own, '']],
    ['one that is no JSON', (own) => [own, 'AAAA']],
    ['one nested deeply', (own) => [own, encode(['salt', nested(2000)])]],
    ['too many', () => Array.from({ length: 257 }, (_, index) => encode(['', index]))],
  ])('refuse with %s', async (_, change) => {
    const { refused, issue, bind } = await setUp()
    const [jwt, own] = (await issue()).split('~')
    await refused(bind([jwt, ...change(own), ''].join('~')), 'credential_invalid')
  })

  it.each([
    ['over a claim in the clear', ['salt', 'trust_level', 'L4'], 1],
    ['as __proto__', ['salt', '__proto__', { scope: 'admin' }], 1],
    ['under a reserved name', ['salt', '_sd', []], 1],
    ['as an array item in an object', ['salt', 'a'], 1],
    ['in two places', ['salt', 'a', 1], 2],
    ['with too deep a result', ['salt', 'a', nested(16)], 1],
  ])('refuse one that the issuer signed %s', async (_, disclosure, times) => {
    const { refused, issue, bind } = await setUp()
    const text = encode(disclosure)
    const credential = await issue({ claims: { _sd: Array(times).fill(digest(text)) }, frame: {} })
    await refused(bind(`${credential}${text}~`), 'credential_invalid')
  })

  it('must each end in a tilde', async () => {
    const { refused, issue } = await setUp({ format: { allowUnbound: true } })
    await refused(
      (await issue({ claims: { a: 1 }, frame: { _sd: ['a'] } })).slice(0, -1),
      'credential_invalid',
    )
  })
})

describe('a key binding JWT', () => {
  it.each([
    ['another type', () => ({ header: { typ: 'JWT' } }), 'signature_invalid'],
    ['another key', ({ otherKey }) => ({ key: otherKey }), 'signature_invalid'],
    [
      'another key and no nonce',
      ({ otherKey }) => ({ key: otherKey, claims: { nonce: '' } }),
      'signature_invalid',
    ],
    ['no nonce', () => ({ claims: { nonce: undefined } }), 'signature_invalid'],
    ['no iat', () => ({ claims: { iat: undefined } }), 'signature_invalid'],
    ['another sd_hash', () => ({ claims: { sd_hash: digest('') } }), 'signature_invalid'],
    ['another audience', () => ({ claims: { aud: 'https://other.example.com' } }), 'wrong_audience'],
    ['two audiences', () => ({ claims: { aud: [ORIGIN, 'https://other.example.com'] } }), 'wrong_audience'],
    ['an old iat', ({ seconds }) => ({ claims: { iat: seconds() - 66 } }), 'signature_expired'],
    ['a future iat', ({ seconds }) => ({ claims: { iat: seconds() + 6 } }), 'signature_expired'],
    ['a past exp', ({ seconds }) => ({ claims: { exp: seconds() - 6 } }), 'signature_expired'],
  ])('is refused with %s, even under allowUnbound', async (_, change, code) => {
    const api = await setUp({ format: { allowUnbound: true } })
    await api.refused(api.bind(await api.issue(), change(api)), code)
  })

  it('works once, for as long as it is fresh', async () => {
    const { admitted, refused, present, clock } = await setUp()
    const token = await present()
    await admitted(token)
    clock.advance(65)
    await refused(token, 'replayed')
  })

  it('does not satisfy requireSignature, which an Agent-Signature beside it does', async () => {
    const { admitted, refused, present, signed } = await setUp({ rule: { requireSignature: true } })
    await refused(present(), 'signature_missing')
    expect(await admitted(signed(await present()))).toMatchObject({ proof: 'signature' })
  })

  it('cannot be lifted from a signed request and sent alone', async () => {
    const { admitted, refused, present, signed } = await setUp()
    const token = await present()
    await admitted(signed(token))
    await refused(token, 'replayed')
  })
})

describe("an issuer's keys", () => {
  const issuer = `${ISSUER}/tenant/1`
  const url = `${ISSUER}/.well-known/jwt-vc-issuer/tenant/1`
  const byMetadata = () => setUp({ issuer: { issuer, keys: undefined } })
  const claims = { iss: issuer }

  it('come from its metadata, and stop counting once withdrawn', async () => {
    const { admitted, refused, issue, bind, documents, fetched, issuerKey, otherKey, clock } =
      await byMetadata()
    const credential = await issue({ claims })
    documents.set(url, { issuer, jwks: { keys: [issuerKey.publicJwk] } })
    await admitted(bind(credential))
    await admitted(bind(credential))
    expect(fetched).toEqual([url])
    documents.set(url, { issuer, jwks: { keys: [otherKey.publicJwk] } })
    clock.advance(301)
    await refused(bind(credential), 'credential_invalid')
  })

  it('come from its jwks_uri', async () => {
    const { admitted, present, documents, issuerKey } = await byMetadata()
    documents.set(url, { issuer, jwks_uri: `${ISSUER}/keys` })
    documents.set(`${ISSUER}/keys`, { keys: [issuerKey.publicJwk] })
    await admitted(present({ claims }))
  })

  it.each([
    ['names another issuer', { issuer: ISSUER }],
    ['has both jwks and jwks_uri', { jwks_uri: `${ISSUER}/keys` }],
    ['points at loopback', { jwks: undefined, jwks_uri: 'http://127.0.0.1/keys' }],
  ])('are unavailable if the metadata %s', async (_, change) => {
    const { refused, present, documents, fetched, issuerKey } = await byMetadata()
    documents.set(url, { issuer, jwks: { keys: [issuerKey.publicJwk] }, ...change })
    await refused(present({ claims }), 'keys_unavailable')
    expect(fetched).toEqual([url])
  })

  it('come from a did:jwk', async () => {
    const didOf = ({ issuerKey }) => `did:jwk:${encode(issuerKey.publicJwk)}`
    const api = await setUp({ issuer: (parties) => ({ issuer: didOf(parties), keys: undefined }) })
    const options = { claims: { iss: didOf(api) }, header: { kid: '#0' } }
    expect(await api.admitted(api.present(options))).toMatchObject({ issuer: didOf(api) })
    await api.refused(api.present({ ...options, key: api.otherKey }), 'credential_invalid')
  })

  it('come from a did:web, whose host keeps its status list', async () => {
    const did = 'did:web:trust.example.com'
    const api = await setUp({ issuer: { issuer: did, keys: undefined } })
    const assertionMethod = [{ id: '#a', publicKeyJwk: api.issuerKey.publicJwk }]
    api.documents.set(`${ISSUER}/.well-known/did.json`, { id: did, assertionMethod })
    await api.publishList({ set: [1], document: { issuer: did } })
    const present = (entry) =>
      api.present({ claims: { iss: did, credentialStatus: listEntry(entry) }, header: { kid: `${did}#a` } })
    await api.admitted(present())
    await api.refused(present({ statusListIndex: '1' }), 'revoked')
    await api.refused(present({ statusListCredential: 'https://other.example.com/1' }), 'credential_invalid')
  })
})

describe('an IETF status list', () => {
  it('revokes a credential that was seen before', async () => {
    const { admitted, refused, issue, bind, documents, issuerKey, clock } = await setUp()
    const issuer = await createIssuer({
      issuer: ISSUER,
      keys: [issuerKey.privateJwk],
      statusSize: 8,
      now: clock.now,
    })
    const uri = `${ISSUER}/.well-known/agent-trust-status`
    const credential = await issue({ claims: { status: { status_list: { idx: 3, uri } } } })
    await refused(bind(credential), 'status_unavailable')
    clock.advance(11)
    documents.set(uri, await issuer.statusList([4]))
    await admitted(bind(credential))
    clock.advance(61)
    documents.set(uri, await issuer.statusList([3]))
    await refused(bind(credential), 'revoked')
  })
})

describe('a W3C status list', () => {
  const pointing = (entry) => ({ claims: { credentialStatus: listEntry(entry) } })

  it('counts from the highest bit, and is fetched once', async () => {
    const { admitted, refused, present, publishList, fetched } = await setUp()
    await publishList({ set: [9] })
    await refused(present(pointing()), 'revoked')
    await admitted(present(pointing({ statusListIndex: '14' })))
    expect(fetched).toEqual([LIST])
  })

  it('is read as StatusList2021, in a vc claim', async () => {
    const { refused, present, publishList } = await setUp()
    await publishList({
      document: { type: ['VerifiableCredential', 'StatusList2021Credential'] },
      subject: { encodedList: Buffer.from(encodeBitstring([9]).slice(1), 'base64url').toString('base64') },
      wrap: (vc) => ({ iss: ISSUER, vc }),
    })
    await refused(present(pointing({ type: 'StatusList2021Entry' })), 'revoked')
  })

  it('suspends by any of several entries, until its ttl lets a newer list in', async () => {
    const { admitted, refused, issue, bind, publishList, clock } = await setUp()
    const subject = { statusPurpose: ['revocation', 'suspension'], ttl: 5000 }
    const credentialStatus = [listEntry(), listEntry({ statusPurpose: 'suspension', statusListIndex: '10' })]
    const credential = await issue({ claims: { credentialStatus } })
    await publishList({ set: [10], subject })
    expect((await refused(bind(credential), 'revoked')).detail).toContain('suspended')
    clock.advance(6)
    await publishList({ subject })
    await admitted(bind(credential))
  })

  it('is not rolled back by an older copy', async () => {
    const { refused, present, publishList, clock } = await setUp()
    await publishList({ set: [9] })
    await refused(present(pointing()), 'revoked')
    clock.advance(61)
    await publishList({ document: { validFrom: '2020-01-01T00:00:00Z' } })
    await refused(present(pointing()), 'revoked')
  })

  it.each([
    ['under another key', ({ otherKey }) => ({ key: otherKey })],
    ['of another issuer', () => ({ document: { issuer: 'https://other.example.com' } })],
    ['with the id of another list', () => ({ document: { id: `${ISSUER}/status/2` } })],
    ['of another type', () => ({ document: { type: ['VerifiableCredential'] } })],
    ['for another purpose', () => ({ subject: { statusPurpose: 'suspension' } })],
    ['that has expired', () => ({ document: { validUntil: '2020-01-01T00:00:00Z' } })],
    ['that is not valid yet', () => ({ document: { validFrom: '2040-01-01T00:00:00Z' } })],
    ['with a date in no zone', () => ({ document: { validFrom: '2020-01-01T00:00:00' } })],
    ['that is too short', () => ({ subject: { encodedList: encodeBitstring([], 16383) } })],
    ['that inflates too far', () => ({ subject: { encodedList: encodeBitstring([], 4 * 2 ** 20 + 1) } })],
    ['that is no gzip', () => ({ subject: { encodedList: 'ueNrbuRgAAhcBXQ' } })],
  ])('is unusable %s', async (_, change) => {
    const api = await setUp()
    await api.publishList(change(api))
    await api.refused(api.present(pointing()), 'status_unavailable')
  })

  it('has nothing to say past its end, or without a signature', async () => {
    const { refused, present, publishList, documents, issuerKey } = await setUp()
    await publishList()
    await refused(present(pointing({ statusListIndex: '131072' })), 'status_unavailable')
    const [, payload] = (await forge(issuerKey.privateJwk, {}, {})).split('.')
    documents.set(`${LIST}0`, Buffer.from(payload, 'base64url').toString())
    await refused(present(pointing({ statusListCredential: `${LIST}0` })), 'status_unavailable')
  })

  it.each([
    [{ type: 'RevocationList2020Status' }],
    [{ statusPurpose: 'message' }],
    [{ statusSize: 2 }],
    [{ statusListIndex: '-1' }],
    [{ statusListCredential: 'https://other.example.com/1' }],
    [{ statusListCredential: 'http://trust.example.com/1' }],
  ])('is not fetched for an entry with %j', async (entry) => {
    const { refused, present, fetched } = await setUp()
    await refused(present(pointing(entry)), 'credential_invalid')
    expect(fetched).toEqual([])
  })
})

it.each([
  [{ vct: undefined }, /needs vct/],
  [{ vct: [] }, /needs vct/],
  [{ issuers: [] }, /needs issuers/],
  [{ issuers: [ISSUER] }, /each issuer must be an object/],
  [{ issuers: [{ issuer: ISSUER, maxtrust: 'L1' }] }, /unknown key/],
  [{ issuers: [{ issuer: ISSUER }, { issuer: ISSUER }] }, /listed twice/],
  [{ issuers: [{ issuer: 'http://trust.example.com' }] }, /https/],
  [{ issuers: [{ issuer: 'did:web:localhost' }] }, /needs "keys"/],
])('throws at set-up for %j', (options, message) => {
  const format = () => sdJwtVc({ issuers: [{ issuer: ISSUER }], vct: VCT, ...options })
  expect(() => createVerifier({ origin: ORIGIN, formats: [format()] })).toThrow(message)
})
