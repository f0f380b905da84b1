import { x402Facilitator } from '@x402/core/facilitator'
import { getDefaultAsset } from '@x402/evm'
import { ExactEvmScheme } from '@x402/evm/exact/facilitator'

const network = 'eip155:84532'

/** x402's own facilitator over a pretend chain: it checks signatures, and lists `transfers` instead of making them. */
export function createFacilitator() {
  const transfers = []
  const chain = {
    getAddresses: () => [],
    getCode: async ({ address }) => (address === getDefaultAsset(network).asset ? '0x60' : '0x'),
    readContract: async () => undefined,
    async writeContract({ args: [from, to, value] }) {
      return `0x${String(transfers.push({ from, to, value })).padStart(64, '0')}`
    },
    waitForTransactionReceipt: async () => ({ status: 'success' }),
  }
  return Object.assign(new x402Facilitator().register(network, new ExactEvmScheme(chain)), { transfers })
}
