import { decodePaddedBase64 } from '../common/padded-base64.js'
import { decodeText, type Oids } from './extensions.js'
import {
  BasicConstraintsExtension,
  ExtendedKeyUsage,
  ExtendedKeyUsageExtension,
  type KeyUsageFlags,
  KeyUsagesExtension,
  X509Certificate,
} from './x509.js'

export const NAME = 'agentpass'
export const HEADER = 'x-agentpass-certificate'

/** Key usage, subject alternative name, basic constraints and extended key usage. */
const UNDERSTOOD = ['2.5.29.15', '2.5.29.17', '2.5.29.19', '2.5.29.37']
const ANY_PURPOSE = '2.5.29.37.0'

/** What a certificate says of its agent. A part that is missing or malformed is `undefined`. */
export interface Statement {
  id: string | undefined
  name: string | undefined
  /** In decimal. */
  serial: string
  trustLevel: string | undefined
  scopes: string[] | undefined
  issuerId: string | undefined
}

/** `undefined` for anything but a certificate in DER. */
export function parseDer(der: Uint8Array | undefined): X509Certificate | undefined {
  // Given anything but a SEQUENCE, the library would go on to try text encodings.
  if (der?.[0] !== 0x30) return undefined
  try {
    const certificate = new X509Certificate(new Uint8Array(der))
    // It parses lazily, and a fault must show here and not at first use.
    const { extensions, subject, issuer, notBefore, notAfter, serialNumber, publicKey } = certificate
    const parts = [
      extensions,
      subject,
      issuer,
      notBefore,
      notAfter,
      publicKey,
      certificate.signatureAlgorithm,
    ]
    return serialNumber && parts.every((part) => part !== undefined) ? certificate : undefined
  } catch {
    return undefined
  }
}

/** The DER in the first PEM block. A caller's further certificates are never used to build a chain. */
function derInPem(text: string): Uint8Array | undefined {
  const [, label, body] = /-----BEGIN ([^-]*)-----([^-]*)-----END \1-----/.exec(text) ?? []
  return label === 'CERTIFICATE' ? decodePaddedBase64(body?.replace(/\s/g, '')) : undefined
}

export function parsePem(text: string): X509Certificate | undefined {
  return parseDer(derInPem(text))
}

/** The header holds padded base64 of the PEM text. */
export function derInHeader(field: string): Uint8Array | undefined {
  return derInPem(new TextDecoder().decode(decodePaddedBase64(field)))
}

export function parseHeader(field: string): X509Certificate | undefined {
  return parseDer(derInHeader(field))
}

/** The common name is `name (id)`, where the id is the last bracketed group. */
function splitCommonName(certificate: X509Certificate): { id: string | undefined; name: string | undefined } {
  const [commonName, twin] = certificate.subjectName.getField('CN')
  const text = twin === undefined ? commonName?.trim() : undefined
  const open = text?.endsWith(')') ? text.lastIndexOf('(') : -1
  const id = text?.slice(open + 1, -1).trim()
  if (open < 0 || id?.includes(')')) return { id: undefined, name: text }
  return { id, name: text?.slice(0, open).trim() }
}

export function readStatement(certificate: X509Certificate, oids: Oids): Statement {
  const textAt = (oid: string): string | undefined => {
    const extension = certificate.getExtension(oid)
    return extension ? decodeText(new Uint8Array(extension.value)) : undefined
  }
  return {
    ...splitCommonName(certificate),
    serial: BigInt(`0x${certificate.serialNumber}`).toString(),
    trustLevel: textAt(oids.trustLevel),
    scopes: textAt(oids.scopes)
      ?.split(',')
      .map((scope) => scope.trim())
      .filter(Boolean),
    issuerId: textAt(oids.issuerId),
  }
}

export function isAuthority(certificate: X509Certificate): boolean {
  return certificate.getExtension(BasicConstraintsExtension)?.ca === true
}

/** Whether the key may be used this way, and for clients. A certificate that states no usage allows all. */
export function allowsUsage(certificate: X509Certificate, usage: KeyUsageFlags): boolean {
  const usages = certificate.getExtension(KeyUsagesExtension)?.usages ?? usage
  const purposes = certificate.getExtension(ExtendedKeyUsageExtension)?.usages ?? [ANY_PURPOSE]
  return (
    (usages & usage) !== 0 &&
    (purposes.includes(ExtendedKeyUsage.clientAuth) || purposes.includes(ANY_PURPOSE))
  )
}

/** RFC 5280 section 4.2: no extension may repeat, and a critical one must be understood. */
export function hasSoundExtensions({ extensions }: X509Certificate): boolean {
  return (
    new Set(extensions.map(({ type }) => type)).size === extensions.length &&
    extensions.every(({ type, critical }) => !critical || UNDERSTOOD.includes(type))
  )
}

/** Both instants are included, in milliseconds. */
export interface Period {
  notBefore: number
  notAfter: number
}

export function periodOf({ notBefore, notAfter }: X509Certificate): Period {
  return { notBefore: notBefore.getTime(), notAfter: notAfter.getTime() }
}
