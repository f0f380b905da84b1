import { deflateSync, gzipSync } from 'node:zlib'
import { generateKey } from 'trustlatch/agent'
import { expect, it } from 'vitest'
import { startKeyServer } from '../../../test/support/key-server.js'
import { bearing, forge, outcome } from '../../../test/support/world.js'
import { createVerifier } from '../src/index.js'

async function setUp() {
  const server = await startKeyServer()
  const verifier = createVerifier(server.options)
  const token = await server.token({ statusIndex: 1 })
  const now = server.clock.now() / 1000
  /** Serves a list that differs from a good one as given. */
  async function serve({
    claims,
    header,
    bytes = deflateSync(Buffer.alloc(1)),
    bits = 1,
    key = server.privateJwk,
  }) {
    const good = {
      sub: `${server.url}/.well-known/agent-trust-status`,
      iat: now,
      status_list: { bits, lst: bytes.toString('base64url') },
    }
    const list = await forge(key, { typ: 'statuslist+jwt', ...header }, { ...good, ...claims })
    server.fault = (document, res) => document === 'status' && res.end(`${list}\n`)
  }
  return {
    server,
    clock: server.clock,
    now,
    serve,
    call: async (jwt = token) => outcome(await verifier.verify(bearing(jwt))),
  }
}

it.each([
  ['allowed', 'a good list', {}],
  ['revoked', 'a suspension', { bits: 2, bytes: deflateSync(Buffer.from([0b1000])) }],
  ['status_unavailable', 'another type', { header: { typ: 'JWT' } }],
  ['status_unavailable', 'another list', { claims: { sub: 'https://other.example.com/list' } }],
  ['status_unavailable', 'another issuer', { claims: { iss: 'https://other.example.com' } }],
  ['status_unavailable', 'another key', { key: (await generateKey()).privateJwk }],
  ['status_unavailable', 'an expired list', { claims: { exp: 1 } }],
  ['status_unavailable', 'an odd width', { bits: 3 }],
  ['status_unavailable', 'gzip', { bytes: gzipSync(Buffer.alloc(1)) }],
  ['status_unavailable', 'a list cut short', { bytes: deflateSync(Buffer.alloc(1)).subarray(0, -3) }],
  ['status_unavailable', 'a list without the entry', { bits: 8 }],
  [
    'status_unavailable',
    'a list that inflates past 4 MiB',
    { bytes: deflateSync(Buffer.alloc(4 * 1024 * 1024 + 1)) },
  ],
])('%s for %s', async (expected, _, list) => {
  const { serve, call } = await setUp()
  await serve(list)
  expect(await call()).toBe(expected)
})

it('fetches no list for a forged token', async () => {
  const { server, call } = await setUp()
  const forged = await server.token({ statusIndex: 1 }, await server.rotate({ publish: false }))
  expect([await call(forged), server.fetches.status]).toEqual(['credential_invalid', 0])
})

it('uses a stale list for a bounded time, and recovers', async () => {
  const { server, clock, call } = await setUp()
  await call()
  server.fault = 'die'
  clock.advance(359)
  expect(await call()).toBe('allowed')
  clock.advance(1)
  expect(await call()).toBe('status_unavailable')
  server.fault = undefined
  clock.advance(10)
  expect(await call()).toBe('allowed')
})

it("honours a list's lower ttl, and lets no older list undo a revocation", async () => {
  const { clock, now, serve, call } = await setUp()
  await serve({ claims: { ttl: 5 } })
  await call()
  clock.advance(5)
  await serve({ claims: { ttl: 5, iat: now + 5 }, bytes: deflateSync(Buffer.from([0b10])) })
  expect(await call()).toBe('revoked')
  clock.advance(5)
  await serve({})
  expect(await call()).toBe('revoked')
})

it('follows a rotation, and trusts no list whose key was withdrawn', async () => {
  const { server, call } = await setUp()
  await call()
  await server.rotate()
  server.keys.shift()
  server.revoked = [2]
  expect(await call(await server.token({ statusIndex: 2 }))).toBe('revoked')
})
