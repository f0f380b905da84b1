import { isObject, parseJsonObject } from '@trustlatch/core/internal'
import type { Inspector } from '../common/inspection.js'
import { textOf } from '../common/pasted-headers.js'
import { DID_PREFIX, keyOfDid, NAME } from './did.js'

/** Reads a signed message. `publicJwk` is the key that its DID spells, or null if it spells none. */
export const inspect: Inspector = (text) => {
  const { payload, signature } = parseJsonObject(text.trim()) ?? {}
  const signer = isObject(payload) ? textOf(payload.signer) : undefined
  if (!signer?.startsWith(DID_PREFIX) || signature === undefined) return undefined
  return { format: NAME, subject: signer, details: { payload, publicJwk: keyOfDid(signer)?.jwk ?? null } }
}
