import { type GuardedRequest, refuse } from '@trustlatch/core/extend'
import { invalidSignature, sha256 } from '@trustlatch/core/internal'
import { peerCertificate } from '../common/peer-certificate.js'

/**
 * Refuses unless the request came over a TLS connection with this client certificate (RFC 8705 section 3). The
 * handshake has proved its key. Who signed it does not matter, since the issuer named this very certificate.
 */
export async function checkClientCertificate(request: GuardedRequest, thumbprint: string): Promise<void> {
  const certificate = peerCertificate(request)
  if (!certificate) {
    throw refuse(
      'signature_missing',
      'The token is bound to a TLS client certificate, and the connection has none.',
    )
  }
  if ((await sha256(certificate)) !== thumbprint) {
    throw invalidSignature(
      'The token is bound to another TLS client certificate than that of the connection.',
    )
  }
}
