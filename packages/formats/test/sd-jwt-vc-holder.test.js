import { createPublicKey, verify } from 'node:crypto'
import { inspect as show } from 'node:util'
import { SDJwtInstance } from '@sd-jwt/core'
import fc from 'fast-check'
import { createVerifier } from 'trustlatch'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { issueSdJwtVc, presentSdJwtVc, sdJwtVc } from 'trustlatch/formats/sd-jwt-vc'
import { createIssuer } from 'trustlatch/issuer'
import { describe, expect, it } from 'vitest'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'
import { statusAt } from '../../core/src/token/status-list-cache.js'
import { decodeBitstring } from '../src/sd-jwt-vc/bitstring-list.js'
import { inspect } from '../src/sd-jwt-vc/inspect.js'
import { createParties, encode, hasher, VCT } from './support/sd-jwt.js'

const parties = await createParties()
const { issuerKey, holderKey, otherKey, clock, issuers, documents, fetch } = parties
const { now } = clock
const url = `${ORIGIN}/data`

const issue = (more) =>
  issueSdJwtVc({
    issuer: ISSUER,
    privateJwk: issuerKey.privateJwk,
    vct: VCT,
    subject: 'bot',
    publicJwk: holderKey.publicJwk,
    trustLevel: 'L2',
    scopes: ['a:read', 'b:write'],
    score: 80,
    claims: { owner: 'Müller GmbH' },
    limits: { maxUses: 100 },
    now,
    ...more,
  })

async function headersOf(issued, options, { privateJwk } = holderKey, target = url) {
  return new AgentIdentity({ credential: await presentSdJwtVc(issued, options), privateJwk, now }).sign({
    url: target,
  })
}

const judge = (headers, origin = ORIGIN) =>
  createVerifier({ origin, formats: [sdJwtVc({ issuers, vct: VCT })], now, fetch }).verify(
    new Request(url, { headers }),
  )

/** What @sd-jwt/core makes of a presentation, with Node's own signature check. */
function verifyIndependently(text, options) {
  const by = (key) => (data, signature) =>
    verify(
      'sha256',
      Buffer.from(data),
      { key: createPublicKey({ key, format: 'jwk' }), dsaEncoding: 'ieee-p1363' },
      Buffer.from(signature, 'base64url'),
    )
  const peer = new SDJwtInstance({
    hasher,
    verifier: by(issuerKey.publicJwk),
    kbVerifier: by(holderKey.publicJwk),
  })
  return peer.verify(text, { currentDate: now() / 1000, ...options })
}

describe('issueSdJwtVc', () => {
  it('keeps restrictions in the clear, and shows nothing else by default', async () => {
    const { payload, header } = await verifyIndependently((await headersOf(await issue()))['x-agent-trust'])
    expect(header.typ).toBe('dc+sd-jwt')
    expect(payload).toEqual({
      iss: ISSUER,
      vct: VCT,
      sub: 'bot',
      cnf: { jwk: holderKey.publicJwk },
      iat: now() / 1000,
      exp: now() / 1000 + 3600,
      limits: { maxUses: 100 },
      scopes: [],
    })
  })

  it("is revoked by createIssuer's status list", async () => {
    const issuer = await createIssuer({ issuer: ISSUER, keys: [issuerKey.privateJwk], statusSize: 8, now })
    documents.set(`${ISSUER}/.well-known/agent-trust-status`, await issuer.statusList([1]))
    const call = async (statusIndex) =>
      outcome(await judge(await headersOf(await issue({ statusIndex }), { disclose: ['trust_level'] })))
    expect([await call(0), await call(1)]).toEqual(['allowed', 'revoked'])
  })

  it.each([
    [{ publicJwk: undefined }, /must be bound/],
    [{ publicJwk: holderKey.privateJwk }, /public half/],
    [{ trustLevel: undefined }, /trust_level/],
    [{ vct: '' }, /vct must/],
    [{ maxDepth: 1 }, /unknown key/],
    [{ limits: { mood: 1 } }, /cannot issue/],
    [{ statusIndex: -1 }, /statusIndex/],
    [{ claims: { limits: {} } }, /must not hold "limits"/],
    [{ claims: { constructor: 1 } }, /must not hold/],
    [{ claims: { a: [{ '...': 'x' }] } }, /no member named/],
    [{ claims: { a: JSON.parse(`${'['.repeat(16)}${']'.repeat(16)}`) } }, /nested/],
    [{ scopes: Array.from({ length: 257 }, (_, index) => `s${index}`) }, /256 disclosures/],
  ])('throws for mistake %#', (options, message) => expect(issue(options)).rejects.toThrow(message))
})

describe('presentSdJwtVc', () => {
  it('shows only the chosen claims and scopes, under a signature', async () => {
    const { agent } = await judge(
      await headersOf(await issue(), { disclose: ['trust_level'], scopes: ['b:write'] }),
    )
    expect(agent).toMatchObject({ trustLevel: 'L2', scopes: ['b:write'], proof: 'signature' })
    expect([agent.score, agent.claims.owner]).toEqual([undefined, undefined])
  })

  it('makes a key binding JWT that @sd-jwt/core accepts', async () => {
    const headers = await headersOf(await issue(), {
      disclose: ['trust_level', 'owner'],
      proof: 'possession',
    })
    const text = headers['x-agent-trust']
    const keyBindingNonce = (await inspect(text)).details.keyBinding.claims.nonce
    const { payload } = await verifyIndependently(text, {
      keyBindingNonce,
      expectedKeyBindingAudience: ORIGIN,
    })
    expect(payload.owner).toBe('Müller GmbH')
    expect((await judge(headers)).agent.proof).toBe('possession')
  })

  it('names an origin that has a path', async () => {
    const audience = `${ORIGIN}/v1`
    const headers = await headersOf(await issue(), {
      disclose: ['trust_level'],
      proof: 'possession',
      audience,
    })
    expect([outcome(await judge(headers)), outcome(await judge(headers, audience))]).toEqual([
      'wrong_audience',
      'allowed',
    ])
  })

  it('shows exactly the chosen leaves of a nested credential, and their way there', async () => {
    const claims = { a: { 'x.y': 1, z: [{ p: 2, q: 3 }, 4] } }
    const frame = { _sd: ['a'], a: { _sd: ['x.y', 'z'], z: { _sd: [0, 1], 0: { _sd: ['p', 'q'] } } } }
    const issued = await parties.issue({ claims, frame })
    const leaves = [
      ['a', 'x.y'],
      ['a', 'z', 0, 'p'],
      ['a', 'z', 0, 'q'],
      ['a', 'z', 1],
    ]
    const valuesShown = async (disclose) => {
      const { payload } = await verifyIndependently((await headersOf(issued, { disclose }))['x-agent-trust'])
      return (JSON.stringify(payload.a ?? {}).match(/\d/g) ?? []).map(Number).sort()
    }
    await fc.assert(
      fc.asyncProperty(fc.subarray([1, 2, 3, 4]), async (values) => {
        expect(await valuesShown(values.map((value) => leaves[value - 1]))).toEqual(values)
      }),
      { numRuns: 30 },
    )
    expect(await valuesShown(['a'])).toEqual([1, 2, 3, 4])
    expect(await valuesShown([['a', 'z', null, 'q']])).toEqual([3])
  })

  it('takes a credential as a file holds it, and hides it from a log', async () => {
    expect(show(await presentSdJwtVc(`\uFEFF${await issue()}\r\n`), { showHidden: true })).not.toContain(
      'eyJ',
    )
  })

  it.each([
    [{ disclose: ['colour'] }, /no claim "colour"/],
    [{ disclose: 'owner' }, /disclose must be a list/],
    [{ disclose: [[]] }, /each of disclose/],
    [{ scopes: ['c:admin'] }, /no item/],
    [{ proof: 'bearer' }, /proof must be/],
    [{ audience: ORIGIN }, /goes with proof/],
    [{ scope: [] }, /unknown key/],
  ])('throws for %j', async (options, message) => {
    await expect(presentSdJwtVc(await issue(), options)).rejects.toThrow(message)
  })

  it('throws for another key, and for what is no credential', async () => {
    await expect(headersOf(await issue(), {}, otherKey)).rejects.toThrow(
      /key that the credential is bound to/,
    )
    await expect(presentSdJwtVc('a.b.c')).rejects.toThrow(/cannot present/)
  })

  it('works with Ed25519 keys', async () => {
    const key = await generateKey('EdDSA')
    const options = { disclose: ['trust_level'], proof: 'possession' }
    expect(
      outcome(await judge(await headersOf(await issue({ publicJwk: key.publicJwk }), options, key))),
    ).toBe('allowed')
  })
})

describe('inspect', () => {
  it('shows the claims, each disclosure and the key binding', async () => {
    const { details, ...summary } = await inspect(` ${await parties.bind(await issue())}\n`)
    expect(summary).toEqual({
      format: 'sd-jwt-vc',
      subject: 'bot',
      issuer: ISSUER,
      expiresAt: now() / 1000 + 3600,
    })
    expect(details.claims).toMatchObject({ scopes: ['a:read', 'b:write'], owner: 'Müller GmbH' })
    expect(details.disclosures.map(({ name, value }) => [name, value])).toEqual([
      [undefined, 'a:read'],
      [undefined, 'b:write'],
      ['trust_level', 'L2'],
      ['trust_score', 80],
      ['owner', 'Müller GmbH'],
    ])
    expect(details.keyBinding.claims.aud).toBe(ORIGIN)
  })

  it('shows a damaged credential with its problem', async () => {
    const { details } = await inspect(`${await issue()}${encode(['salt', 'extra', 1])}~`)
    expect(details.disclosures.at(-1)).toMatchObject({ name: 'extra' })
    expect(details.problem).toContain('Each disclosure must')
  })

  it('leaves other text alone, and never throws', async () => {
    const issued = await issue()
    expect(await inspect(issued.split('~')[0])).toBeUndefined()
    expect(await inspect(await parties.issue({ header: { typ: 'JWT' } }))).toBeUndefined()
    const tail = fc.array(
      fc.oneof(fc.string(), fc.jsonValue().map(encode), fc.array(fc.jsonValue()).map(encode)),
    )
    await fc.assert(
      fc.asyncProperty(tail, async (parts) => {
        expect((await inspect(issued + parts.join('~'))).format).toBe('sd-jwt-vc')
      }),
    )
  })
})

describeVectors('the published W3C status lists', () => {
  it.each([
    ['as Bitstring lists', (text) => text],
    ['as StatusList2021', (text) => text.slice(1)],
  ])('decode %s', async (_, spell) => {
    const { lists } = readVectors('status-list/w3c-bitstring.json')
    expect(lists).toHaveLength(2)
    for (const { encodedList, entries, nonZero } of lists) {
      const bytes = await decodeBitstring(spell(encodedList))
      const bitAt = (bytes, index) => statusAt({ bits: 1, bytes, highBitFirst: true }, index)
      const set = Array.from({ length: entries }, (_, index) => [index, bitAt(bytes, index)]).filter(
        ([, bit]) => bit !== 0,
      )
      expect(Object.fromEntries(set)).toEqual(nonZero)
      expect(bitAt(bytes, entries)).toBeUndefined()
    }
  })
})
