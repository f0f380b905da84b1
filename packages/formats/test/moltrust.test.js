import fc from 'fast-check'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { molTrust } from 'trustlatch/formats/moltrust'
import { describe, expect, it } from 'vitest'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { createClock, ORIGIN } from '../../../test/support/world.js'
import { headerPresenter } from '../src/common/header-presenter.ts'
import { inspect } from '../src/moltrust/inspect.ts'
import { attestation, gateProof, MOLTRUST_DID } from './support/originals.js'
import { at, expectInspectorRobust, expectRobust, guardWith, mutationsOf } from './support/verify.js'

const [registry, own] = await Promise.all([generateKey(), generateKey('EdDSA')])
const { now } = createClock()
const HEADER = 'x-moltrust-attestation'
const token = await attestation(registry, own, now())
const guard = (options, more) => guardWith(molTrust({ keys: registry.publicJwk, ...options }), more)
const proved = (proof = gateProof(own, now())) => ({ headers: { [HEADER]: token, ...proof } })
const stating = async (claims, header) => ({
  headers: { [HEADER]: await attestation(registry, own, now(), claims, header), ...gateProof(own, now()) },
})
const iso = (seconds) => new Date(now() + seconds * 1000).toISOString()

describe('the attestation', () => {
  it('gives L1 and the score', async () => {
    const { agent } = await guard().verify(proved(), { minScore: 72.4 })
    expect(agent).toMatchObject({
      id: MOLTRUST_DID,
      trustLevel: 'L1',
      score: 72.4,
      expiresAt: now() / 1000 + 3600,
    })
  })

  it.each([
    ['its last instant', { valid_until: iso(0) }, 'allowed'],
    ['a past valid_until', { valid_until: iso(-0.001) }, 'credential_expired'],
    ['a future computed_at', { computed_at: iso(60) }, 'credential_invalid'],
    ['a time with no zone', { valid_until: iso(3600).slice(0, -1) }, 'credential_invalid'],
    ['version 1', { v: 1 }, 'credential_invalid'],
    ['a short key', { public_key: 'ab' }, 'credential_invalid'],
    ['a score over 100', { trust_score: 101 }, 'credential_invalid'],
    ['a low score', { trust_score: 59.9 }, 'score_too_low'],
    ['a null score', { trust_score: null }, 'score_too_low'],
    ['a withheld score', { withheld: true }, 'score_too_low'],
    ['another credential type', { credential_types: ['Other'] }, 'check_failed'],
    ['too much padding', { pad: 'a'.repeat(17_000) }, 'too_large'],
  ])('with %s', async (_, claims, expected) => {
    const { decide } = guard({ requireCredential: 'AgentTrustCredential' }, { clockTolerance: 0 })
    expect(await decide(await stating(claims), { minScore: 60 })).toBe(expected)
  })

  it("is refused with another type, or by the agent's own key", async () => {
    expect(await guard().decide(await stating({}, { typ: 'statuslist+jwt' }))).toBe('credential_invalid')
    const selfSigned = { ...proved().headers, [HEADER]: await attestation(own, own, now()) }
    expect(await guard().decide({ headers: selfSigned })).toBe('credential_invalid')
  })

  it('cannot be replaced by a bare DID or a bare proof', async () => {
    const headers = { 'x-agent-did': MOLTRUST_DID, 'x-moltrust-did': MOLTRUST_DID }
    expect(await guard().decide({ headers })).toBe('credential_missing')
    expect(await guard().decide({ headers: gateProof(own, now()) }, { optional: true })).toBe(
      'credential_invalid',
    )
  })

  it("is checked against the registry's published keys, and refused while they cannot be had", async () => {
    const remote = { keys: undefined, keysUrl: 'https://keys.example.com/jwks.json' }
    const serving = { fetch: async () => Response.json({ keys: [registry.publicJwk] }) }
    expect(await guard(remote, serving).decide(proved())).toBe('allowed')
    const failing = { fetch: async () => new Response(null, { status: 429 }) }
    expect(await guard(remote, failing).decide(proved())).toBe('keys_unavailable')
  })

  it('gets a coded refusal whatever a signed claim holds', async () => {
    const names = fc.constantFrom(
      'did',
      'public_key',
      'trust_score',
      'withheld',
      'credential_types',
      'valid_until',
    )
    const inputs = fc.tuple(names, fc.oneof(fc.jsonValue({ maxDepth: 1 }), mutationsOf(iso(60))))
    const strict = guard({ requireCredential: 'AgentTrustCredential' })
    await expectRobust(strict, inputs, ([name, value]) => stating({ [name]: value }), MOLTRUST_DID)
  })
})

describe('the proof', () => {
  it.each([
    ['300 s old', gateProof(own, now() - 300_000), 'allowed'],
    ['300 s ahead', gateProof(own, now() + 300_000), 'allowed'],
    ['301 s old', gateProof(own, now() - 301_000), 'signature_expired'],
    ['301 s ahead', gateProof(own, now() + 301_000), 'signature_expired'],
    ['for another method', gateProof(own, now(), 'POST'), 'signature_invalid'],
    ['for another path', gateProof(own, now(), 'GET', '/other'), 'signature_invalid'],
    ['with no time', { ...gateProof(own, now()), 'x-moltrust-timestamp': '' }, 'signature_invalid'],
  ])('%s', async (_, proof, expected) => {
    expect(await guard().decide(proved(proof))).toBe(expected)
  })

  it('covers the whole public path, and leaves out the query', async () => {
    const { decide } = guard({}, { origin: `${ORIGIN}/v1` })
    expect(await decide(proved())).toBe('signature_invalid')
    expect(await decide({ ...proved(gateProof(own, now(), 'GET', '/v1/data')), target: '/data?a=1' })).toBe(
      'allowed',
    )
  })

  it('is spent however it is respelled', async () => {
    const { decide } = guard()
    const proof = gateProof(own, now())
    expect(await decide(proved(proof))).toBe('allowed')
    expect(await decide(proved({ ...proof, 'x-moltrust-proof': `${proof['x-moltrust-proof']}==` }))).toBe(
      'replayed',
    )
  })

  it('does not meet requireSignature, as an Agent-Signature in its place does', async () => {
    const rule = { requireSignature: true }
    const credential = headerPresenter(HEADER, () => token)
    const headers = await new AgentIdentity({ credential, privateJwk: own.privateJwk, now }).sign({
      url: `${ORIGIN}/data`,
    })
    expect(await guard().decide(proved(), rule)).toBe('signature_missing')
    expect(await guard().decide({ headers }, rule)).toBe('allowed')
    expect(await guard().decide({ headers: { ...headers, ...gateProof(own, now()) } })).toBe(
      'malformed_request',
    )
  })

  it.each(Object.keys(proved().headers))('gets a coded refusal however %s is mutated', (name) => {
    const { headers } = proved()
    const build = (value) => ({ headers: { ...headers, [name]: value } })
    return expectRobust(guard(), mutationsOf(headers[name]), build, MOLTRUST_DID)
  })
})

it.each([
  [{ keys: undefined }, /one of keys and keysUrl/],
  [{ trustLevel: 2 }, /trustLevel/],
  [{ requireCredential: true }, /name of a type/],
  [{ minScore: 60 }, /unknown key "minScore"/],
])('molTrust throws at set-up for %j', (options, message) => {
  expect(() => guard(options)).toThrow(message)
})

it('inspect reads an attestation, and no other JWT', async () => {
  expect(inspect(token)).toMatchObject({
    format: 'moltrust',
    subject: MOLTRUST_DID,
    expiresAt: now() / 1000 + 3600,
  })
  expect(inspect(await attestation(registry, own, now(), { public_key: undefined }))).toBeUndefined()
  expectInspectorRobust(inspect, token)
})

describeVectors("MolTrust's gate", () => {
  const { jwks, now, request, options, cases } = readVectors('moltrust/gate.json')
  const CODES = {
    ok: /allowed/,
    attestation_missing: /credential_missing/,
    attestation_invalid: /credential_(invalid|expired)/,
    proof_missing: /signature_missing/,
    proof_invalid: /signature_(invalid|expired)/,
    credential_missing: /check_failed/,
  }
  it.each(cases)('$name', async ({ headers, expected }) => {
    const { decide } = guard({ keys: jwks, requireCredential: options.credentialType }, at(now))
    const code = await decide(
      { method: request.method, target: request.path, headers },
      { minScore: options.minScore },
    )
    expect(code).toMatch(CODES[expected.reason] ?? /score_too_low/)
  })
})
