import type { Format, TrustLevel } from '@trustlatch/core'
import { defineFormat, refuse } from '@trustlatch/core/extend'
import {
  assertOption,
  assertTrustLevel,
  credentialHeader,
  invalidCredential,
  judgeSigned,
  withClaimed,
} from '@trustlatch/core/internal'
import { type FormatOptions, readFormatOptions } from '../common/format-options.js'
import { type RegistryKeys, readRegistryKeys, registryTokens } from '../common/registry-tokens.js'
import { ATTESTATION_HEADER, ISSUER, NAME, readAttestation } from './attestation.js'
import { PROOF_HEADER, readProof } from './proof.js'

/** The options of {@link molTrust}. */
export interface MolTrustOptions extends FormatOptions, RegistryKeys {
  /**
   * The level that every attested agent gets. The default is `'L1'`. To tell such agents apart, use a rule's
   * `minScore`.
   */
  trustLevel?: TrustLevel
  /** A credential type that the attestation must list, such as `'AgentTrustCredential'`. */
  requireCredential?: string
}

/**
 * Admits MolTrust's offline attestations. It checks the registry's signature, the time, and the proof of the
 * attested key, which covers method and path but not host, query or body. A withheld score is no score.
 *
 * ```ts
 * app.use(verifyAgentTrust({ origin, formats: [molTrust({ keys: registryKeys })], minScore: 60 }))
 * ```
 */
export function molTrust(options: MolTrustOptions): Format {
  const common = readFormatOptions(
    options,
    ['keys', 'keysUrl', 'trustLevel', 'requireCredential'],
    'molTrust',
  )
  const { trustLevel = 'L1', requireCredential } = options
  assertTrustLevel(trustLevel, 'trustLevel')
  assertOption(
    requireCredential === undefined || (typeof requireCredential === 'string' && requireCredential),
    "requireCredential must be the name of a type, such as 'AgentTrustCredential'",
  )
  const openKeys = readRegistryKeys(options, 'molTrust')

  return defineFormat({
    name: NAME,
    ...common,
    issuers: [ISSUER],
    open(context) {
      const { now, tolerance } = context
      const verify = registryTokens(context, openKeys(context), (jws) => readAttestation(jws, trustLevel))
      return {
        detect: ({ headers }) => (headers.get(ATTESTATION_HEADER) ?? headers.get(PROOF_HEADER)) !== null,
        async read(request) {
          const token = credentialHeader(request, ATTESTATION_HEADER)
          if (token === undefined)
            throw invalidCredential('X-MolTrust-Proof needs an X-MolTrust-Attestation.')
          const recheck = async () => {
            const verified = await verify(token)
            if (now() <= verified.validUntil + tolerance) return verified
            const detail = 'The attestation has expired. Get a new one from MolTrust.'
            throw withClaimed(refuse('credential_expired', detail), verified.credential)
          }
          const attestation = await recheck()
          return judgeSigned(attestation.credential, async () => {
            if (now() < attestation.computedAt - tolerance) {
              throw invalidCredential('The attestation is not valid yet. Check the clocks.')
            }
            const proof = await readProof(request, attestation, now())
            if (requireCredential && !attestation.credentialTypes.includes(requireCredential)) {
              throw refuse('check_failed', `This API needs an attestation that lists ${requireCredential}.`)
            }
            return { credential: attestation.credential, proof, recheck }
          })
        },
      }
    },
  })
}
