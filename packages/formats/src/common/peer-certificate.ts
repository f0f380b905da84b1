import type { TLSSocket } from 'node:tls'
import type { GuardedRequest } from '@trustlatch/core/extend'

/** The TLS client's certificate. The handshake has proved its key, whether or not Node trusts its issuer. */
export function peerCertificate({ socket }: GuardedRequest): Uint8Array | undefined {
  return (socket as Partial<TLSSocket> | undefined)?.getPeerCertificate?.()?.raw
}
