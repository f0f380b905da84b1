// What the cache of verified tokens spares. The tests count signature checks, and never measure time.
import { afterEach, describe, expect, it, vi } from 'vitest'
import { startKeyServer } from '../../../test/support/key-server.js'
import { bearing, createWorld, outcome } from '../../../test/support/world.js'
import { createVerifier } from '../src/index.js'
import { PublicKey } from '../src/keys/public-key.js'
import { BoundedCache } from '../src/lib/bounded-cache.js'

const MIB = 1024 * 1024

afterEach(() => vi.restoreAllMocks())

/** Sends each request, expects it to be allowed, and gives the number of signatures that were checked. */
async function checksFor(verifier, requests) {
  const verify = vi.spyOn(PublicKey.prototype, 'verify')
  const verdicts = await Promise.all(requests.map(async (request) => verifier.verify(await request)))
  const checks = verify.mock.calls.length
  verify.mockRestore()
  expect(new Set(verdicts.map(outcome))).toEqual(new Set(['allowed']))
  return checks
}

it("checks a token's signature on its first use alone", async () => {
  const world = await createWorld()
  const [verifier, token] = [world.verifier(), await world.token()]
  const checks = []
  for (let use = 0; use < 4; use++) checks.push(await checksFor(verifier, [bearing(token)]))
  expect(checks).toEqual([1, 0, 0, 0])
})

it("checks a chain's signatures on its first use alone, and the request's every time", async () => {
  const world = await createWorld()
  const verifier = world.verifier()
  const grandchild = await (await (await world.agent({ maxDepth: 2 })).child({ maxDepth: 1 })).child()
  const checks = []
  for (let use = 0; use < 4; use++) checks.push(await checksFor(verifier, [grandchild.request()]))
  expect(checks).toEqual([4, 1, 1, 1])
})

// A token is remembered by its digest after one use, and in decoded form after two.
describe.each([1, 2])('after %i uses of a token', (uses) => {
  async function use(verifier, makeRequest) {
    for (let count = 0; count < uses; count++) await checksFor(verifier, [makeRequest()])
  }

  it('refuses it once it has expired', async () => {
    const world = await createWorld()
    const [verifier, token] = [world.verifier(), await world.token()]
    await use(verifier, () => bearing(token))
    world.clock.advance(3605)
    expect(outcome(await verifier.verify(bearing(token)))).toBe('credential_expired')
  })

  it('refuses other claims under its signature', async () => {
    const world = await createWorld()
    const [verifier, token] = [world.verifier(), await world.token()]
    await use(verifier, () => bearing(token))
    const [header, , signature] = token.split('.')
    const [, claims] = (await world.token({ trust_level: 'L4' })).split('.')
    const forged = `${header}.${claims}.${signature}`
    expect(outcome(await verifier.verify(bearing(forged)))).toBe('credential_invalid')
  })

  it('refuses it once the issuer has withdrawn its key', async () => {
    const server = await startKeyServer()
    const [verifier, token] = [createVerifier(server.options), await server.token()]
    await use(verifier, () => bearing(token))
    server.keys.splice(0, server.keys.length, ...(await createWorld()).issuer.jwks().keys)
    server.clock.advance(301)
    await vi.waitFor(async () =>
      expect(outcome(await verifier.verify(bearing(token)))).toBe('credential_invalid'),
    )
  })
})

it('checks more signatures gradually as agents that call in turn outgrow maxCacheBytes', async () => {
  const world = await createWorld()
  const tokens = await Promise.all(
    Array.from({ length: 2700 }, (_, index) => world.token({ sub: `${index}` })),
  )
  async function shareChecked(agents, maxCacheBytes) {
    const verifier = world.verifier({ maxCacheBytes })
    let checks
    for (let round = 0; round < 3; round++) {
      checks = 0
      for (let first = 0; first < agents; first += 50) {
        const requests = tokens.slice(first, first + 50).map((token) => bearing(token))
        checks += await checksFor(verifier, requests)
      }
    }
    return checks / agents
  }
  // One MiB has room for about 1,800 tokens. Evicting the least recently used would check every token beyond that.
  expect(await shareChecked(1800, MIB)).toBe(0)
  const [aTenthOver, halfOver] = [await shareChecked(2000, MIB), await shareChecked(2700, MIB)]
  expect(aTenthOver).toBeGreaterThan(0)
  expect(aTenthOver).toBeLessThan(0.25)
  expect(halfOver).toBeGreaterThan(aTenthOver)
  expect(halfOver).toBeLessThan(0.7)
  expect(await shareChecked(2700, 2 * MIB)).toBe(0)
})

it('keeps a bounded cache within its size, with the latest value of each key that it still has', () => {
  const cache = new BoundedCache(100, (_key, value) => value.length)
  const latest = new Map()
  for (let step = 0; step < 2000; step++) {
    const [key, value] = [`${(step * 7) % 53}`, 'x'.repeat(1 + (step % 31))]
    cache.set(key, value)
    latest.set(key, value)
    expect(cache.get(key)).toBe(value)
    const held = [...latest].filter(([name]) => cache.get(name) !== undefined)
    expect(held.map(([name]) => [name, cache.get(name)])).toEqual(held)
    expect(held).toHaveLength(cache.size)
    expect(held.reduce((bytes, [, text]) => bytes + text.length, 0)).toBeLessThanOrEqual(100)
  }
  cache.set('large', 'x'.repeat(101))
  expect(cache.get('large')).toBe(undefined)
})
