import { evm, Mppx } from 'mppx/client'
import { createTestIssuer } from 'trustlatch/testing'
import { expect, it, vi } from 'vitest'
import { newWallet } from '../../packages/payments/test/support/headers.js'
import { stayOffline } from '../../packages/payments/test/support/offline.js'
import { createSeller } from './seller.js'

stayOffline()

it("charges each level its price, and does not take another level's", async () => {
  const url = 'https://api.test/quote'
  const { options, agent } = await createTestIssuer()
  const settle = vi.fn(async () => ({ reference: '0x1' }))
  const app = createSeller({
    trust: options,
    recipient: newWallet().address,
    settle,
    secretKey: 'k'.repeat(32),
  })
  const methods = [evm.charge({ account: newWallet(), currencies: [evm.assets.baseSepolia.USDC] })]
  const client = Mppx.create({ polyfill: false, methods })
  const call = async (bot, headers) =>
    app.request(url, { headers: await bot.sign({ method: 'GET', url, headers }) })
  const pay = async (bot, offer) => call(bot, { authorization: await client.createCredential(offer) })
  const [low, high] = await Promise.all(
    ['L1', 'L3'].map((trustLevel) => agent({ subject: trustLevel, trustLevel })),
  )

  expect((await pay(low, await call(high))).status).toBe(402)
  expect(settle).not.toHaveBeenCalled()
  expect(await (await pay(low, await call(low))).json()).toEqual({ paid: '0.1' })
  expect(await (await pay(high, await call(high))).json()).toEqual({ paid: '0.01' })
})
