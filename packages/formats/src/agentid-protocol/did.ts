import { base58 } from '@scure/base'
import type { PublicKey } from '@trustlatch/core/extend'
import { rawEd25519Key } from '../common/raw-ed25519.js'

export const NAME = 'agentid-protocol'
export const DID_PREFIX = 'did:agentid:'

/** The DID is the Ed25519 key itself, in base58 with no prefix or checksum. `undefined` for anything else. */
export function keyOfDid(did: unknown): PublicKey | undefined {
  if (typeof did !== 'string' || !/^did:agentid:[1-9A-HJ-NP-Za-km-z]{32,44}$/.test(did)) return undefined
  return rawEd25519Key(base58.decode(did.slice(DID_PREFIX.length)))
}
