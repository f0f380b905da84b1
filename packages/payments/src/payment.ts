import type { Asset } from './assets.js'

/** What a request offers to pay. EVM addresses are in their checksummed spelling (EIP-55). */
export interface Payment {
  readonly protocol: 'x402' | 'mpp'
  /** CAIP-2, such as `eip155:8453`. `null` for Stripe. */
  readonly network: string | null
  /** The token's address, or Stripe's currency code. */
  readonly asset: string
  /** In the asset's atomic units. Under the `upto` scheme it is a ceiling. */
  readonly amount: string
  /** An address on `network`. Unless `proof` is `'valid'`, it is only what the caller claims. */
  readonly payer: string | null
  readonly payTo: string | null
  /** `'valid'`: the payer's signature checks offline. `'none'`: no payer is named. Neither says anything of funds. */
  readonly proof: 'valid' | 'unproven' | 'none'
}

declare module '@trustlatch/core' {
  interface Locals {
    /** Set by `payments()` and `requireScore()` when the request carries a payment. */
    payment?: Payment
  }
}

/** What a reader finds in one credential. */
export interface Transfer extends Omit<Payment, 'protocol'> {
  unit: Asset
  /** Who gets a share of the amount, beside `payTo`. */
  alsoTo?: readonly string[]
  /** Unix seconds, where the credential says. */
  expiresAt?: number | undefined
  /** Whether it may settle before the handler runs, as it does with mppx, Circle Gateway and x402's `upfront` flow. */
  settlesFirst?: boolean
}

export interface Reading extends Transfer, Pick<Payment, 'protocol'> {
  /** The request header that carried it. */
  header: string
}

/** The payer as a CAIP-10 account, if its signature was checked. */
export function provenAccount({ proof, network, payer }: Transfer): string | undefined {
  return proof === 'valid' ? `${network}:${payer}` : undefined
}
