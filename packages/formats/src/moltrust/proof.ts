import { type GuardedRequest, type Proof, refuse } from '@trustlatch/core/extend'
import {
  credentialHeader,
  findAgentSignature,
  fromBase64url,
  invalidSignature,
  pathOf,
  sha256,
  utf8,
} from '@trustlatch/core/internal'
import { checkSignedAt, parseSeconds } from '../common/timestamps.js'
import { ATTESTATION_HEADER, type Attestation } from './attestation.js'

export const PROOF_HEADER = 'x-moltrust-proof'

/** MolTrust's own proof of the attested key. Without one, the core asks for an `Agent-Signature` by that key. */
export async function readProof(
  request: GuardedRequest,
  { credential, key }: Attestation,
  now: number,
): Promise<Proof> {
  const proof = credentialHeader(request, PROOF_HEADER)
  if (proof === undefined) return { kind: 'signature', key, headers: [ATTESTATION_HEADER] }
  // Only one of the two would be spent, and the other could be played again.
  if (findAgentSignature(request)?.components.includes(ATTESTATION_HEADER)) {
    throw refuse('malformed_request', 'Send either X-MolTrust-Proof or an Agent-Signature, not both.')
  }

  const timestamp = request.headers.get('x-moltrust-timestamp')
  const seconds = parseSeconds(timestamp)
  if (seconds === undefined) throw invalidSignature('The proof needs X-MolTrust-Timestamp, in Unix seconds.')
  const freshUntil = checkSignedAt(seconds, now)
  const path = request.origin.prefix + pathOf(request.target)
  const lines = ['moltrust-gate/v1', request.method.toUpperCase(), path, credential.links[0].id, timestamp]
  const signed = utf8(lines.join('\n'))
  const signature = fromBase64url(proof.replace(/==$/, ''))
  if (!signature || !(await key.verify('EdDSA', signed, signature))) {
    throw invalidSignature(
      'X-MolTrust-Proof does not match the request. Sign the method and the whole path with the attested key.',
    )
  }
  const nonce = { key: `moltrust:${await sha256(signed)}`, freshUntil }
  return { kind: 'proved', strength: 'possession', keyId: await key.thumbprint(), nonce }
}
