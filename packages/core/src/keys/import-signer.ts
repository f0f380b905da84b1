import type { Async, Jwk } from '../types.js'
import { ALGORITHMS, type Algorithm } from './algorithms.js'
import { nativeCrypto } from './import-verifier.js'

/** Signs with one imported key. */
export type Sign = (data: Uint8Array) => Async<Uint8Array>

/** Rejects for a key whose members do not belong together. */
export async function importSigner(jwk: Jwk, algorithm: Algorithm): Promise<Sign> {
  const { web, node } = ALGORITHMS[algorithm]
  // This comes first on Node too, since only WebCrypto checks that the private half fits the public one.
  const webKey = await crypto.subtle.importKey('jwk', jwk, web, false, ['sign'])
  if (!nativeCrypto) {
    return async (data) =>
      new Uint8Array(await crypto.subtle.sign(web, webKey, data as Uint8Array<ArrayBuffer>))
  }
  const { createPrivateKey, sign } = nativeCrypto
  const [hash, options] = node
  const key = { key: createPrivateKey({ key: { ...jwk }, format: 'jwk' }), ...options }
  // Signing with these curves is so quick that a trip to the thread pool would cost more than the work.
  return (data) => sign(hash, data, key)
}
