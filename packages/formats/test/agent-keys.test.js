import { createHash, createPrivateKey, createPublicKey, generateKeyPairSync, sign } from 'node:crypto'
import { p256 } from '@noble/curves/nist.js'
import { calculateJwkThumbprint } from 'jose'
import { AgentIdentity, generateKey } from 'trustlatch/agent'
import { agentKeys } from 'trustlatch/formats/agent-keys'
import { describe, expect, it } from 'vitest'
import { describeVectors, readVectors } from '../../../test/support/needs.js'
import { createClock, ORIGIN } from '../../../test/support/world.js'
import { inspect } from '../src/agent-keys/inspect.ts'
import { at, expectInspectorRobust, expectRobust, guardWith, mutationsOf } from './support/verify.js'

const [own, other] = await Promise.all([generateKey(), generateKey('EdDSA')])
const { now } = createClock()
const bot = { id: 'bot', key: { ...own.publicJwk, kid: 'key-1' }, trustLevel: 'L2', scopes: ['orders:*'] }
const guard = (options, more) => guardWith(agentKeys({ agents: [bot], ...options }), more)
const signedBy = async ({ privateJwk }) => ({
  headers: await new AgentIdentity({ privateJwk, now }).sign({ url: `${ORIGIN}/data` }),
})

function stamped({
  keyid = 'key-1',
  alg = 'ES256',
  age = 0,
  path = '/data',
  body = '{}',
  encoding = 'der',
} = {}) {
  const ts = now() / 1000 - age
  const signed = `POST ${path}\n${ts}\n${createHash('sha256').update(body).digest('hex')}`
  const key = createPrivateKey({ key: own.privateJwk, format: 'jwk' })
  const sig = sign('sha256', Buffer.from(signed), { key, dsaEncoding: encoding }).toString('base64')
  const field = `keyid="${keyid}",alg="${alg}",ts="${ts}",sig="${sig}"`
  return { method: 'POST', body, headers: { 'agent-signature': field } }
}

describe('pinned keys', () => {
  it('grants the configured scopes, by the native rule', async () => {
    const { decide } = guard()
    expect(await decide(await signedBy(own), { scopes: ['orders:write'] })).toBe('allowed')
    expect(await decide(await signedBy(own), { scopes: ['admin'] })).toBe('scope_missing')
  })

  it('refuses an unknown key, even on an optional route', async () => {
    expect(await guard().decide(await signedBy(other), { optional: true })).toBe('issuer_unknown')
    expect(await guard().decide({}, { optional: true })).toBe('allowed')
  })

  it('takes several keys for one agent, as PEM', async () => {
    const toPem = ({ publicJwk: key }) =>
      createPublicKey({ key, format: 'jwk' }).export({ type: 'spki', format: 'pem' })
    const { verify } = guard({ agents: [{ ...bot, key: toPem(own) + toPem(other) }] })
    for (const key of [own, other]) {
      const keyId = await calculateJwkThumbprint(key.publicJwk)
      expect((await verify(await signedBy(key))).agent).toMatchObject({ id: 'bot', keyId })
    }
  })

  it('never lets a pinned key rescue a token, nor sign one', async () => {
    const agent = new AgentIdentity({ trustToken: 'a.b.c', privateJwk: own.privateJwk, now })
    expect(await guard().decide({ headers: await agent.sign({ url: `${ORIGIN}/data` }) })).toBe(
      'credential_invalid',
    )
  })

  it('admits a pinned key whose signature covers further headers', async () => {
    const headers = { authorization: 'Payment e30' }
    const agent = new AgentIdentity({ privateJwk: own.privateJwk, now })
    expect(await guard().decide({ headers: await agent.sign({ url: `${ORIGIN}/data`, headers }) })).toBe(
      'allowed',
    )
  })

  const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 }).publicKey.export({ format: 'jwk' })
  it.each([
    ['no agents', [], /one or more/],
    ['a private key', [{ ...bot, key: own.privateJwk }], /private key/],
    ['an RSA key', [{ ...bot, key: rsa }], /P-256 or Ed25519/],
    ['no level', [{ ...bot, trustLevel: undefined }], /agents\[0\].trustLevel/],
    ['a mistyped key', [{ ...bot, scope: [] }], /Did you mean "scopes"/],
    ["a delegate's id", [{ ...bot, id: 'a>b' }], /agents\[0\].id/],
    ['one key for two agents', [bot, { ...bot, id: 'twin' }], /key is listed twice/],
    ['one id twice', [bot, { ...bot, key: other.publicJwk }], /id is listed twice/],
  ])('throws at set-up for %s', (_, agents, message) => {
    expect(() => agentKeys({ agents })).toThrow(message)
  })
})

describe('timestamp signatures', () => {
  const allowing = (more) => guard({ allowTimestampSignatures: true }, more)

  it('are refused unless they are turned on', async () => {
    expect(await guard().decide(stamped(), { optional: true })).toBe('signature_invalid')
  })

  it('prove possession only, so requireSignature refuses them', async () => {
    expect((await allowing().verify(stamped())).agent).toMatchObject({ id: 'bot', proof: 'possession' })
    expect(await allowing().decide(stamped(), { requireSignature: true })).toBe('signature_missing')
  })

  it("find the key by the agent's id or by its thumbprint too", async () => {
    for (const keyid of ['bot', await calculateJwkThumbprint(own.publicJwk)]) {
      expect(await allowing().decide(stamped({ keyid }))).toBe('allowed')
    }
  })

  it.each([
    ['r and s', stamped({ encoding: 'ieee-p1363' }), 'allowed'],
    ['a signed query', { ...stamped({ path: '/data?a=1' }), target: '/data?a=1' }, 'allowed'],
    ['300 s old', stamped({ age: 300 }), 'allowed'],
    ['301 s old', stamped({ age: 301 }), 'signature_expired'],
    ['301 s ahead', stamped({ age: -301 }), 'signature_expired'],
    ['an unsigned query', { ...stamped(), target: '/data?a=1' }, 'signature_invalid'],
    ['another body', { ...stamped(), body: '{ }' }, 'signature_invalid'],
    ['another method', { ...stamped(), method: 'PUT' }, 'signature_invalid'],
    ['another alg', stamped({ alg: 'HS256' }), 'signature_invalid'],
    ['an unknown keyid', stamped({ keyid: 'nobody' }), 'issuer_unknown'],
    [
      'a bare ts',
      { headers: { 'agent-signature': 'keyid="a", alg="ES256", ts=1, sig="AAAA"' } },
      'malformed_request',
    ],
    ['an oversize header', stamped({ keyid: 'a'.repeat(17_000) }), 'too_large'],
  ])('%s', async (_, request, expected) => {
    expect(await allowing().decide(request)).toBe(expected)
  })

  it("cover the origin's prefix", async () => {
    const { decide } = allowing({ origin: `${ORIGIN}/v1` })
    expect(await decide(stamped())).toBe('signature_invalid')
    expect(await decide(stamped({ path: '/v1/data' }))).toBe('allowed')
  })

  it('are spent for their whole window, however the signature and keyid are respelled', async () => {
    const { decide, clock } = allowing()
    const request = stamped({ age: -300 })
    expect(await decide(request)).toBe('allowed')
    clock.advance(600)
    const field = request.headers['agent-signature']
      .replace('key-1', 'bot')
      .replace(/sig="(.*)"/, (_, der) => {
        const { r, s } = p256.Signature.fromBytes(Buffer.from(der, 'base64'), 'der')
        const twin = new p256.Signature(r, p256.Point.Fn.ORDER - s).toBytes('compact')
        return `sig="${Buffer.from(twin).toString('base64')}"`
      })
    expect(await decide({ ...request, headers: { 'agent-signature': field } })).toBe('replayed')
  })

  it('get a coded refusal however they are mutated', () => {
    const request = stamped()
    const build = (field) => ({ ...request, headers: { 'agent-signature': field } })
    return expectRobust(allowing(), mutationsOf(request.headers['agent-signature']), build, 'bot')
  })
})

describe('inspect', () => {
  it('reads both forms, alone or on their header line', async () => {
    const field = (await signedBy(own)).headers['agent-signature']
    expect(inspect(`Agent-Signature: ${field}\r\n`)).toMatchObject({
      format: 'agent-keys',
      subject: await calculateJwkThumbprint(own.publicJwk),
      details: { components: ['@method', '@authority', '@path', '@query'] },
    })
    expect(inspect(stamped().headers['agent-signature'])).toMatchObject({ subject: 'key-1' })
    expect(inspect('a.b.c')).toBeUndefined()
    expectInspectorRobust(inspect, field)
  })
})

describeVectors('the timestamp-signature vectors', () => {
  const { jwks, cases } = readVectors('agent-signature/form-a-derived.json')
  it.each(cases)('$name', async ({ method, path, body, headerValue, now, derived }) => {
    const { verify } = guard({ agents: [{ ...bot, key: jwks }], allowTimestampSignatures: true }, at(now))
    const request = {
      method,
      target: path,
      body: body || undefined,
      headers: { 'agent-signature': headerValue },
    }
    expect((await verify(request)).allowed).toBe(derived.ok)
  })
})
