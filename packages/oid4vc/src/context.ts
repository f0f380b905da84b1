import type { IssuerOptions, VerifierOptions } from '@trustlatch/core'
import type { FormatContext } from '@trustlatch/core/extend'
import { createFormatContext } from '@trustlatch/core/internal'
import { DidResolver, openVcIssuers, type VcIssuer } from '@trustlatch/formats/internal'

export const COMMON_OPTIONS = ['fetch', 'now', 'logger', 'cache', 'clockTolerance'] as const
export const ISSUER_OPTIONS = ['issuer', 'keys', 'keysUrl', 'discovery', 'algorithms', 'audience'] as const

/** These mean what they do in `createVerifier`. */
export type CommonOptions = Pick<VerifierOptions, (typeof COMMON_OPTIONS)[number]>

/** An issuer, by URL or DID. Its keys come by default from `/.well-known/jwt-vc-issuer`, or from the DID. */
export type TrustedIssuer = Pick<IssuerOptions, (typeof ISSUER_OPTIONS)[number]>

export interface Context extends FormatContext {
  findIssuer(name: unknown): VcIssuer
  dids: DidResolver
}

export function openContext(
  issuers: readonly TrustedIssuer[],
  options: CommonOptions & Pick<VerifierOptions, 'store'>,
): Context {
  const context = createFormatContext(options)
  return { ...context, findIssuer: openVcIssuers(issuers, context), dids: new DidResolver(context) }
}
