import { execFileSync } from 'node:child_process'
import { base58 } from '@scure/base'
import fc from 'fast-check'
import { generateKey } from 'trustlatch/agent'
import { agentIdProtocol } from 'trustlatch/formats/agentid-protocol'
import { describe, expect, it } from 'vitest'
import { describeVectors, describeWith, findProgram, readVectors } from '../../../test/support/needs.js'
import { createClock } from '../../../test/support/world.js'
import { keyOfDid } from '../src/agentid-protocol/did.ts'
import { inspect } from '../src/agentid-protocol/inspect.ts'
import { agentIdDid, signEd25519, signedMessage } from './support/originals.js'
import { at, expectInspectorRobust, expectRobust, guardWith, mutationsOf } from './support/verify.js'

const [own, other] = await Promise.all([generateKey('EdDSA'), generateKey('EdDSA')])
const { now } = createClock()
const DID = agentIdDid(own)
const guard = (ids = [DID], more = {}) =>
  guardWith(agentIdProtocol({ agents: ids.map((id) => ({ id, trustLevel: 'L2', scopes: ['tasks'] })) }), more)
const posting = (message, headers) => ({
  method: 'POST',
  body: message.payload ? JSON.stringify(message) : message,
  headers: { 'x-agentid-did': DID, 'content-type': 'application/json', ...headers },
})
const message = signedMessage(own, now(), { task: 'résumé', tiny: 1e-7 })
const wrapped = (members) => ({
  ...message,
  signature: {
    algSuite: 'ed25519-sha512-2024',
    version: 1,
    params: {},
    signature: message.signature,
    ...members,
  },
})

describe('a signed message', () => {
  it('has the configured rights, whatever the unsigned headers claim', async () => {
    const { agent } = await guard().verify(
      posting(message, { 'x-agentid-trust-score': '99', 'x-agentid-trust-level': '4' }),
    )
    expect([agent.trustLevel, agent.scopes, agent.score]).toEqual(['L2', ['tasks'], undefined])
  })

  it("is read in Python's spelling of numbers, text and key order", async () => {
    const rest = `"nonce":"n","signer":"${DID}","timestamp":${now() / 1000}.0`
    const signed = `{"10":1.0,"9":1e-05,${rest},"\\uff5e":"\\u00e9\\u007f","\\ud83d\\ude00":12345678901234567890}`
    const payload = `{"😀": 12345678901234567890, "～": "é\\u007f", "9": 1e-05, "10": 1.0, ${rest}}`
    const body = `{"payload": ${payload}, "signature": "${signEd25519(own.privateJwk, signed).toString('base64')}"}`
    expect(await guard().decide(posting(body))).toBe('allowed')
    expect(await guard().decide(posting(body.replace('1.0', '1')))).toBe('signature_invalid')
  })

  it.each([
    ['a wrapped signature', wrapped(), 'allowed'],
    ['another suite', wrapped({ algSuite: 'other' }), 'signature_invalid'],
    ['text in the unsigned wrapper', wrapped({ params: { a: 1 } }), 'signature_invalid'],
    ['a true outer signer', { ...message, signer: DID }, 'allowed'],
    ['a false outer signer', { ...message, signer: agentIdDid(other) }, 'credential_invalid'],
    ['an unsigned member', { ...message, amount: 1 }, 'credential_invalid'],
    ['an age of 300 s', signedMessage(own, now() - 300_000), 'allowed'],
    ['an age of 301 s', signedMessage(own, now() - 301_000), 'signature_expired'],
    ['a future time', signedMessage(own, now() + 6000), 'signature_expired'],
    ['no nonce', signedMessage(own, now(), { nonce: undefined }), 'credential_invalid'],
    ['a signer other than the header', signedMessage(other, now()), 'signature_invalid'],
    ['a second payload', JSON.stringify(message).replace('{', '{"payload":{},'), 'malformed_request'],
    ['a number beyond a double', JSON.stringify(message).replace('1e-7', '1e999'), 'signature_invalid'],
    ['endless nesting', `{"payload":${'['.repeat(5000)}${']'.repeat(5000)}}`, 'malformed_request'],
    ['bad UTF-8', Buffer.from('{"a":"\xff"}', 'latin1'), 'malformed_request'],
    ['no signature', '{"task":"x"}', 'signature_missing'],
    ['too many bytes', ' '.repeat(1024 * 1024 + 1), 'too_large'],
  ])('with %s', async (_, body, expected) => {
    expect(await guard([DID, agentIdDid(other)]).decide(posting(body))).toBe(expected)
  })

  it.each([
    [{ 'content-type': 'application/json; charset="UTF-8"' }, 'allowed'],
    [{ 'content-type': 'application/x-www-form-urlencoded' }, 'malformed_request'],
    [{ 'content-type': 'application/json; charset=utf-7' }, 'malformed_request'],
    [{ 'content-encoding': 'br' }, 'malformed_request'],
  ])('sent with %j: %s', async (headers, expected) => {
    expect(await guard().decide(posting(message, headers))).toBe(expected)
  })

  it('earns an unlisted DID nothing', async () => {
    expect(await guard([agentIdDid(other)]).decide(posting(message), { minTrust: 'L0' })).toBe(
      'issuer_unknown',
    )
  })

  it('is needed beside the DID, even with allowUnbound', async () => {
    const { decide } = guardWith(
      agentIdProtocol({ agents: [{ id: DID, trustLevel: 'L2' }], allowUnbound: true }),
    )
    expect(await decide({ headers: { 'x-agentid-did': DID } })).toBe('signature_missing')
  })

  it('spends its nonce only if it is genuine, only for its signer, and for as long as it is fresh', async () => {
    const { decide, clock } = guard([DID, agentIdDid(other)])
    const genuine = signedMessage(own, now() + 5000, { nonce: 'n' })
    const foreign = posting(signedMessage(other, now(), { nonce: 'n' }), {
      'x-agentid-did': agentIdDid(other),
    })
    expect(await decide(posting({ ...genuine, signature: message.signature }))).toBe('signature_invalid')
    expect([await decide(foreign), await decide(posting(genuine))]).toEqual(['allowed', 'allowed'])
    clock.advance(305)
    expect(await decide(posting(genuine))).toBe('replayed')
  })

  it('gets a coded refusal however it is mutated', () =>
    expectRobust(guard(), mutationsOf(JSON.stringify(wrapped())), posting, DID))
})

describeWith(findProgram('python3'), 'python3', "Python's own json.dumps", () => {
  it('writes the text that is verified, for any payload', async () => {
    const script = `import json, sys
for line in sys.stdin.buffer:
    payload = json.loads(line)
    print(json.dumps([json.dumps(payload), json.dumps(payload, sort_keys=True, separators=(",", ":"))]))`
    const values = fc.sample(fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' }), 60)
    const input = values
      .map((value, index) =>
        JSON.stringify({ value, signer: DID, timestamp: now() / 1000 - 0.5, nonce: `n${index}` }),
      )
      .join('\n')
    const lines = execFileSync(findProgram('python3'), ['-c', script], { input, encoding: 'utf8' })
      .trim()
      .split('\n')
    const { decide } = guard()
    expect(lines).toHaveLength(values.length)
    for (const [payload, signed] of lines.map((line) => JSON.parse(line))) {
      const signature = signEd25519(own.privateJwk, signed).toString('base64')
      expect(await decide(posting(`{"payload": ${payload}, "signature": "${signature}"}`)), signed).toBe(
        'allowed',
      )
    }
  })
})

describe('the DID', () => {
  it('spells a key exactly when it holds 32 bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ minLength: 30, maxLength: 34 }), (bytes) => {
        const key = keyOfDid(`did:agentid:${base58.encode(bytes)}`)
        expect(key?.jwk.x).toBe(bytes.length === 32 ? Buffer.from(bytes).toString('base64url') : undefined)
      }),
    )
    fc.assert(fc.property(mutationsOf(DID), (did) => keyOfDid(did)?.jwk.x !== own.publicJwk.x))
  })

  it('is checked at set-up', () => {
    expect(() => guard([DID.slice(0, -4)])).toThrow(/agents\[0\].id must be "did:agentid:"/)
    expect(() => guard([DID, DID])).toThrow(/listed twice/)
    expect(() => guard([])).toThrow(/one or more/)
  })
})

it('inspect reads a signed message, and no other JSON', () => {
  const text = JSON.stringify(message, null, 2)
  expect(inspect(text)).toMatchObject({
    format: 'agentid-protocol',
    subject: DID,
    details: { payload: message.payload, publicJwk: own.publicJwk },
  })
  expect(inspect('{"payload":{},"signature":""}')).toBeUndefined()
  expectInspectorRobust(inspect, text)
})

describeVectors('the agentid-protocol SDKs', () => {
  it.each(readVectors('agentid-protocol/signed-messages.json').cases)(
    '$signedBy: $name',
    async ({ body, now, expected }) => {
      const { signer } = JSON.parse(body).payload
      const verdict = await guard([signer], at(now)).verify(posting(body, { 'x-agentid-did': signer }))
      expect([verdict.allowed, verdict.agent?.id]).toEqual([expected.valid, expected.signer])
    },
  )

  it.each(readVectors('agentid-protocol/identities.json').cases)(
    '$did spells its key',
    ({ did, publicKeyHex }) => {
      expect(Buffer.from(keyOfDid(did).jwk.x, 'base64url').toString('hex')).toBe(publicKeyHex)
    },
  )
})
