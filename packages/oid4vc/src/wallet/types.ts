import type { Jwk } from '@trustlatch/core'
import type { CommonOptions, TrustedIssuer } from '../context.js'
import type { CredentialFormat } from '../credential.js'

/** An issuer whose offers the wallet may redeem. */
export interface WalletIssuer extends TrustedIssuer {
  /** The `credential_issuer` of its offers, where that is not `issuer`, as with an issuer that is a DID. */
  credentialIssuer?: string
}

/** The options of `createWallet`. */
export interface WalletOptions extends CommonOptions {
  /** The key that credentials are bound to. */
  privateJwk: Jwk
  /** The issuers whose offers the wallet may fetch and redeem. */
  issuers?: readonly WalletIssuer[]
  /** The origins that may be shown a credential. */
  verifiers?: readonly string[]
}

/** One credential in an offer. */
export interface OfferedCredential {
  /** The issuer's name for it. An offer in the older shape may have none. */
  id?: string
  /**
   * The credential's format, as the issuer spells it. It is absent if the offer does not state it and the issuer's
   * metadata was not read.
   */
  format?: string
  /** The `vct`, or the W3C `type` list. */
  types: string[]
  /** For display. */
  name?: string
}

/**
 * A description of an offer. It leaves out the code that redeems the offer, so you can log it. The issuer chose its
 * text.
 */
export interface CredentialOffer {
  issuer: string
  /** `'draft'` is the older shape, with `credentials` and `user_pin_required`. */
  version: '1.0' | 'draft'
  credentials: OfferedCredential[]
  /** The grants that the offer has. The wallet can redeem only `'pre-authorized_code'`. */
  grants: ('pre-authorized_code' | 'authorization_code')[]
  /** Present if redeeming needs a `txCode`. */
  txCode?: { length?: number; inputMode?: string; description?: string }
}

/** A credential that was issued to the wallet and has verified. It is plain JSON: keeping it is the caller's job. */
export interface HeldCredential {
  /** The credential itself, with every disclosure. */
  credential: string
  format: CredentialFormat
  issuer: string
  types: readonly string[]
  claims: Record<string, unknown>
  /** Unix seconds. */
  expiresAt?: number
}

/** What answering a request shows, and to whom. */
export interface Disclosure {
  /** The URL that gets the reply. */
  verifier: string
  /** For each credential, every claim that the verifier sees: those in the clear too. */
  credentials: { queryId: string; format: CredentialFormat; claims: Record<string, unknown> }[]
}

/** Redeems offers of credentials, and answers requests for them. */
export interface Wallet {
  /** Describes an offer of a trusted issuer, with the formats and names in its metadata. */
  readOffer(offer: string): Promise<CredentialOffer>
  /** Redeems an offer's pre-authorized code, and verifies what came. It takes the link, or what was read from it. */
  redeem(offer: string | CredentialOffer, options?: { txCode?: string }): Promise<HeldCredential[]>
  /** Says what `present` would show, and sends nothing of it. */
  preview(request: string, credentials: readonly (HeldCredential | string)[]): Promise<Disclosure>
  /** Answers a presentation request with the first credentials that fit, disclosing only what it asks for. */
  present(
    request: string,
    credentials: readonly (HeldCredential | string)[],
  ): Promise<Disclosure & { redirectUri?: string }>
}
