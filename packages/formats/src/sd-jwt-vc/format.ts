import type { Format, IssuerOptions } from '@trustlatch/core'
import { defineFormat } from '@trustlatch/core/extend'
import { assertOption, isStringList, toList } from '@trustlatch/core/internal'
import { type FormatOptions, readFormatOptions } from '../common/format-options.js'
import { SdJwtVcReader } from './reader.js'

/** The options of {@link sdJwtVc}. */
export interface SdJwtVcOptions extends FormatOptions {
  /** As in the verifier's own `issuers`. Keys come by default from `/.well-known/jwt-vc-issuer`, or from a DID. */
  issuers: readonly IssuerOptions[]
  /** The types of credential that name an agent. */
  vct: string | readonly string[]
}

/**
 * Accepts an SD-JWT VC (RFC 9901) in `X-Agent-Trust`, whose claims are those of a native token.
 *
 * It checks type, issuer, signature, disclosures, time, audience and IETF and W3C status lists, and demands an
 * `Agent-Signature` or a key binding JWT by the `cnf` key. It does not read `x5c` or type metadata.
 *
 * ```ts
 * const format = sdJwtVc({ issuers: [{ issuer: 'https://trust.example.com' }], vct: 'https://example.com/agent' })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function sdJwtVc(options: SdJwtVcOptions): Format {
  const common = readFormatOptions(options, ['issuers', 'vct'], 'sdJwtVc')
  const { issuers } = options
  const types = toList(options.vct)
  assertOption(
    Array.isArray(issuers) && issuers.length > 0,
    "sdJwtVc needs issuers, such as [{ issuer: 'https://trust.example.com' }]",
  )
  assertOption(
    isStringList(types) && types.length > 0 && !types.includes(''),
    'sdJwtVc needs vct: the type of credential that it accepts, or a list of them',
  )
  return defineFormat({
    name: 'sd-jwt-vc',
    ...common,
    issuers: issuers.map((entry) => entry?.issuer),
    open: (context) => new SdJwtVcReader({ issuers, types: [...types], ...common }, context),
  })
}
