// Tempo and Solana payments made by the real clients, over a stubbed chain.
import { generateKeyPairSigner } from '@solana/kit'
import { ExactSvmScheme, SOLANA_DEVNET_CAIP2, TOKEN_PROGRAM_ADDRESS, USDC_DEVNET_ADDRESS } from '@x402/svm'
import { Credential } from 'mppx'
import { tempo } from 'mppx/client'
import { createClient, custom } from 'viem'
import { tempoModerato } from 'viem/tempo/chains'
import { listen } from '../../../../test/support/http.js'
import { challengeOf, PATH_USD, SELLER } from './headers.js'

export const TEMPO = 'eip155:42431'

const TEMPO_ANSWERS = {
  eth_chainId: '0xa5bf',
  eth_estimateGas: '0x10000',
  eth_getBlockByNumber: { baseFeePerGas: '0x1', number: '0x1', timestamp: '0x1', transactions: [] },
  eth_getTransactionCount: '0x0',
  eth_maxPriorityFeePerGas: '0x1',
}

async function answerAsTempo({ method }) {
  if (method in TEMPO_ANSWERS) return TEMPO_ANSWERS[method]
  throw Object.assign(new Error(`${method} is not available`), { code: -32601 })
}

/** A transaction, or for an amount of 0 a proof. */
export async function mppTempo(account, { amount = '10000', ...details } = {}) {
  const transport = custom({ request: answerAsTempo }, { retryCount: 0 })
  const method = tempo.charge({ account, getClient: () => createClient({ chain: tempoModerato, transport }) })
  const request = {
    amount,
    currency: PATH_USD,
    recipient: SELLER,
    methodDetails: { chainId: 42431, ...details },
  }
  return Credential.deserialize(await method.createCredential({ challenge: challengeOf('tempo', request) }))
}

function serveSolana() {
  const mint = Buffer.alloc(82)
  mint.set([6, 1], 44)
  const account = {
    data: [mint.toString('base64'), 'base64'],
    owner: TOKEN_PROGRAM_ADDRESS,
    lamports: 1,
    space: 82,
  }
  const block = { blockhash: USDC_DEVNET_ADDRESS, lastValidBlockHeight: 1 }
  return listen(async (request, response) => {
    const { id, method } = JSON.parse(Buffer.concat(await request.toArray()))
    const value = method === 'getAccountInfo' ? account : block
    response.end(JSON.stringify({ jsonrpc: '2.0', id, result: { context: { slot: 1 }, value } }))
  })
}

export async function x402Solana() {
  const [payer, seller, feePayer] = await Promise.all([1, 2, 3].map(() => generateKeyPairSigner()))
  const accepted = {
    scheme: 'exact',
    network: SOLANA_DEVNET_CAIP2,
    amount: '10000',
    asset: USDC_DEVNET_ADDRESS,
    payTo: seller.address,
    maxTimeoutSeconds: 60,
    extra: { feePayer: feePayer.address },
  }
  const { payload } = await new ExactSvmScheme(payer, { rpcUrl: await serveSolana() }).createPaymentPayload(
    2,
    accepted,
  )
  return { payer: payer.address, payment: { x402Version: 2, accepted, payload } }
}
