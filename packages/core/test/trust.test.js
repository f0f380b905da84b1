import { getTrust } from 'trustlatch/extend'
import { expect, it } from 'vitest'
import { createWorld, outcome } from '../../../test/support/world.js'

it('shows the purchase that passed after a refused one, in a view that was taken before both', async () => {
  const world = await createWorld()
  const verifier = world.verifier()
  const request = await (await world.agent()).request()
  const buy = (value) =>
    verifier.verify(request, {
      amount: () => ({ value, currency: 'USD' }),
      limits: { currency: 'USD', maxAmount: '10' },
    })
  await verifier.verify(request)
  const trust = getTrust(request)
  expect(outcome(await buy('11'))).toBe('limit_exceeded')
  const { locals } = await buy('9')
  expect(locals.spendId).toEqual(expect.any(String))
  expect(trust.locals).toEqual(locals)
})
