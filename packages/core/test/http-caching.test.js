import { createHash } from 'node:crypto'
import { createVerifier } from 'trustlatch'
import { describe, expect, it } from 'vitest'
import { listen } from '../../../test/support/http.js'
import { bearing, createWorld, outcome } from '../../../test/support/world.js'

/** An issuer on a real socket, which answers 304 as a static host does. `statuses` lists its answers. */
async function setUp(headers = {}) {
  const served = { statuses: [] }
  const url = await listen((request, response) => {
    const body = request.url.endsWith('keys') ? JSON.stringify(served.keys) : served.list
    const etag = `W/"${createHash('sha256').update(body).digest('hex')}"`
    const status = request.headers['if-none-match'] === etag ? 304 : 200
    served.statuses.push(status)
    response
      .writeHead(status, status === 200 ? { etag, ...headers } : {})
      .end(status === 200 ? body : undefined)
  })
  const { issuer, options, clock } = await createWorld({ issuer: url })
  Object.assign(served, { keys: issuer.jwks(), list: await issuer.statusList([]) })
  const verifier = createVerifier({ ...options, issuers: [{ issuer: url }] })

  async function callAfter(seconds, grant) {
    clock.advance(seconds)
    const token = await issuer.issue({ subject: 'bot', trustLevel: 'L1', audience: options.origin, ...grant })
    return outcome(await verifier.verify(bearing(token)))
  }
  return { served, issuer, callAfter }
}

describe('Cache-Control', () => {
  it.each([
    [{ 'cache-control': 'max-age=20' }, 20],
    [{ 'cache-control': 'public, s-maxage=1, Max-Age="3"' }, 3],
    [{ 'cache-control': 'max-age=3600', age: '3570' }, 30],
    [{ 'cache-control': 'max-age=86400' }, 300],
    [{ 'cache-control': 'max-age=soon' }, 300],
    [{ 'cache-control': 'no-store' }, 10],
    [{ 'cache-control': 'max-age=60, no-cache' }, 10],
    [{ 'cache-control': 'max-age=0' }, 10],
  ])('of %j keeps a withdrawn key for %i s', async (headers, seconds) => {
    const { served, callAfter } = await setUp(headers)
    expect(await callAfter(0)).toBe('allowed')
    served.keys = { keys: [] }
    expect([await callAfter(seconds - 1), served.statuses]).toEqual(['allowed', [200]])
    expect(await callAfter(1)).toBe('credential_invalid')
  })

  it("shortens a status list's life too, also after a 304 that does not repeat it", async () => {
    const { served, issuer, callAfter } = await setUp({ 'cache-control': 'max-age=5' })
    const grant = { statusIndex: 1 }
    expect([await callAfter(0, grant), await callAfter(5, grant)]).toEqual(['allowed', 'allowed'])
    expect(served.statuses).toEqual([200, 200, 304, 304])
    served.list = await issuer.statusList([1])
    expect(await callAfter(5, grant)).toBe('revoked')
  })
})

describe('ETag', () => {
  it('renews a key set with no body, past the end of the stale period', async () => {
    const { served, callAfter } = await setUp()
    for (const seconds of [0, 300, 10, 4000]) expect(await callAfter(seconds)).toBe('allowed')
    expect(served.statuses).toEqual([200, 304, 304])
  })

  it('is not kept from a document that could not be used', async () => {
    const { served, callAfter } = await setUp()
    served.keys = { error: 'none yet' }
    expect([await callAfter(0), await callAfter(10)]).toEqual(['keys_unavailable', 'keys_unavailable'])
    expect(served.statuses).toEqual([200, 200])
  })
})
