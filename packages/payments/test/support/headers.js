// Payments signed by the real clients' schemes, as objects that a test can alter before it encodes them.
import { ExactEvmScheme, UptoEvmScheme } from '@x402/evm'
import { ExactEvmSchemeV1 } from '@x402/evm/v1'
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts'

export const NETWORK = 'eip155:84532'
export const USDC = '0x036CbD53842c5426634e7929541eC2318f3dCF7e'
export const MEGA_USD = { network: 'eip155:4326', asset: '0xFAfDdbb3FC7688494971a79cc65DCa3EF82079E7' }
export const PATH_USD = '0x20C0000000000000000000000000000000000000'

export const newWallet = () => privateKeyToAccount(generatePrivateKey())
export const accountOf = (wallet, network = NETWORK) => `${network}:${wallet.address}`
export const SELLER = newWallet().address

export const encode = (value, alphabet = 'base64') => Buffer.from(JSON.stringify(value)).toString(alphabet)

/** An x402 v2 payment of one cent, by EIP-3009 unless `kind` is `'permit2'` or `'upto'`. */
export async function x402(wallet, { kind = 'eip3009', ...offer } = {}) {
  const accepted = {
    scheme: kind === 'upto' ? 'upto' : 'exact',
    network: NETWORK,
    amount: '10000',
    asset: USDC,
    payTo: SELLER,
    maxTimeoutSeconds: 300,
    extra: {
      name: 'USDC',
      version: '2',
      ...(kind !== 'eip3009' && { assetTransferMethod: 'permit2' }),
      ...(kind === 'upto' && { facilitatorAddress: newWallet().address }),
    },
    ...offer,
  }
  const scheme = kind === 'upto' ? new UptoEvmScheme(wallet) : new ExactEvmScheme(wallet)
  const { payload } = await scheme.createPaymentPayload(2, accepted)
  return { x402Version: 2, accepted, payload }
}

export function x402v1(wallet, { amount = '10000' } = {}) {
  return new ExactEvmSchemeV1(wallet).createPaymentPayload(1, {
    scheme: 'exact',
    network: 'base-sepolia',
    maxAmountRequired: amount,
    asset: USDC,
    payTo: SELLER,
    maxTimeoutSeconds: 300,
    extra: { name: 'USDC', version: '2' },
  })
}

export const challengeOf = (method, request) => ({
  id: 'offer-1',
  realm: 'api.example.com',
  method,
  intent: 'charge',
  request,
})

export async function mppEvm(wallet, { amount = '10000' } = {}) {
  const { payload } = await x402(wallet, { amount })
  return {
    challenge: challengeOf('evm', {
      amount,
      currency: USDC,
      recipient: SELLER,
      methodDetails: { chainId: 84532 },
    }),
    payload: { type: 'authorization', ...payload.authorization, signature: payload.signature },
    source: `did:pkh:${accountOf(wallet)}`,
  }
}

export const mppStripe = (request) => ({
  challenge: challengeOf('stripe', { amount: '250', currency: 'usd', ...request }),
  payload: { spt: 'spt_test' },
})

/** The header in which a client would send `payment`. */
export function headersOf(payment) {
  if (!('challenge' in payment))
    return { [payment.accepted ? 'payment-signature' : 'x-payment']: encode(payment) }
  const challenge = { ...payment.challenge, request: encode(payment.challenge?.request ?? null, 'base64url') }
  return { authorization: `Payment ${encode({ ...payment, challenge }, 'base64url')}` }
}

/** A copy of `payment` with the members at these dotted paths replaced. */
export function altered(payment, changes) {
  const copy = structuredClone(payment)
  for (const [path, value] of Object.entries(changes)) {
    const names = path.split('.')
    const last = names.pop()
    names.reduce((parent, name) => parent[name], copy)[last] = value
  }
  return copy
}

export const receipt = (fields) => ({ 'payment-response': encode({ success: true, ...fields }) })
