import { createVerifier, type IssuerOptions, type VerifierOptions } from '@trustlatch/core'
import { defineFormat, type FormatContext, type FormatReader } from '@trustlatch/core/internal'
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

/** Lets the core check the options and fill in its defaults, by asking for what it hands to a format. */
export function openContext(
  issuers: readonly TrustedIssuer[],
  { fetch, now, logger, cache, clockTolerance, store }: CommonOptions & Pick<VerifierOptions, 'store'>,
): Context {
  let opened: Context | undefined
  const format = defineFormat({
    name: 'oid4vc',
    open(context) {
      opened = { ...context, findIssuer: openVcIssuers(issuers, context), dids: new DidResolver(context) }
      return {} as FormatReader
    },
  })
  createVerifier({
    origin: 'loopback',
    issuers: [],
    formats: [format],
    fetch,
    now,
    logger,
    cache,
    clockTolerance,
    store,
  })
  return opened as Context
}
