import { PublicKey } from '@trustlatch/core/extend'
import { toBase64url } from '@trustlatch/core/internal'

/** `undefined` unless there are exactly 32 bytes. */
export function rawEd25519Key(bytes: Uint8Array): PublicKey | undefined {
  return PublicKey.from({ kty: 'OKP', crv: 'Ed25519', x: toBase64url(bytes) })
}
