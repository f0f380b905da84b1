import { ECDH } from 'node:crypto'
import { base58 } from '@scure/base'
import { readJws } from '@trustlatch/core/internal'
import fc from 'fast-check'
import { generateKey } from 'trustlatch/agent'
import { describe, expect, it, vi } from 'vitest'
import { createClock, forge } from '../../../test/support/world.js'
import { DidResolver, findDidSigner, isResolvable } from '../src/common/did.js'
import { keyInDid } from '../src/common/did-key.js'
import { didWebUrl } from '../src/common/did-web.js'

const DID = 'did:web:acme.example'
const bytes = (text) => Buffer.from(text, 'base64url')
const multibase = (prefix, key) => `z${base58.encode(Uint8Array.from([...prefix, ...key]))}`
const didJwk = (jwk) => `did:jwk:${Buffer.from(JSON.stringify(jwk)).toString('base64url')}`
const members = ({ kty, crv, x, y }) => ({ kty, crv, x, y })
const ed = await generateKey('EdDSA')
const ec = await generateKey()

function resolving(answer) {
  const clock = createClock()
  const fetch = vi.fn(async (...args) => {
    const result = await answer(...args)
    return result instanceof Response ? result : Response.json(result)
  })
  const times = { timeout: 5000, cooldown: 10_000, keysMaxAge: 300_000, keysStale: 0 }
  const network = { fetch, now: clock.now, log() {}, ...times }
  return { clock, fetch, network, resolver: new DidResolver(network) }
}

const documentOf = ({ publicJwk }, id = '#a') => ({
  id: DID,
  verificationMethod: [{ id, publicKeyJwk: publicJwk }],
  assertionMethod: [id],
})

describe('did:key and did:jwk', () => {
  it('give their Ed25519 or P-256 key', () => {
    const point = Buffer.concat([Buffer.of(4), bytes(ec.publicJwk.x), bytes(ec.publicJwk.y)])
    const compressed = ECDH.convertKey(point, 'prime256v1', undefined, undefined, 'compressed')
    expect(keyInDid(`did:key:${multibase([0x80, 0x24], compressed)}`).jwk).toEqual(members(ec.publicJwk))
    expect(keyInDid(`did:key:${multibase([0xed, 1], bytes(ed.publicJwk.x))}`).jwk).toEqual(
      members(ed.publicJwk),
    )
    expect(keyInDid(didJwk({ ...ec.publicJwk, kid: 'mine' }))).toMatchObject({
      jwk: members(ec.publicJwk),
      kid: undefined,
    })
  })

  it.each([
    ['an X25519 key', `did:key:${multibase([0xec, 1], bytes(ed.publicJwk.x))}`],
    ['a secp256k1 key', `did:key:${multibase([0xe7, 1, 2], bytes(ec.publicJwk.x))}`],
    ['a key that is too long', `did:key:${multibase([0xed, 1, 2], bytes(ec.publicJwk.x))}`],
    ['a point off the curve', `did:key:${multibase([0x80, 0x24, 2], Buffer.alloc(32, 0xff))}`],
    ['an endless text', `did:key:z${'2'.repeat(100_000)}`],
    ['a private key', didJwk(ec.privateJwk)],
    ['a key for encryption', didJwk({ ...ec.publicJwk, use: 'enc' })],
    ['a secret', didJwk({ kty: 'oct', k: 'AAAA' })],
    ['another method', 'did:example:123'],
  ])('do not resolve to %s', (_, did) => {
    expect(isResolvable(did)).toBe(false)
  })

  it('never throw', () => {
    const did = fc.tuple(fc.constantFrom('did:key:z', 'did:jwk:'), fc.string())
    fc.assert(fc.property(did, (parts) => keyInDid(parts.join('')) === undefined))
  })
})

describe('did:web', () => {
  it.each([
    ['did:web:acme.example', 'https://acme.example/.well-known/did.json'],
    ['did:web:acme.example:agents:bot', 'https://acme.example/agents/bot/did.json'],
    ['did:web:acme.example%3A8443:a%40b', 'https://acme.example:8443/a%40b/did.json'],
  ])('finds %s at %s', (did, url) => {
    expect(didWebUrl(did)).toBe(url)
  })

  it.each([
    ...['127.0.0.1', '192.0.2.1', '2130706433', '0x7f.0x1', '127.1', '%5B%3A%3A1%5D', '[::1]'],
    ...[
      'localhost',
      'localhost%3A8080',
      'a.LOCALHOST',
      'a.localhost.',
      'intranet',
      'owner.local',
      'db.internal',
    ],
    ...['', 'a.example:', 'a.example:..', 'a.example:%2e%2e', 'a.example:a%2Fb', 'a.example:%252F'],
    ...['a.example%2Fb', 'a.example/b', 'u@a.example', 'a.example#k', 'a.example:b?c', 'a.example%3A99999'],
  ])('does not fetch did:web:%s', (rest) => {
    expect(resolving(() => ({})).resolver.keys(`did:web:${rest}`, 'assertionMethod')).toBeUndefined()
  })

  it('stays on the named host, at a did.json', () => {
    const part = fc.constantFrom(':', 'a', '.', '..', '%2e', '%2F', '%3A', '/', '@', '#', '?', '\\', '%41')
    fc.assert(
      fc.property(fc.array(part, { maxLength: 6 }), (parts) => {
        const url = didWebUrl(`did:web:a.example:x:${parts.join('')}`)
        return url === undefined || /^https:\/\/a\.example\/x\/[^?#]+\/did\.json$/.test(url)
      }),
    )
  })

  it('gives each key only for the purposes that list it, in any of the three encodings', async () => {
    const raw = bytes(ed.publicJwk.x)
    const { resolver, fetch } = resolving(() => ({
      id: DID,
      verificationMethod: [
        { id: '#jwk', publicKeyJwk: ec.publicJwk },
        { id: `${DID}#multi`, publicKeyMultibase: multibase([0xed, 1], raw) },
        { id: '#unlisted', publicKeyJwk: ec.publicJwk },
        { id: '#private', publicKeyJwk: ec.privateJwk },
        { id: 'did:web:other.example#k', publicKeyJwk: ec.publicJwk },
      ],
      assertionMethod: [`${DID}#jwk`, '#multi', '#private', '#missing', 'did:web:other.example#k', null],
      authentication: [
        { id: '#old', type: 'Ed25519VerificationKey2018', publicKeyBase58: base58.encode(raw) },
      ],
    }))
    const kids = async (purpose) => (await resolver.keys(DID, purpose).get()).map(({ kid }) => kid)
    expect(await kids('assertionMethod')).toEqual([`${DID}#jwk`, `${DID}#multi`])
    expect(await kids('authentication')).toEqual([`${DID}#old`])
    expect(fetch).toHaveBeenCalledOnce()
    expect(fetch.mock.calls[0][1].redirect).toBe('manual')
  })

  it.each([
    ['a redirect', () => Response.redirect('https://other.example/did.json')],
    ["another DID's document", () => ({ ...documentOf(ed), id: 'did:web:other.example' })],
    ['a document over 64 KiB', () => ({ ...documentOf(ed), padding: 'x'.repeat(65_536) })],
    ['too many methods', () => ({ id: DID, assertionMethod: Array(33).fill('#a') })],
    ['a page', () => new Response('<html>')],
    ['silence', () => new Promise(() => {})],
  ])('is unavailable after %s', async (_, answer) => {
    const { resolver, network } = resolving(answer)
    network.timeout = 50
    await expect(resolver.keys(DID, 'assertionMethod').get()).rejects.toMatchObject({
      code: 'keys_unavailable',
    })
  })

  it('follows a rotation, and keeps an unchanged key the same object', async () => {
    let document = documentOf(ed)
    const { resolver, clock } = resolving(() => document)
    const keys = resolver.keys(DID, 'assertionMethod')
    const [first] = await keys.get()
    clock.advance(301)
    expect((await keys.get())[0]).toBe(first)
    document = documentOf(ec, '#b')
    const jws = readJws(await forge(ec.privateJwk, { kid: '#b' }, {}))
    expect((await findDidSigner(DID, keys, jws)).kid).toBe(`${DID}#b`)
    expect(await keys.get()).not.toContain(first)
  })

  it.each([
    [undefined, true],
    ['#a', true],
    [`${DID}#a`, true],
    ['#b', false],
    [`${DID}.evil.example#a`, false],
    [7, false],
  ])('judges the kid %s', async (kid, good) => {
    const keys = resolving(() => documentOf(ed)).resolver.keys(DID, 'assertionMethod')
    const signer = findDidSigner(DID, keys, readJws(await forge(ed.privateJwk, { kid }, {})))
    expect(await signer.then((key) => key.kid).catch(({ code }) => code)).toBe(
      good ? `${DID}#a` : 'credential_invalid',
    )
  })
})
