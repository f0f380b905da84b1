import type { Inspector } from '../common/inspection.js'
import { pastedValue } from '../common/pasted-headers.js'
import { HEADER, isAuthority, NAME, parseHeader, parsePem, periodOf, readStatement } from './certificate.js'
import { DEFAULT_OIDS } from './extensions.js'

/** Reads a certificate as PEM, or as the header's value. Extensions under other identifiers are only listed. */
export const inspect: Inspector = (text) => {
  const certificate = parsePem(text) ?? parseHeader(pastedValue(text, HEADER))
  if (!certificate) return undefined
  const { id, ...statement } = readStatement(certificate, DEFAULT_OIDS)
  const { notBefore, notAfter } = periodOf(certificate)
  return {
    format: NAME,
    subject: id,
    issuer: certificate.issuer,
    expiresAt: Math.floor(notAfter / 1000),
    details: {
      ...statement,
      notBefore: Math.floor(notBefore / 1000),
      ca: isAuthority(certificate),
      extensions: certificate.extensions.map(({ type }) => type),
    },
  }
}
