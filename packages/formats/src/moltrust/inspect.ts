import { decodeJws } from '@trustlatch/core/internal'
import type { Inspector } from '../common/inspection.js'
import { pastedValue, textOf } from '../common/pasted-headers.js'
import { ATTESTATION_HEADER, NAME, parseInstant } from './attestation.js'

/** An attestation has no type of its own, so its claims tell it apart. */
export const inspect: Inspector = (text) => {
  const jws = decodeJws(pastedValue(text, ATTESTATION_HEADER))
  if (!jws || !['v', 'did', 'public_key', 'valid_until'].every((name) => name in jws.payload))
    return undefined
  const { header, payload: claims } = jws
  const validUntil = parseInstant(claims.valid_until)
  return {
    format: NAME,
    subject: textOf(claims.did),
    expiresAt: validUntil && Math.floor(validUntil / 1000),
    details: { header, claims },
  }
}
