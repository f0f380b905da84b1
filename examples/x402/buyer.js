import { ExactEvmScheme } from '@x402/evm/exact/client'
import { wrapFetchWithPayment, x402Client } from '@x402/fetch'

/** A `fetch` that pays. The payment wrapper goes outside, so that the agent signs the paid request afresh. */
export function createBuyer(agent, wallet) {
  return wrapFetchWithPayment(
    agent.fetch,
    new x402Client().register('eip155:84532', new ExactEvmScheme(wallet)),
  )
}
