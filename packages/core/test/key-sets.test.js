import { generateKey } from 'trustlatch/agent'
import { expect, it, vi } from 'vitest'
import { startKeyServer } from '../../../test/support/key-server.js'
import { bearing, createWorld, ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'
import { createVerifier } from '../src/index.js'

const world = await createWorld()
const judge = async (token, verifier) => outcome(await verifier.verify(bearing(await token)))
const json = (body) => (_, res) => res.end(typeof body === 'string' ? body : JSON.stringify(body))

it('serves the good keys of a set with unusable entries', async () => {
  const server = await startKeyServer()
  const { kid } = server.keys[0]
  const { publicJwk } = await generateKey()
  const offCurve = { ...publicJwk, y: publicJwk.x, kid }
  server.keys.unshift(null, 'key', { kty: 'oct', k: 'AA', kid }, { ...publicJwk, use: 'enc', kid }, offCurve)
  expect(await judge(server.token(), createVerifier(server.options))).toBe('allowed')
})

it.each([
  ['HTML', () => json('<html>')],
  ['no keys member', () => json({})],
  ['101 keys', (keys) => json({ keys: Array(101).fill(keys[0]) })],
  ['more than 256 KiB', (keys) => json({ keys, padding: 'x'.repeat(256 * 1024) })],
  ['an error', (keys) => (_, res) => res.writeHead(500).end(JSON.stringify({ keys }))],
  [
    'a redirect',
    () => (document, res) => document === 'keys' && res.writeHead(302, { location: '/moved' }).end(),
  ],
])('gives 503 for %s', async (_, answer) => {
  const server = await startKeyServer()
  server.fault = answer(server.keys)
  expect(await judge(server.token(), createVerifier(server.options))).toBe('keys_unavailable')
  expect(Object.keys(server.fetches)).toEqual(['keys', 'status'])
})

it.each([
  ['names another issuer', { issuer: 'https://other.example.com', jwks_uri: `${ISSUER}/keys` }],
  ['points to plain http', { issuer: ISSUER, jwks_uri: 'http://trust.example.com/keys' }],
])('follows no discovery document that %s', async (_, metadata) => {
  const fetch = vi.fn(async () => Response.json(metadata))
  const verifier = world.verifier({ issuers: [{ issuer: ISSUER, discovery: true }], fetch })
  expect([await judge(world.token(), verifier), fetch.mock.calls.length]).toEqual(['keys_unavailable', 1])
})

it('is not held up for ever by a fetch that never settles', async () => {
  const fetch = vi.fn().mockReturnValueOnce(new Promise(() => {}))
  const verifier = world.verifier({
    issuers: [{ issuer: ISSUER }],
    fetch,
    cache: { timeout: 0.05, cooldown: 0 },
  })
  expect(await judge(world.token(), verifier)).toBe('keys_unavailable')
  fetch.mockImplementation(async () => Response.json(world.issuer.jwks()))
  await vi.waitFor(async () => expect(await judge(world.token(), verifier)).toBe('allowed'), 10_000)
})

it('keeps serving known keys while a refresh stalls', async () => {
  const server = await startKeyServer()
  const verifier = createVerifier({ ...server.options, cache: { timeout: 300 } })
  await judge(server.token(), verifier)
  server.fault = 'stall'
  server.clock.advance(301)
  expect(await judge(server.token(), verifier)).toBe('allowed')
})

it('under a flood of made-up keys and issuers, fetches once and evicts no good entry', async () => {
  const server = await startKeyServer()
  const verifier = createVerifier({ ...server.options, maxCacheBytes: 1024 * 1024 })
  const token = await server.token()
  // A token is kept in decoded form from its second use.
  await verifier.verify(bearing(token))
  const { agent } = await verifier.verify(bearing(token))
  const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url')
  // Together these are larger than the cache of verified tokens.
  const claims = { sub: 'bot', aud: ORIGIN, exp: 2e9, padding: 'x'.repeat(11_000) }
  const statuses = new Set()
  for (let index = 0; index < 2000; index++) {
    const iss = index % 2 ? server.url : `https://${index}.example`
    const fake = `${encode({ alg: 'ES256', kid: `k${index}` })}.${encode({ ...claims, iss })}.AA`
    statuses.add((await verifier.verify(bearing(fake))).status)
  }
  expect([[...statuses], server.fetches.keys]).toEqual([[401], 2])
  expect((await verifier.verify(bearing(token))).agent).toBe(agent)
})
