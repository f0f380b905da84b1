import { isCount, parseUniqueDictionary, taggedSignatures } from '@trustlatch/core/internal'
import type { Inspector } from '../common/inspection.js'
import { pastedHeader, pastedValue } from '../common/pasted-headers.js'
import { summariseSignature } from '../common/signature-summary.js'
import { NAME, TAGS } from './profile.js'
import { coveredUrl, HEADER, parseSignatureAgent } from './signature-agent.js'

/** Reads pasted header lines, or the value of `Signature-Input` alone. */
export const inspect: Inspector = (text) => {
  const input = pastedValue(text, 'signature-input')
  try {
    // The signature's bytes are not shown, so they need not have been pasted.
    const blanks = Array.from(
      parseUniqueDictionary(input, 'Signature-Input').keys(),
      (label) => `${label}=::`,
    )
    const headers = new Headers({ 'signature-input': input, signature: blanks.join(',') })
    const [first] = taggedSignatures({ headers }, TAGS)
    if (!first) return undefined
    const [label, signature] = first
    const { expires } = signature.parameters
    const operator = coveredUrl(parseSignatureAgent(pastedHeader(text, HEADER) ?? ''), label, signature)
    return {
      format: NAME,
      subject: operator,
      issuer: operator,
      expiresAt: isCount(expires) ? expires : undefined,
      details: { label, ...summariseSignature(signature) },
    }
  } catch {
    return undefined
  }
}
