import { createHash, createPrivateKey, generateKeyPair, sign } from 'node:crypto'
import { promisify } from 'node:util'
import fc from 'fast-check'
import { calculateJwkThumbprint } from 'jose'
import { describe, expect, it } from 'vitest'
import { runsOf } from '../../../test/support/needs.js'
import { createWorld, ORIGIN, outcome } from '../../../test/support/world.js'
import { ALGORITHMS, hash, parseCanonical, parseFolded, publicMembers, webHash } from '../src/internal.js'
import { importForWeb, importVerifier } from '../src/keys/import-verifier.js'

const world = await createWorld()
const agent = await world.agent({ algorithm: 'EdDSA' })
const now = world.clock.now() / 1000
const keyid = await calculateJwkThumbprint(agent.key.publicJwk)
const REQUIRED = {
  '@method': 'POST',
  '@authority': 'api.example.com',
  '@path': '/data',
  '@query': '?',
  'x-agent-trust': agent.token,
}
const digest = (name, text) => `${name}=:${createHash(name.replace('-', '')).update(text).digest('base64')}:`
const folded = (input, bytes) => ({ 'agent-signature': `input=${input}, sig=${bytes}` })
const standard = (input, bytes) => ({
  'signature-input': `proxy=("@path");tag="cdn", a=${input}`,
  signature: `a=${bytes}, proxy=:AA==:`,
})
let serial = 0

/** A signer written from the wire format alone, so that it can be made to get one thing wrong. */
function signed({ covered, parameters, headers = {}, body, fold = folded }) {
  const present = (object) => Object.entries(object).filter(([, value]) => value !== undefined)
  const lines = present({ ...REQUIRED, ...headers, ...covered })
  const values = present({
    created: now,
    nonce: `nonce-${serial++}`.padEnd(16, '.'),
    keyid,
    tag: 'agent-trust',
    ...parameters,
  })
  const input = `(${lines.map(([name]) => `"${name}"`).join(' ')})${values.map(([key, value]) => `;${key}=${JSON.stringify(value)}`).join('')}`
  const base = [...lines, ['@signature-params', input]]
    .map(([name, value]) => `"${name}": ${value}`)
    .join('\n')
  const bytes = sign(
    null,
    Buffer.from(base),
    createPrivateKey({ key: agent.key.privateJwk, format: 'jwk' }),
  ).toString('base64')
  const all = { 'x-agent-trust': agent.token, ...headers, ...fold(input, `:${bytes}:`) }
  return new Request(`${ORIGIN}/data`, { method: 'POST', headers: all, body: body && Buffer.from(body) })
}

describe('Agent-Signature', () => {
  const withDigest = (field, body = 'a') => ({ headers: { 'content-digest': field }, body })

  it.each([
    ['allowed', 'as described', {}],
    ['allowed', '65 s old', { parameters: { created: now - 65 } }],
    ['allowed', '5 s ahead', { parameters: { created: now + 5 } }],
    [
      'allowed',
      'with alg, expires and an unknown parameter',
      { parameters: { alg: 'ed25519', expires: now, extra: 'a,b' } },
    ],
    ['allowed', 'with a nonce of 128 characters', { parameters: { nonce: 'n'.repeat(128) } }],
    ['allowed', "in the standard headers, beside a proxy's", { fold: standard }],
    [
      'allowed',
      'with spaces that parsing drops',
      { fold: (input, bytes) => folded(input.replaceAll(';', '; '), bytes) },
    ],
    ['allowed', 'with both digests', withDigest(`${digest('sha-512', 'a')}, ${digest('sha-256', 'a')}`)],
    ['signature_expired', '66 s old', { parameters: { created: now - 66 } }],
    ['signature_expired', '6 s ahead', { parameters: { created: now + 6 } }],
    ['signature_expired', 'past its expires', { parameters: { created: now - 10, expires: now - 6 } }],
    [
      'signature_expired',
      'old, whatever its expires',
      { parameters: { created: now - 66, expires: now + 60 } },
    ],
    ...Object.keys(REQUIRED).map((name) => [
      'signature_invalid',
      `without ${name}`,
      { covered: { [name]: undefined } },
    ]),
    ...['created', 'nonce', 'keyid', 'tag'].map((name) => [
      'signature_invalid',
      `without ${name}`,
      { parameters: { [name]: undefined } },
    ]),
    ['signature_invalid', 'with created as text', { parameters: { created: String(now) } }],
    ['signature_invalid', 'with a short nonce', { parameters: { nonce: 'n'.repeat(15) } }],
    ['signature_invalid', 'with a long nonce', { parameters: { nonce: 'n'.repeat(129) } }],
    ['signature_invalid', 'with the wrong alg', { parameters: { alg: 'ecdsa-p256-sha256' } }],
    ['signature_invalid', 'with another tag', { parameters: { tag: 'web-bot-auth' } }],
    ['signature_invalid', 'over an absent header', { covered: { 'x-absent': '' } }],
    ['signature_invalid', 'over an impossible header', { covered: { 'not a name': '' } }],
    ['signature_invalid', 'with a digest but no body', withDigest(digest('sha-256', 'a'), null)],
    ['signature_invalid', 'with only a weak digest', withDigest(digest('md5', 'a'))],
    [
      'signature_invalid',
      'with one digest of two wrong',
      withDigest(`${digest('sha-256', 'a')}, ${digest('sha-512', 'b')}`),
    ],
    ['signature_invalid', 'with a digest that is no digest', withDigest('sha-256=:!:')],
    [
      'signature_missing',
      'under another tag in the standard headers',
      { parameters: { tag: 'other' }, fold: standard },
    ],
    [
      'malformed_request',
      'in both places',
      { fold: (...args) => ({ ...standard(...args), ...folded(...args) }) },
    ],
    [
      'malformed_request',
      'under two labels',
      {
        fold: (input, bytes) => ({
          'signature-input': `a=${input}, b=${input}`,
          signature: `a=${bytes}, b=${bytes}`,
        }),
      },
    ],
    ['malformed_request', 'with no bytes', { fold: (input) => ({ 'agent-signature': `input=${input}` }) }],
  ])('%s: %s', async (expected, _, options) => {
    expect(outcome(await world.verifier().verify(signed(options)))).toBe(expected)
  })

  it.each([
    [-300, 'was made 300 s ago'],
    [90, 'is dated 90 s in the future'],
  ])('says how far off a clock is that differs by %i s', async (offset, words) => {
    const { detail } = await world.verifier().verify(signed({ parameters: { created: now + offset } }))
    expect(detail).toContain(words)
  })

  it('remembers a nonce for as long as its signature is fresh, whatever else is signed', async () => {
    const { clock, verifier } = await createWorld()
    const guard = verifier({ issuers: world.options.issuers })
    const parameters = { created: now + 5, nonce: 'the-same-nonce-twice' }
    expect(outcome(await guard.verify(signed({ parameters })))).toBe('allowed')
    clock.advance(70)
    expect(outcome(await guard.verify(signed({ parameters, headers: { 'x-more': '1' } })))).toBe('replayed')
  })

  it('takes the twin (r, n - s) of an ES256 signature for the same request', async () => {
    const verifier = world.verifier()
    const request = await (await world.agent()).request()
    const [input, signature] = request.headers.get('agent-signature').split('sig=')
    const bytes = Buffer.from(signature.slice(1, -1), 'base64')
    const order = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n
    bytes.write((order - BigInt(`0x${bytes.toString('hex', 32)}`)).toString(16).padStart(64, '0'), 32, 'hex')
    const twin = request.clone()
    twin.headers.set('agent-signature', `${input}sig=:${bytes.toString('base64')}:`)
    expect([outcome(await verifier.verify(request)), outcome(await verifier.verify(twin))]).toEqual([
      'allowed',
      'replayed',
    ])
  })

  it('leaves the body readable, and is not its own replay', async () => {
    const request = await agent.request('/data', { method: 'POST', body: 'text' })
    const verdicts = [await world.verifier().verify(request), await world.verifier().verify(request)]
    expect([...verdicts.map(outcome), await request.text()]).toEqual(['allowed', 'allowed', 'text'])
  })

  it('refuses a body that never ends, once it passes the limit', async () => {
    const { headers } = await agent.request('/data', { method: 'POST', body: 'text' })
    const body = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(1024)) })
    const verdict = await world
      .verifier()
      .verify(new Request(`${ORIGIN}/data`, { method: 'POST', headers, body, duplex: 'half' }))
    expect([verdict.code, verdict.toResponse().status]).toEqual(['too_large', 413])
  })
})

describe('fast paths', () => {
  it('the parser of the canonical spelling agrees with the general one', () => {
    const canonical = fc
      .record({
        names: fc.array(fc.stringMatching(/^[@a-z-]{1,12}$/), { minLength: 1, maxLength: 8 }),
        created: fc.integer({ min: 1, max: 2 ** 40 }),
        nonce: fc.stringMatching(/^[\w-]{1,30}$/),
        bytes: fc.uint8Array({ minLength: 64, maxLength: 64 }),
      })
      .map(({ names, created, nonce, bytes }) => {
        const input = `("${names.join('" "')}");created=${created};nonce="${nonce}";keyid="${keyid}";tag="agent-trust"`
        return `input=${input}, sig=:${Buffer.from(bytes).toString('base64')}:`
      })
    const comparable = (signature) => ({ ...signature, bytes: Buffer.from(signature.bytes).toString('hex') })
    fc.assert(
      fc.property(
        canonical,
        fc.nat(),
        fc.nat(2),
        fc.stringMatching(/^[ "\\;,=():0a-]{0,2}$/),
        (field, at, cut, insert) => {
          expect(comparable(parseCanonical(field))).toEqual(comparable(parseFolded(field)))
          const mutated = field.slice(0, at % field.length) + insert + field.slice((at % field.length) + cut)
          const fast = parseCanonical(mutated)
          if (fast) expect(comparable(fast)).toEqual(comparable(parseFolded(mutated)))
        },
      ),
      { numRuns: runsOf(1000) },
    )
  })

  it.each([
    ['ES256', 'ec', { namedCurve: 'P-256' }],
    ['EdDSA', 'ed25519', {}],
    ...['RS256', 'PS256', 'PS512'].map((algorithm) => [algorithm, 'rsa', { modulusLength: 2048 }]),
  ])('node:crypto judges %s signatures as WebCrypto does', async (algorithm, type, options) => {
    const { privateKey } = await promisify(generateKeyPair)(type, options)
    const jwk = privateKey.export({ format: 'jwk' })
    const { web } = ALGORITHMS[algorithm]
    const signer = await crypto.subtle.importKey('jwk', jwk, web, false, ['sign'])
    const publicJwk = publicMembers(jwk)
    const paths = [await importVerifier(publicJwk, algorithm), await importForWeb(publicJwk, algorithm)]
    await fc.assert(
      fc.asyncProperty(
        fc.uint8Array(),
        fc.nat(63),
        fc.constantFrom(0, 1, 128),
        fc.constantFrom(0, 0, -1, 1),
        async (data, at, flip, resize) => {
          const good = Buffer.from(await crypto.subtle.sign(web, signer, data))
          const signature = Buffer.concat([good], good.length + resize)
          signature[at % signature.length] ^= flip
          const verdicts = await Promise.all(
            paths.map((verify) => verify(data, signature).catch(() => false)),
          )
          expect(verdicts).toEqual(Array(2).fill(flip === 0 && resize === 0))
        },
      ),
      { numRuns: 40 },
    )
  })

  it('node:crypto hashes as WebCrypto does', async () => {
    const input = fc.oneof(fc.string({ unit: 'binary' }), fc.uint8Array())
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('sha256', 'sha512'),
        input,
        fc.constantFrom('base64', 'base64url', 'binary'),
        async (...args) => {
          expect(hash(...args)).toBe(await webHash(...args))
        },
      ),
    )
  })
})
