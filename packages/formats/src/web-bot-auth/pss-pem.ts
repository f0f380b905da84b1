// OpenSSL and Node mark a key made for RSA-PSS as such in its PEM (RFC 4055), and neither Node's JWK export nor
// WebCrypto reads that. The same numbers marked as plain RSA are read everywhere.
import { concatBytes, fromBase64, pemBlocks, toBase64 } from '@trustlatch/core/internal'
import { decodePaddedBase64 } from '../common/padded-base64.js'

/** The DER of id-RSASSA-PSS, and of the whole AlgorithmIdentifier of rsaEncryption. */
const PSS_OID = 'BgkqhkiG9w0BAQo='
const RSA_ALGORITHM = 'MA0GCSqGSIb3DQEBAQUA'

function toPlainRsa(pem: string): string {
  const der = decodePaddedBase64(pem.replace(/-----[^-]+-----|\s/g, ''))
  // At any accepted size, four bytes open the SubjectPublicKeyInfo, and two its AlgorithmIdentifier.
  if (!der || toBase64(der.subarray(6, 17)) !== PSS_OID) return pem
  const contents = concatBytes([fromBase64(RSA_ALGORITHM), der.subarray(6 + (der[5] as number))])
  const plain = concatBytes([Uint8Array.of(0x30, 0x82, contents.length >> 8, contents.length), contents])
  return `-----BEGIN PUBLIC KEY-----\n${toBase64(plain)}\n-----END PUBLIC KEY-----\n`
}

/** `input`, with each RSA-PSS public key in its PEM marked as plain RSA. */
export function unmarkPssKeys(input: unknown): unknown {
  const blocks = typeof input === 'string' ? pemBlocks(input) : []
  if (blocks.length === 0) return input
  return blocks.map(({ label, pem }) => (label === 'PUBLIC KEY' ? toPlainRsa(pem) : pem)).join('')
}
