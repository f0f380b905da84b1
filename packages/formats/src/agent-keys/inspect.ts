import { parseFolded } from '@trustlatch/core/internal'
import type { Inspector } from '../common/inspection.js'
import { pastedValue, textOf } from '../common/pasted-headers.js'
import { summariseSignature } from '../common/signature-summary.js'
import { NAME } from './pins.js'
import { parseTimestampSignature } from './timestamp-signature.js'

/** Reads an `Agent-Signature` of either form. Its subject is the `keyid`: only the API knows whose that is. */
export const inspect: Inspector = (text) => {
  const field = pastedValue(text, 'agent-signature')
  try {
    const stamped = parseTimestampSignature(field)
    if (stamped) {
      const { keyid, alg, ts } = stamped
      return { format: NAME, subject: keyid, details: { form: 'timestamp', keyid, alg, ts } }
    }
    const signature = parseFolded(field)
    const details = { form: 'rfc9421', ...summariseSignature(signature) }
    return { format: NAME, subject: textOf(signature.parameters.keyid), details }
  } catch {
    return undefined
  }
}
