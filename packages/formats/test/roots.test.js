// `roots` and `resolveKey` are one piece of code under four formats. Credat stands in for them all.
import { createPublicKey } from 'node:crypto'
import { credat } from 'trustlatch/formats/credat'
import { idprova } from 'trustlatch/formats/idprova'
import { describe, expect, it, vi } from 'vitest'
import { credatToken } from './support/delegations.js'
import { createApi, encode, keysOf, party, rootOf } from './support/owners.js'

const owner = party('did:web:acme.example', 'ES256')
const bot = party('did:web:acme.example:bot')
const helper = party('did:web:helper.example')
const token = credatToken(owner, bot)
const OWNER_URL = 'https://acme.example/.well-known/did.json'
const BOT_URL = 'https://acme.example/bot/did.json'

function documentOf({ id, publicJwk }, purposes = ['assertionMethod', 'authentication']) {
  const listed = Object.fromEntries(purposes.map((purpose) => [purpose, ['#key-0']]))
  return { id, verificationMethod: [{ id: `${id}#key-0`, publicKeyJwk: publicJwk }], ...listed }
}

const onTheWeb = (options) =>
  createApi(credat({ roots: [{ id: owner.id, trustLevel: 'L2' }], ...options }), {
    documents: { [OWNER_URL]: documentOf(owner), [BOT_URL]: documentOf(bot) },
  })

describe('roots', () => {
  it.each([
    ['a JWK with a kid of its own', { ...owner.publicJwk, kid: '2027' }],
    ['a JWK Set', { keys: [helper.publicJwk, owner.publicJwk] }],
    ['PEM', createPublicKey({ key: owner.publicJwk, format: 'jwk' }).export({ format: 'pem', type: 'spki' })],
  ])('take a key as %s, and then fetch nothing', async (_, key) => {
    const api = createApi(credat({ roots: [{ ...rootOf(owner), key }], resolveKey: keysOf([bot]) }))
    expect([await api.ask(token, bot), api.fetched]).toEqual(['allowed', []])
  })

  it('give each owner its own level, and no power over the agents of another', async () => {
    const api = createApi(
      credat({ roots: [rootOf(owner, 'L3'), rootOf(helper, 'L1')], resolveKey: keysOf([bot]) }),
    )
    expect((await api.call(credatToken(helper, bot), bot)).agent).toMatchObject({
      issuer: helper.id,
      trustLevel: 'L1',
    })
    expect(await api.ask(credatToken({ ...helper, id: owner.id }, bot), bot)).toBe('credential_invalid')
  })

  it('need no key where the DID is one, and a DID earns no trust by resolving', async () => {
    const [root, agent] = [owner, bot].map((someone) => ({
      ...someone,
      id: `did:jwk:${encode(someone.publicJwk)}`,
    }))
    const api = createApi(
      credat({ roots: [{ id: root.id, trustLevel: 'L2' }], resolveKey: () => helper.publicJwk }),
    )
    expect(await api.ask(credatToken(root, agent), agent)).toBe('allowed')
    expect(await api.ask(credatToken(root, agent), helper)).toBe('signature_invalid')
    expect(await api.ask(credatToken(agent, agent), agent)).toBe('issuer_unknown')
  })

  it.each([
    [{}, /roots must be a list/],
    [{ roots: [] }, /roots must be a list/],
    [{ roots: [{ ...rootOf(owner), trustLevel: undefined }] }, /roots\[0\].trustLevel must be/],
    [{ roots: [{ ...rootOf(owner), keys: [] }] }, /unknown key "keys"/],
    [{ roots: [{ ...rootOf(owner), id: 7 }] }, /roots\[0\].id must be/],
    [{ roots: [{ ...rootOf(owner), key: owner.privateJwk }] }, /holds a private key/],
    [{ roots: [{ ...rootOf(owner), key: 'junk' }] }, /no usable key/],
    [{ roots: [rootOf(owner), rootOf(owner)] }, /same id/],
    [{ roots: [{ id: 'did:web:owner.local', trustLevel: 'L2' }] }, /needs a key/],
    [{ roots: [rootOf(owner)], resolveKey: {} }, /resolveKey must be a function/],
  ])('throw at set-up for mistake %#', (options, message) => {
    expect(() => credat(options)).toThrow(message)
  })

  it('throw for a key that could never sign the format', () => {
    expect(() => idprova({ roots: [rootOf(owner)] })).toThrow(/must be a key for EdDSA/)
  })
})

describe('did:web', () => {
  it('is fetched once for the root and once for the agent', async () => {
    const api = onTheWeb()
    expect([await api.ask(token, bot), await api.ask(token, bot)]).toEqual(['allowed', 'allowed'])
    expect(api.fetched).toEqual([OWNER_URL, BOT_URL])
  })

  it('is not fetched for anyone whom only the caller names', async () => {
    const api = onTheWeb()
    const forged = credatToken({ ...party('', 'ES256'), id: owner.id }, helper)
    expect(await api.ask(credatToken(helper, bot), bot)).toBe('issuer_unknown')
    expect(await api.ask(forged, helper)).toBe('credential_invalid')
    expect(await api.ask(credatToken(helper, bot, { _parentDelegation: forged }), bot)).toBe(
      'credential_invalid',
    )
    expect(await api.ask(credatToken(helper, bot, { _parentDelegation: token }), bot)).toBe(
      'credential_invalid',
    )
    expect(new Set(api.fetched)).toEqual(new Set([OWNER_URL]))
  })

  it.each(['did:web:127.0.0.1', 'did:web:localhost%3A6379', 'did:web:db.internal'])(
    'is not fetched for %s, even as a verified subject',
    async (id) => {
      const api = onTheWeb()
      expect(await api.ask(credatToken(owner, { id }), bot)).toBe('credential_invalid')
      expect(api.fetched).toEqual([OWNER_URL])
    },
  )

  it('lets a key do only what its document lists it for', async () => {
    const signsIn = onTheWeb()
    signsIn.documents[OWNER_URL] = documentOf(owner, ['authentication'])
    expect(await signsIn.ask(token, bot)).toBe('credential_invalid')
    const issues = onTheWeb()
    issues.documents[BOT_URL] = documentOf(bot, ['assertionMethod'])
    expect(await issues.ask(token, bot)).toBe('credential_invalid')
  })

  it("follows an agent's new key at once, and drops a verified token with its owner's key", async () => {
    const api = onTheWeb()
    const renewed = party(bot.id)
    expect(await api.ask(token, bot)).toBe('allowed')
    api.documents[BOT_URL] = documentOf(renewed)
    expect([await api.ask(token, renewed), await api.ask(token, bot)]).toEqual([
      'allowed',
      'signature_invalid',
    ])
    api.documents[OWNER_URL] = documentOf(party(owner.id, 'ES256'))
    api.clock.advance(301)
    expect(await api.ask(token, renewed)).toBe('credential_invalid')
  })

  it('gives 503 while a document cannot be had', async () => {
    const api = onTheWeb()
    delete api.documents[BOT_URL]
    expect(await api.ask(token, bot)).toBe('keys_unavailable')
  })
})

describe('resolveKey', () => {
  it('comes before did:web, is asked on every request, and never about an unverified id', async () => {
    const known = [owner, bot]
    const resolveKey = vi.fn(async (id) => keysOf(known)(id))
    const api = onTheWeb({ resolveKey })
    expect([await api.ask(token, bot), api.fetched]).toEqual(['allowed', []])
    known[0] = party(owner.id, 'ES256')
    expect(await api.ask(token, bot)).toBe('credential_invalid')
    expect(await api.ask(credatToken(owner, helper), helper)).toBe('credential_invalid')
    expect(resolveKey.mock.calls.flat()).toEqual([owner.id, bot.id, owner.id, owner.id])
  })

  it("cannot replace a root's own key", async () => {
    const thief = party(owner.id, 'ES256')
    const api = createApi(credat({ roots: [rootOf(owner)], resolveKey: keysOf([thief, bot]) }))
    expect(await api.ask(credatToken(thief, bot), bot)).toBe('credential_invalid')
  })

  it.each([
    ['throws', () => Promise.reject(new Error('down'))],
    ['hangs', () => new Promise(() => {})],
    ['gives junk', () => ({ kty: 'oct' })],
    ['gives a private key', () => bot.privateJwk],
  ])('gives 503 when it %s, and logs no key', async (_, resolveKey) => {
    const api = createApi(credat({ roots: [rootOf(owner)], resolveKey }), { cache: { timeout: 0.05 } })
    expect(await api.ask(token, bot)).toBe('check_unavailable')
    expect(JSON.stringify(api.logged)).toContain('resolveKey failed')
    expect(JSON.stringify(api.logged)).not.toContain(bot.privateJwk.d)
  })
})

describe('a chain', () => {
  const chain = credatToken(bot, helper, { _parentDelegation: token })
  const open = (options) =>
    createApi(credat({ roots: [rootOf(owner)], resolveKey: keysOf([bot, helper]) }), options)

  it("is its last subject's alone, and is frozen with any ancestor", async () => {
    const api = open()
    expect((await api.call(chain, helper)).agent).toMatchObject({
      id: helper.id,
      issuer: owner.id,
      delegatedBy: [bot.id],
    })
    expect(await api.ask(chain, bot)).toBe('signature_invalid')
    await api.verifier.freeze({ issuer: owner.id, id: bot.id })
    expect(await api.ask(chain, helper)).toBe('agent_frozen')
  })

  it('expires although it is cached, after the clock tolerance', async () => {
    const api = open({ clockTolerance: 5 })
    api.clock.advance(3605)
    expect(await api.ask(chain, helper)).toBe('allowed')
    api.clock.advance(1)
    expect(await api.ask(chain, helper)).toBe('credential_expired')
  })

  it('cannot name a subject that would pass for a native delegate', async () => {
    expect(await open().ask(credatToken(owner, { id: `${bot.id}>x` }), bot)).toBe('credential_invalid')
  })
})
