import { X509Certificate } from 'node:crypto'
import fc from 'fast-check'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { agentPass, agentPassCredential, createAgentPassCa } from 'trustlatch/formats/agentpass'
import { describe, expect, it } from 'vitest'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { createClock, ORIGIN } from '../../../test/support/world.js'
import { decodeText, encodeText } from '../src/agentpass/extensions.ts'
import { inspect } from '../src/agentpass/inspect.ts'
import * as x509 from '../src/agentpass/x509.ts'
import { AGENT_EXTENSIONS, authority, certify, extension, keyPair, P256 } from './support/certificates.js'
import { at, expectInspectorRobust, expectRobust, guardWith, mutationsOf } from './support/verify.js'

const { now } = createClock()
const root = await authority()
const leaf = (fields) =>
  certify({ subject: 'CN=Payment Bot (agent-001)', issuer: root, extensions: AGENT_EXTENSIONS, ...fields })
const valid = await leaf({ serialNumber: 'ff01' })
const sending = (field) => ({ headers: field === null ? {} : { 'x-agentpass-certificate': field } })
const bearing = ({ pem }) => sending(Buffer.from(pem).toString('base64'))
const guard = (options, more) =>
  guardWith(agentPass({ anchors: [{ certificate: root.pem }], allowUnbound: true, ...options }), more)
const bytes = fc
  .string({ unit: 'binary-ascii', maxLength: 1 })
  .map((char) => String.fromCharCode(char.charCodeAt(0) * 2 || 0))

describe('a certificate', () => {
  const [level, scopes, issuerId] = AGENT_EXTENSIONS
  const adding = (more) => ({ extensions: [...AGENT_EXTENSIONS, more] })
  const withLevel = (...args) => ({ extensions: [extension(1, ...args), scopes, issuerId] })

  it('names the agent, its rights and its serial', async () => {
    expect((await guard().verify(bearing(valid))).agent).toMatchObject({
      id: 'agent-001',
      issuer: expect.stringMatching(/^agentpass:[\w-]{43}$/),
      trustLevel: 'L2',
      scopes: ['payments'],
      claims: { name: 'Payment Bot', issuerId: 'dev-001', serial: '65281' },
    })
  })

  it.each([
    ['is for servers only', adding(new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]))],
    ['may not sign', adding(new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyAgreement))],
    ["is a CA's", adding(new x509.BasicConstraintsExtension(true))],
    ['repeats its level', adding(extension(1, 'L4'))],
    ['has an unknown critical extension', adding(extension(9, 'x', true))],
    ['has an oversize extension', adding(extension(9, 'x'.repeat(4096)))],
    ['lacks an extension', { extensions: [level, scopes] }],
    ['has no such level', withLevel('L5')],
    ['has a level wrapped once', withLevel(Uint8Array.of(0x0c, 2, 0x4c, 0x32))],
    ['names no id', { subject: 'CN=Payment Bot' }],
    ['names an empty id', { subject: 'CN=Payment Bot ( )' }],
    ["names a delegate's id", { subject: [{ CN: ['Bot (a>b)'] }] }],
    ['has two common names', { subject: 'CN=Bot (a), CN=Bot (b)' }],
    ['is signed with SHA-384', { hash: 'SHA-384' }],
    ['is not valid yet', { notBefore: new Date(now() + 6000) }],
  ])('that %s is refused', async (_, fields) => {
    expect(await guard().decide(bearing(await leaf(fields)))).toBe('credential_invalid')
  })

  it('with a weak key is refused', async () => {
    const rsa = {
      name: 'RSASSA-PKCS1-v1_5',
      hash: 'SHA-256',
      publicExponent: Uint8Array.of(1, 0, 1),
      modulusLength: 1024,
    }
    expect(await guard().decide(bearing(await leaf({ keys: await keyPair(rsa) })))).toBe('credential_invalid')
  })

  it('grants each scope exactly, with no wildcard', async () => {
    const request = bearing(await leaf({ extensions: [level, extension(2, ' read ,, a:*,*'), issuerId] }))
    expect(await guard().decide(request, { scopes: ['read'] })).toBe('allowed')
    expect(await guard().decide(request, { scopes: ['a:b'] })).toBe('scope_missing')
  })

  it('holds through its last instant, and expires though it was cached', async () => {
    const { decide, clock } = guard({}, { clockTolerance: 0 })
    const request = bearing(await leaf({ notAfter: new Date(now()) }))
    expect(await decide(request)).toBe('allowed')
    clock.advance(1)
    expect(await decide(request)).toBe('credential_expired')
  })

  it('is refused by its serial', async () => {
    expect(await guard({ revokedSerials: ['065281'] }).decide(bearing(valid))).toBe('revoked')
    expect(await guard({ revokedSerials: ['65282'] }).decide(bearing(valid))).toBe('allowed')
  })

  it('that is oversize, or not base64 of PEM, gets a coded refusal', async () => {
    expect(await guard().decide(sending('A'.repeat(17_000)))).toBe('too_large')
    for (const field of ['', '%%%', new X509Certificate(valid.pem).raw.toString('base64')]) {
      expect(await guard().decide(sending(field), { optional: true })).toBe('credential_invalid')
    }
  })

  it('gets a coded refusal however its PEM is mutated', () =>
    expectRobust(guard(), mutationsOf(valid.pem), (pem) => bearing({ pem }), 'agent-001'))

  it('gets a coded refusal however its DER is mutated', () => {
    const der = new X509Certificate(valid.pem).raw
    const build = (edits) => {
      const mutated = Buffer.from(der)
      for (const [index, mask] of edits) mutated[index] ^= mask
      return bearing({
        pem: `-----BEGIN CERTIFICATE-----\n${mutated.toString('base64')}\n-----END CERTIFICATE-----`,
      })
    }
    const edit = fc.noBias(fc.tuple(fc.nat(der.length - 1), fc.integer({ min: 1, max: 255 })))
    return expectRobust(guard(), fc.array(edit, { minLength: 1, maxLength: 2 }), build, 'agent-001')
  })
})

it("an extension's text has exactly one encoding", () => {
  expect(Buffer.from(encodeText('L2')).toString('hex')).toBe('04040c024c32')
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary', maxLength: 120, size: 'max' }),
      (text) => decodeText(encodeText(text)) === text,
    ),
  )
  const encoded = Buffer.from(encodeText('payments'))
  fc.assert(
    fc.property(mutationsOf(encoded.toString('latin1'), bytes), (text) => {
      const mutated = Buffer.from(text, 'latin1')
      const decoded = decodeText(mutated)
      return decoded === undefined || mutated.equals(encodeText(decoded))
    }),
  )
})

describe('anchors', () => {
  it('each have a cap and agents of their own, even under one name', async () => {
    const twin = await authority({ keys: await keyPair({ ...P256, namedCurve: 'P-384' }) })
    const { verify } = guard({
      anchors: [{ certificate: root.pem }, { certificate: twin.pem, maxTrust: 'L1' }],
    })
    const first = (await verify(bearing(valid))).agent
    const second = (await verify(bearing(await leaf({ issuer: twin })))).agent
    expect([first.trustLevel, second.trustLevel, second.id]).toEqual(['L2', 'L1', first.id])
    expect(second.issuer).not.toBe(first.issuer)
  })

  it("must have signed the certificate directly, whatever the caller's bundle holds", async () => {
    const middle = await authority({ subject: 'CN=Middle', issuer: root })
    const request = bearing({ pem: `${(await leaf({ issuer: middle })).pem}\n${middle.pem}` })
    expect(await guard().decide(request)).toBe('issuer_unknown')
    expect(await guard({ anchors: [{ certificate: `${root.pem}\n${middle.pem}` }] }).decide(request)).toBe(
      'allowed',
    )
    expect(await guard().decide(bearing(await leaf({ issuer: await authority() })))).toBe(
      'credential_invalid',
    )
  })

  it('keep their lowest cap when a bundle lists them again', async () => {
    const anchors = [{ certificate: root.pem }, { certificate: root.pem, maxTrust: 'L1' }]
    for (const order of [anchors, anchors.toReversed()]) {
      expect((await guard({ anchors: order }).verify(bearing(valid))).agent.trustLevel).toBe('L1')
    }
  })

  it('count only while in date, so a renewed one takes over', async () => {
    const lapsed = await authority({ keys: root.keys, notAfter: new Date('2021-01-01') })
    expect(await guard({ anchors: [{ certificate: lapsed.pem }] }).decide(bearing(valid))).toBe(
      'credential_invalid',
    )
    expect(await guard({ anchors: [{ certificate: lapsed.pem + root.pem }] }).decide(bearing(valid))).toBe(
      'allowed',
    )
  })

  it.each([
    ['as bytes', Buffer.from(root.pem)],
    ['from Windows', `\ufeffsubject=Root\r\n${root.pem.replaceAll('\n', '\r\n')}`],
    ['from an environment variable', JSON.stringify(root.pem)],
  ])('are read %s', async (_, certificate) => {
    expect(await guard({ anchors: [{ certificate }] }).decide(bearing(valid))).toBe('allowed')
  })

  it.each([
    [{ anchors: [] }, /one or more/],
    [{ anchors: [{ certificate: './ca.pem' }] }, /text of a certificate/],
    [{ anchors: [{ certificate: valid.pem }] }, /can issue no agent's certificate/],
    [{ anchors: [{ certificate: root.pem + root.pem.slice(0, 200) }] }, /damaged/],
    [{ anchors: [{ certificate: root.pem.replaceAll('CERTIFICATE', 'PRIVATE KEY') }] }, /private key/],
    [{ anchors: [{ certificate: root.pem, maxTrust: -1 }] }, /anchors\[0\].maxTrust/],
    [{ revokedSerials: ['ff01'] }, /decimal strings/],
    [{ revokedSerials: [65281] }, /decimal strings/],
    [{ oids: { trustLevel: 'level' } }, /object identifier/],
    [{ oids: { trustLevel: '1.3.6.1.4.1.99999.1.2' } }, /must differ/],
  ])('and other settings that cannot work throw at set-up (%#)', (options, message) => {
    expect(() => guard(options)).toThrow(message)
  })
})

describe('createAgentPassCa', async () => {
  const [caKey, own] = await Promise.all([generateKey(), generateKey('EdDSA')])
  const options = { name: 'Example, "CA"', privateJwk: caKey.privateJwk, now }
  const ca = await createAgentPassCa(options)
  const grant = {
    subject: 'bot',
    name: 'Zürich (eu)',
    trustLevel: 'L3',
    scopes: ['a', 'b'],
    publicJwk: own.publicJwk,
  }

  async function agentOf({ certificate }, more) {
    const agent = new AgentIdentity({
      credential: agentPassCredential(certificate),
      privateJwk: own.privateJwk,
      now,
    })
    const { verify } = guard({ anchors: [{ certificate: ca.certificate }], allowUnbound: false, ...more })
    return (await verify({ headers: await agent.sign({ url: `${ORIGIN}/data` }) })).agent
  }

  it('issues what OpenSSL and the verifier both accept', async () => {
    const issued = await ca.issue(grant)
    const [parsed, parent] = [issued, ca].map(({ certificate }) => new X509Certificate(certificate))
    expect([parsed.checkIssued(parent), parsed.verify(parent.publicKey), parent.ca]).toEqual([
      true,
      true,
      true,
    ])
    expect(BigInt(`0x${parsed.serialNumber}`).toString()).toBe(issued.serial)
    expect(await agentOf(issued)).toMatchObject({
      id: 'bot',
      trustLevel: 'L3',
      scopes: ['a', 'b'],
      proof: 'signature',
      expiresAt: now() / 1000 + 86_400,
      claims: { name: 'Zürich (eu)', issuerId: 'Example, "CA"', serial: issued.serial },
    })
  })

  it('opens a CA that exists, and issues under other identifiers', async () => {
    const oids = { trustLevel: '1.3.6.1.4.1.32473.1', scopes: '1.3.6.1.4.1.32473.2' }
    const again = await createAgentPassCa({
      certificate: ca.certificate,
      privateJwk: caKey.privateJwk,
      oids,
      now,
    })
    const issued = await again.issue(grant)
    expect(await agentOf(issued)).toBeUndefined()
    expect(await agentOf(issued, { oids })).toMatchObject({ id: 'bot' })
  })

  it.each([
    [{ name: undefined }, /needs a name/],
    [{ privateJwk: own.privateJwk }, /P-256/],
    [{ name: undefined, certificate: root.pem }, /for the key in privateJwk/],
  ])('rejects a CA that could not work (%#)', async (more, message) => {
    await expect(createAgentPassCa({ ...options, ...more })).rejects.toThrow(message)
  })

  it.each([
    [{ subject: 'x) (admin' }, /subject/],
    [{ scopes: ['read,admin'] }, /without commas/],
    [{ scopes: ['a'.repeat(4096)] }, /4096 bytes/],
    [{ trustLevel: 'L5' }, /trustLevel/],
    [{ publicJwk: own.privateJwk }, /public half/],
    [{ expiresIn: 0 }, /expiresIn/],
  ])('rejects a grant that would be misread (%#)', async (more, message) => {
    await expect(ca.issue({ ...grant, ...more })).rejects.toThrow(message)
  })
})

it("inspect reads PEM and the header's value", () => {
  const expected = {
    format: 'agentpass',
    subject: 'agent-001',
    issuer: 'CN=Root',
    details: { trustLevel: 'L2', serial: '65281' },
  }
  expect(inspect(valid.pem)).toMatchObject(expected)
  expect(inspect(`X-AgentPass-Certificate: ${btoa(valid.pem)}`)).toMatchObject(expected)
  expect(inspect('a.b.c')).toBeUndefined()
  expectInspectorRobust(inspect, valid.pem)
})

describeVectors('the AgentPass vectors', () => {
  const { anchors, cases } = readVectors('agentpass/certificates.json')
  const watchman = readVectors('agentpass/watchman-header.json')
  const UNUSABLE_ANCHORS = ['no-anchors', 'anchor-not-a-ca', 'anchor-without-cert-sign', 'signed-with-rsa']
  // docs/compatibility.md gives the reason for each.
  const REFUSED_ON_PURPOSE = [
    'level-as-printable-string',
    'cn-without-id',
    'eku-server-auth-only',
    'key-usage-without-signature',
    'leaf-is-a-ca',
    'leaf-key-rsa-1024',
  ]
  const ruleOf = ({ minTrust, requiredScopes }) => ({ minTrust: `L${minTrust}`, scopes: requiredScopes })

  it.each(cases)('$name', async (vector) => {
    const { name, original } = vector
    const open = () =>
      guard({ anchors: vector.anchors.map((key) => ({ certificate: anchors[key] })) }, at(vector.now))
    if (UNUSABLE_ANCHORS.includes(name)) return expect(open).toThrow(/anchors/)
    const { agent, allowed } = await open().verify(bearing({ pem: vector.certificatePem }), ruleOf(vector))
    expect(allowed).toBe(original.ok && !REFUSED_ON_PURPOSE.includes(name))
    if (!allowed) return
    const { agentId: id, agentName, issuerId, serial, scopes, trustLevel } = original
    expect(agent).toMatchObject({
      id,
      scopes,
      trustLevel: `L${trustLevel}`,
      claims: { name: agentName, issuerId, serial },
    })
  })

  it.each(watchman.cases)("Watchman's $name", async (vector) => {
    const { verify } = guard({ anchors: [{ certificate: watchman.anchorPem }] }, at(vector.now))
    const { allowed, agent } = await verify(sending(vector.headerValue), ruleOf(vector))
    expect([allowed, agent?.id]).toEqual([vector.original.passed, vector.original.agentId])
  })
})
