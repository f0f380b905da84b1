import { decodeJws } from '@trustlatch/core/internal'
import { decodeCredential, hasEnvelope, proofOf } from './credential.js'
import { isDraftEnvelope } from './draft-envelope.js'

export const NAME = 'aae'

/** Which of the two forms of envelope a header holds, if either. */
export function formOf(text: string): 'draft' | 'credential' | undefined {
  const jws = decodeJws((text.split(',', 1)[0] as string).trim())
  if (jws && isDraftEnvelope(jws)) return 'draft'
  return (jws ? hasEnvelope(jws.payload.vc) : proofOf(decodeCredential(text))) ? 'credential' : undefined
}
