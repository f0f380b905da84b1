import { evm, Mppx } from 'mppx/client'

/** A `fetch` that pays. The payment wrapper goes outside, so that the agent signs the paid request afresh. */
export function createBuyer(agent, account) {
  const methods = [evm.charge({ account, currencies: [evm.assets.baseSepolia.USDC] })]
  // With its polyfill, mppx would replace the global fetch, which agent.fetch itself calls.
  return Mppx.create({ fetch: agent.fetch, polyfill: false, methods }).fetch
}
