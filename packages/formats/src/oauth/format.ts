import type { Format } from '@trustlatch/core'
import { defineFormat, type FormatContext } from '@trustlatch/core/extend'
import { assertOption } from '@trustlatch/core/internal'
import { type OAuthOptions, readOptions } from './options.js'
import { OAuthReader } from './reader.js'

/** For each verifier, how the opaque tokens of its issuers begin. `''` is an issuer that has no prefix. */
const prefixesByVerifier = new WeakMap<FormatContext, readonly string[]>()

/** An opaque token names no issuer, and asking the wrong one about it would hand it to a stranger. */
function reservePrefix(context: FormatContext, prefix: string): void {
  const taken = prefixesByVerifier.get(context) ?? []
  const overlaps = (other: string): boolean =>
    prefix && other ? prefix.startsWith(other) || other.startsWith(prefix) : prefix === other
  assertOption(
    !taken.some(overlaps),
    'two oauth formats would introspect the same tokens. Give each an introspection.prefix of its own',
  )
  prefixesByVerifier.set(context, [...taken, prefix])
}

/**
 * Admits the OAuth clients of one authorization server, such as MCP hosts. The agent is the client, and the person for
 * whom it acts is the token's subject.
 *
 * It checks a JWT's signature (RFC 9068), or asks the issuer about an opaque token (RFC 7662). It then checks the kind
 * of token, the time, the audience, and any binding to a DPoP key (RFC 9449) or a TLS client certificate (RFC 8705).
 * It cannot see that a JWT was revoked before its expiry. The guard also serves the API's metadata (RFC 9728), and
 * sends the challenges by which clients sign in and ask for more scopes.
 *
 * ```ts
 * const clients = [{ id: 'billing-app', trustLevel: 'L3' }] as const
 * const formats = [oauth({ issuer: 'https://login.example.com', clients, otherClients: 'L1' })]
 * app.use(verifyAgentTrust({ origin: 'https://api.example.com', formats }))
 * ```
 */
export function oauth(options: OAuthOptions): Format {
  const settings = readOptions(options)
  return defineFormat({
    name: 'oauth',
    maxTrust: options.maxTrust,
    issuers: [settings.issuer],
    hasExclusiveIssuers: true,
    sentAs: 'an OAuth access token in Authorization',
    open(context) {
      if (settings.introspection) reservePrefix(context, settings.introspection.prefix ?? '')
      return new OAuthReader(settings, context)
    },
  })
}
