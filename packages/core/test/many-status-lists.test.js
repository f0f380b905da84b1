import { deflateSync } from 'node:zlib'
import { generateKey } from 'trustlatch/agent'
import { expect, it } from 'vitest'
import { bearing, createWorld, forge, ISSUER, outcome } from '../../../test/support/world.js'

const uriOf = (number) => `${ISSUER}/status/${number}`

async function setUp({ listBytes = 16_384, moreKeys = [] } = {}) {
  const world = await createWorld()
  const [served, fetched] = [new Map(), []]
  const packed = [0, 1].map((byte) => deflateSync(Buffer.alloc(listBytes, byte)).toString('base64url'))
  const verifier = world.verifier({
    issuers: [{ issuer: ISSUER, keys: { keys: [world.key.publicJwk, ...moreKeys] } }],
    async fetch(url) {
      fetched.push(url)
      return new Response(served.get(url), { status: served.has(url) ? 200 : 502 })
    },
  })
  async function publish(number, { revoked = false, age = 0, key = world.key } = {}) {
    const list = { bits: 1, lst: packed[Number(revoked)] }
    const claims = { sub: uriOf(number), iat: world.clock.now() / 1000 - age, status_list: list }
    served.set(uriOf(number), await forge(key.privateJwk, { typ: 'statuslist+jwt' }, claims))
  }
  async function call(number) {
    const token = await world.token({ status: { status_list: { idx: 0, uri: uriOf(number) } } })
    return outcome(await verifier.verify(bearing(token)))
  }
  return { clock: world.clock, served, fetched, publish, call }
}

it('fetches each of 200 small lists once, and bridges an outage for all of them', async () => {
  const { clock, served, fetched, publish, call } = await setUp()
  const numbers = [...Array(200).keys()]
  for (const number of numbers) await publish(number)
  for (const number of [...numbers, ...numbers]) expect(await call(number)).toBe('allowed')
  expect(fetched).toHaveLength(200)
  served.clear()
  clock.advance(61)
  for (const number of numbers) expect(await call(number)).toBe('allowed')
})

it('evicts large lists, and still lets no older copy undo a revocation', async () => {
  const { fetched, publish, call } = await setUp({ listBytes: 4 * 1024 * 1024 })
  await publish(0, { revoked: true })
  expect(await call(0)).toBe('revoked')
  for (let number = 1; number <= 36; number++) {
    await publish(number)
    await call(number)
  }
  await publish(0, { age: 3600 })
  expect(await call(0)).toBe('status_unavailable')
  expect(fetched.filter((url) => url === uriOf(0))).toHaveLength(2)
})

it("lets no older list by another of the issuer's keys undo a revocation", async () => {
  const key = await generateKey()
  const { clock, publish, call } = await setUp({ moreKeys: [key.publicJwk] })
  await publish(0, { revoked: true })
  expect(await call(0)).toBe('revoked')
  clock.advance(60)
  await publish(0, { age: 3600, key })
  expect(await call(0)).toBe('revoked')
})
