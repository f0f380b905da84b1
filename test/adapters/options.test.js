import { Hono } from 'hono'
import { verifyAgentTrust } from 'trustlatch/hono'
import { describe, expect, it, vi } from 'vitest'
import { bearing, createWorld, ORIGIN, outcome } from '../support/world.js'

const inheriting = (inherited, own) => Object.assign(Object.create(inherited), own)

describe('an option that is inherited, as from a class', () => {
  it("holds in a guard's rule", async () => {
    const world = await createWorld()
    const app = new Hono().use(verifyAgentTrust(inheriting({ minTrust: 'L4' }, world.options)))
    const response = await app.get('/data', (c) => c.text('')).request(bearing(await world.token()))
    expect(response.status).toBe(403)
  })

  it('holds in an issuer', async () => {
    const world = await createWorld()
    const verifier = world.verifier({ issuers: [inheriting({ maxTrust: 'L0' }, world.options.issuers[0])] })
    expect(outcome(await verifier.verify(bearing(await world.token())))).toBe('trust_too_low')
  })
})

it('takes an undefined option beside a verifier as absent', async () => {
  const verifier = (await createWorld()).verifier()
  expect(() => verifyAgentTrust({ verifier, logger: undefined })).not.toThrow()
})

it.each([
  ['resolves', async () => ({ error: 'no' })],
  ['rejects', () => Promise.reject(new Error('no'))],
])(
  'sends the problem itself, and logs why, if refusalBody gives a promise that %s',
  async (_, refusalBody) => {
    const logger = { info() {}, warn() {}, error: vi.fn() }
    const verdict = await (await createWorld()).verifier({ refusalBody, logger }).verify(new Request(ORIGIN))
    expect((await verdict.toResponse().json()).code).toBe('credential_missing')
    expect(logger.error).toHaveBeenCalledOnce()
  },
)
