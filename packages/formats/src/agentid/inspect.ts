import { decodeJws, isFiniteNumber, typeOf } from '@trustlatch/core/internal'
import type { Inspector } from '../common/inspection.js'
import { pastedValue, textOf } from '../common/pasted-headers.js'
import { HEADER, NAME, TYPE } from './token.js'

export const inspect: Inspector = (text) => {
  const jws = decodeJws(pastedValue(text, HEADER))
  if (!jws || typeOf(jws) !== TYPE) return undefined
  const { header, payload: claims } = jws
  return {
    format: NAME,
    subject: textOf(claims.agent_id),
    issuer: textOf(claims.iss),
    expiresAt: isFiniteNumber(claims.exp) ? claims.exp : undefined,
    details: { header, claims },
  }
}
