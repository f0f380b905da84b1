// What a forged reply may cost. The tests count the expensive steps, and never measure time.
import { Disclosure } from '@sd-jwt/core'
import { afterEach, expect, it, vi } from 'vitest'
import { agentQuery, createWorld, dcql } from './support/world.js'

afterEach(() => vi.restoreAllMocks())

it("parses no disclosure before the issuer's signature is good", async () => {
  const world = await createWorld()
  const session = await world.verifier.request(dcql(agentQuery()))
  const forged = await world.agentCredential({ key: world.otherKey })
  const parsing = vi.spyOn(Disclosure, 'fromEncodeSync')
  await world.post({ state: world.challengeOf(session).state, vp_token: JSON.stringify({ agent: [forged] }) })
  const { error } = await world.verifier.result(session.id)
  expect([error.code, parsing.mock.calls.length]).toEqual(['credential_invalid', 0])
})

it('refuses a form with more than 64 fields before decoding it', async () => {
  const world = await createWorld()
  const response = await world.post(Object.fromEntries(Array.from({ length: 65 }, (_, index) => [index, ''])))
  expect([response.status, (await response.json()).error_description]).toEqual([
    400,
    expect.stringContaining('64 fields'),
  ])
})
