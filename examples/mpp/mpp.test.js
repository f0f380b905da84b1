import { createTestIssuer } from 'trustlatch/testing'
import { expect, it, vi } from 'vitest'
import { newWallet } from '../../packages/payments/test/support/headers.js'
import { stayOffline } from '../../packages/payments/test/support/offline.js'
import { listen } from '../../test/support/http.js'
import { createBuyer } from './buyer.js'
import { createSeller } from './seller.js'

stayOffline()

it("settles a payment from the agent's own wallet, and no other", async () => {
  const wallet = newWallet()
  const { options, agent } = await createTestIssuer()
  const settle = vi.fn(async () => ({ reference: '0x1' }))
  const trust = { ...options, origin: 'loopback' }
  const url = await listen(
    createSeller({ trust, recipient: newWallet().address, settle, secretKey: 'k'.repeat(32) }),
  )
  const bot = await agent({ subject: 'bot', trustLevel: 'L3', wallets: [`eip155:84532:${wallet.address}`] })
  const buyFrom = async (account) => (await createBuyer(bot, account)(`${url}/report`)).json()

  expect((await buyFrom(newWallet())).code).toBe('payment_refused')
  expect(settle).not.toHaveBeenCalled()
  expect(await buyFrom(wallet)).toEqual({ soldTo: 'bot' })
  expect(settle).toHaveBeenCalledOnce()
})
