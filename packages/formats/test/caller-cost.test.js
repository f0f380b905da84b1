// What a forged credential may cost. The tests count the expensive steps, and never measure time.
import { Disclosure } from '@sd-jwt/core'
import fc from 'fast-check'
import { generateKey } from 'trustlatch/agent'
import { aae } from 'trustlatch/formats/aae'
import { agenticIdentity } from 'trustlatch/formats/agentic-identity'
import { agentIdProtocol } from 'trustlatch/formats/agentid-protocol'
import { agentPass } from 'trustlatch/formats/agentpass'
import { idprova } from 'trustlatch/formats/idprova'
import { sdJwtVc } from 'trustlatch/formats/sd-jwt-vc'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { runsOf } from '../../../test/support/needs.js'
import { createFormatContext } from '../../core/src/format-context.js'
import { canonicalJson, parseExactJson, writeExactJson } from '../../core/src/lib/exact-json.js'
import { canonicalMember } from '../src/agentid-protocol/canonical-writer.ts'
import { X509Certificate } from '../src/agentpass/x509.ts'
import { DidResolver } from '../src/common/did.ts'
import { scopeMatcher } from '../src/idprova/scopes.ts'
import { AGENT_EXTENSIONS, authority, certify } from './support/certificates.js'
import { dat, envelopeCredential, grant, identity, libraryEnvelope } from './support/delegations.js'
import { agentIdDid, signEd25519 } from './support/originals.js'
import { createApi, encode, party, rootOf } from './support/owners.js'
import { createParties, VCT } from './support/sd-jwt.js'
import { guardWith } from './support/verify.js'

afterEach(() => vi.restoreAllMocks())

const [owner, forger, bot] = ['owner', 'owner', 'bot'].map((name) => party(`did:web:${name}.example`))

describe('the canonical form of an agentid-protocol message', () => {
  const unit = fc.constantFrom(...'ab"\\/\n\x7fé～\uffff😀', '\ud800')
  const escaped = (text) =>
    text.replace(/[a/é]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)
  const string = fc
    .tuple(fc.string({ unit, maxLength: 3 }), fc.boolean())
    .map(([text, escapes]) => (escapes ? escaped(JSON.stringify(text)) : JSON.stringify(text)))
  const scalar = fc.constantFrom(
    ...'0 -0 -7 1.0 -0.5 1e-05 1E20 12345678901234567890 true false null'.split(' '),
  )
  const gap = fc.constantFrom('', ' ', '\n\t')
  const { json } = fc.letrec((tie) => ({
    json: fc
      .tuple(gap, fc.oneof({ maxDepth: 4 }, scalar, string, tie('list'), tie('object')), gap)
      .map((parts) => parts.join('')),
    list: fc.array(tie('json'), { maxLength: 3 }).map((items) => `[${items} ]`),
    object: fc
      .array(fc.tuple(string, gap, tie('json')), { maxLength: 5 })
      .map((members) => `{ ${members.map(([name, space, value]) => `${name}${space}:${value}`)}}`),
  }))

  /**
   * Node 24's `JSON.parse` can read an escaped name as a backslash, once it has seen an object with that name in the same
   * place. So each name is parsed as a string of its own, and the objects hold only numbers that stand for the names.
   */
  function parseWithPlainNames(text) {
    const names = []
    const numbered = text.replace(/("(?:[^"\\]|\\.)*")(\s*:)?/g, (whole, quoted, colon) =>
      colon ? `"n${names.push(JSON.parse(quoted)) - 1}":` : whole,
    )
    const rename = ([name, value]) => [names[Number(name.slice(1))], value]
    return JSON.parse(numbered, (_, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).map(rename)) : value,
    )
  }

  it('is what a writer of trees gives, in both styles, and there is none with a repeated key', () => {
    fc.assert(
      fc.property(json, (payload) => {
        const text = ` {"z":1, "payload":${payload},"a":[]}`
        const [python, jcs] = ['python', 'jcs'].map((style) => canonicalMember(text, 'payload', style))
        const tree = parseExactJson(payload)
        expect([python, jcs].map(Boolean)).toEqual([tree !== undefined, tree !== undefined])
        if (tree === undefined) return
        const [pythonText, jcsText] = [python, jcs].map(({ bytes }) => Buffer.from(bytes).toString())
        expect(pythonText).toBe(writeExactJson(tree, { sorted: true, ascii: true }))
        expect(jcsText).toBe(canonicalJson(parseWithPlainNames(payload)))
        expect(python.dependsOnStyle || pythonText === jcsText).toBe(true)
      }),
      { numRuns: runsOf(1500) },
    )
  })

  it('is written without parsing or serialising any part again, and a large message still gets in', async () => {
    const [key, thief] = [await generateKey('EdDSA'), await generateKey('EdDSA')]
    const id = agentIdDid(key)
    const { decide, clock } = guardWith(agentIdProtocol({ agents: [{ id, trustLevel: 'L1' }] }))
    const rows = Array(20_000).fill({ b: [[1]], a: 'é' })
    const payload = { signer: id, timestamp: clock.now() / 1000, nonce: 'once', rows }
    const [genuine, forged] = [key, thief].map(({ privateJwk }) => ({
      method: 'POST',
      headers: { 'x-agentid-did': id, 'content-type': 'application/json' },
      body: JSON.stringify({
        payload,
        signature: signEd25519(privateJwk, canonicalJson(payload)).toString('base64'),
      }),
    }))
    expect(await decide(genuine)).toBe('allowed')
    const spies = [vi.spyOn(JSON, 'parse'), vi.spyOn(JSON, 'stringify')]
    expect(await decide(forged)).toBe('signature_invalid')
    expect(spies.flatMap(({ mock }) => mock.calls).length).toBeLessThan(10)
  })
})

describe('before the signature is good', () => {
  it('no network in an IDProva token is parsed', async () => {
    const { ask } = createApi(idprova({ roots: [rootOf(owner)], allowUnbound: true }))
    const constraints = { ipDenylist: Array(200).fill('::1'), ipAllowlist: Array(200).fill('::2') }
    const parsing = vi.spyOn(URL, 'canParse')
    const parsed = () => parsing.mock.calls.filter(([text]) => text.includes('[::')).length
    expect([await ask(dat(forger, bot, { constraints })), parsed()]).toEqual(['credential_invalid', 0])
    expect([await ask(dat(owner, bot, { constraints })), parsed()]).toEqual(['limit_exceeded', 400])
  })

  it('no time zone in an envelope is loaded', async () => {
    const { ask } = createApi(aae({ roots: [rootOf(owner)], allowUnbound: true }))
    const envelope = libraryEnvelope(owner, bot, { duration: { allowedDays: [3], timezone: 'Mars/Olympus' } })
    const loading = vi.spyOn(Intl, 'DateTimeFormat')
    await ask(encode(envelopeCredential(forger, bot, envelope)))
    expect(loading).not.toHaveBeenCalled()
    expect(await ask(encode(envelopeCredential(owner, bot, envelope)))).toBe('credential_invalid')
    expect(loading).toHaveBeenCalledOnce()
  })

  it("a stranger's grants are not written out for hashing", async () => {
    const [root, stranger] = [identity(), identity()]
    const { ask } = createApi(agenticIdentity({ roots: [{ id: root.id, trustLevel: 'L2' }] }))
    const token = encode([grant(stranger, stranger, { uris: Array(200).fill('a') })])
    const writing = vi.spyOn(JSON, 'stringify')
    expect(await ask(token)).toBe('issuer_unknown')
    expect(writing.mock.calls.length).toBeLessThan(10)
  })

  it('no certificate reaches the X.509 library', async () => {
    const [root, twin] = [await authority(), await authority()]
    const { decide } = guardWith(agentPass({ anchors: [{ certificate: root.pem }], allowUnbound: true }))
    const [forged, genuine] = await Promise.all(
      [twin, root].map(async (issuer) => {
        const { pem } = await certify({ subject: 'CN=Bot (bot)', issuer, extensions: AGENT_EXTENSIONS })
        return { headers: { 'x-agentpass-certificate': btoa(pem) } }
      }),
    )
    const parsing = vi.spyOn(X509Certificate.prototype, 'extensions', 'get')
    expect([await decide(forged), parsing.mock.calls.length]).toEqual(['credential_invalid', 0])
    expect(await decide(genuine)).toBe('allowed')
    expect(parsing).toHaveBeenCalled()
  })
})

it('parses no disclosure that the issuer did not sign', async () => {
  const { issuers, issue } = await createParties()
  const { ask } = createApi(sdJwtVc({ issuers, vct: VCT }))
  const added = Array.from({ length: 100 }, (_, index) => `${encode([`${index}`, 'name', []])}~`)
  const token = (await issue()) + added.join('')
  const parsing = vi.spyOn(Disclosure, 'fromEncodeSync')
  expect([await ask(token), parsing.mock.calls.length]).toEqual(['credential_invalid', 1])
})

it("looks up IDProva's scopes as it would compare each pair", () => {
  const parts = fc.array(fc.constantFrom('a', '', '*'), { minLength: 4, maxLength: 4 })
  fc.assert(
    fc.property(fc.array(parts, { maxLength: 6 }), parts, (granted, wanted) => {
      const covers = (pattern) => pattern.every((part, index) => part === '*' || part === wanted[index])
      expect(scopeMatcher(granted.map((scope) => scope.join(':')))(wanted.join(':'))).toBe(
        granted.some(covers),
      )
    }),
    { numRuns: runsOf(500) },
  )
})

it('keeps fewer DID documents when they are large', async () => {
  const documentOf = (id, padding) => ({
    id,
    authentication: [{ id: `#${padding}`, publicKeyJwk: bot.publicJwk }],
  })
  async function fetchesOfFirst(padding) {
    const fetch = vi.fn(async (url) => Response.json(documentOf(`did:web:${new URL(url).host}`, padding)))
    const resolver = new DidResolver(createFormatContext({ fetch }))
    for (const number of [...Array(300).keys(), 0])
      await resolver.keys(`did:web:a${number}.example`, 'authentication').get()
    return fetch.mock.calls.length - 299
  }
  expect([await fetchesOfFirst('key'), await fetchesOfFirst('k'.repeat(60_000))]).toEqual([1, 2])
})
