import { type PublicKey, Refusal, refuse } from '@trustlatch/core/extend'
import { type Jws, verifyJws } from '@trustlatch/core/internal'
import { type Challenge, checkChallenge, findDidSigner, verifyKeyBinding } from '@trustlatch/formats/internal'
import type { Context } from '../context.js'
import type { Decoded } from '../credential.js'
import type { Answer } from './vp-token.js'

async function findPresenter(
  envelope: Jws,
  { holder }: Decoded,
  context: Context,
): Promise<PublicKey | undefined> {
  if (typeof holder !== 'string') return holder && (await verifyJws(envelope, holder)) ? holder : undefined
  // The DID comes from the credential, never from the envelope: only what an issuer signed may be fetched.
  const keys = context.dids.keys(holder, 'authentication')
  try {
    return keys && (await findDidSigner(holder, keys, envelope))
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) return undefined
    throw error
  }
}

/** Gives the key that the holder proved, or refuses. The credential's own signature must have verified. */
export async function checkHolder(
  { query, proof }: Answer,
  credential: Decoded,
  challenge: Challenge,
  context: Context,
): Promise<PublicKey | undefined> {
  if (proof === undefined) {
    if (!query.needsHolder) return undefined
    throw refuse(
      'signature_missing',
      'The credential needs a key binding JWT, or a JWT presentation around it.',
    )
  }
  if (typeof proof === 'string') {
    const key = credential.holder as PublicKey | undefined
    await verifyKeyBinding(proof, { text: credential.text, jws: credential.jws, key }, challenge)
    return key
  }
  if (credential.format !== 'jwt_vc_json' || 'crit' in proof.header) {
    throw refuse(
      'signature_invalid',
      'A JWT presentation must hold jwt_vc_json credentials, and have no "crit".',
    )
  }
  // A JWT presentation need not have `iat`, and the nonce already shows that it is fresh.
  const payload = { iat: challenge.now / 1000, ...proof.payload }
  checkChallenge({ ...proof, payload }, challenge)
  const key = await findPresenter(proof, credential, context)
  if (!key) throw refuse('signature_invalid', "The presentation is not signed by the credential's subject.")
  return key
}
