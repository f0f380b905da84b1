import type { Format } from '@trustlatch/core'
import { defineFormat } from '@trustlatch/core/extend'
import { checkTypes, TOKEN_HEADER } from '@trustlatch/core/internal'
import { type Chain, ChainVerifier } from '../common/delegation-chain.js'
import { type IsRevoked, revocationCheck } from '../common/delegation-claims.js'
import { readFormatOptions } from '../common/format-options.js'
import { type RootOptions, readRoots } from '../common/roots.js'
import { readCredential } from './credential.js'
import { readDraftChain } from './draft-envelope.js'
import { formOf, NAME } from './forms.js'

/** The options of {@link aae}. */
export interface AaeOptions extends RootOptions {
  /**
   * Says whether an envelope has been revoked. It is called on every request, with the `id` of each envelope in the
   * chain. For an envelope inside a credential, it is called with the `jti`, or with the subject if there is no `jti`.
   * Without this function, an envelope that has a `revocation_check` is refused.
   */
  isRevoked?: IsRevoked
}

/**
 * Accepts MolTrust's Agent Authorization Envelopes in `X-Agent-Trust`: as a JWS or a chain of them, or inside a
 * credential whose proof is a JWT.
 *
 * It checks signatures, time, narrowing and constraints up to one of `roots`, and asks for an `Agent-Signature` by
 * the holder. A rule's scopes are the envelope's actions. No revocation address in an envelope is ever fetched.
 *
 * ```ts
 * const format = aae({ roots: [{ id: 'did:web:acme.example', trustLevel: 'L2' }] })
 * app.use(verifyAgentTrust({ origin, formats: [format] }))
 * ```
 */
export function aae(options: AaeOptions): Format {
  const common = readFormatOptions(options, ['roots', 'resolveKey', 'isRevoked'], 'aae')
  checkTypes(options, 'function', ['isRevoked'])
  const roots = readRoots(options, { algorithms: ['EdDSA'] })
  const { isRevoked } = options
  return defineFormat({
    name: NAME,
    ...common,
    issuers: [...roots.roots.keys()],
    open(context) {
      const checkRevocation = revocationCheck(isRevoked, context)
      const parse = (text: string): Promise<Chain> =>
        (formOf(text) === 'draft' ? readDraftChain : readCredential)(text, checkRevocation)
      const chains = new ChainVerifier({ roots, allowUnbound: common.allowUnbound, parse }, context)
      return {
        claims: (text) => chains.knows(text) || formOf(text) !== undefined,
        read: (request) => chains.read(request.headers.get(TOKEN_HEADER) as string, request, TOKEN_HEADER),
      }
    },
  })
}
