import { describe, expect, it } from 'vitest'
import { bearing, createWorld, ISSUER, ORIGIN, outcome } from '../../../test/support/world.js'

async function setUp() {
  const world = await createWorld()
  const served = { up: true, keys: world.issuer.jwks(), revoked: [] }
  async function fetch(url) {
    if (!served.up) throw new Error('down')
    return url.endsWith('keys')
      ? Response.json(served.keys)
      : new Response(await world.issuer.statusList(served.revoked))
  }
  const verifier = world.verifier({ issuers: [{ issuer: ISSUER }], fetch })
  async function callAfter(seconds) {
    world.clock.advance(seconds)
    const token = await world.issuer.issue({
      subject: 'bot',
      trustLevel: 'L1',
      audience: ORIGIN,
      statusIndex: 7,
    })
    return outcome(await verifier.verify(bearing(token)))
  }
  return { served, callAfter }
}

describe('a clock that is set back by a day', () => {
  it.each([
    ['a withdrawn key', { keys: { keys: [] } }, 'credential_invalid'],
    ['a revoked token', { revoked: [7] }, 'revoked'],
  ])('gives %s no more time', async (_, change, code) => {
    const { served, callAfter } = await setUp()
    expect(await callAfter(0)).toBe('allowed')
    Object.assign(served, change)
    expect(await callAfter(-86_400)).toBe(code)
  })

  it('lengthens neither the stale period nor an outage', async () => {
    const { served, callAfter } = await setUp()
    await callAfter(0)
    served.up = false
    expect(await callAfter(-86_400)).toBe('allowed')
    expect(await callAfter(3600)).toBe('keys_unavailable')
    served.up = true
    await callAfter(-86_400)
    expect(await callAfter(10)).toBe('allowed')
  })
})
