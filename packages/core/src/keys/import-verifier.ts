import { nodeCrypto } from '../lib/hash.js'
import type { Async, Jwk } from '../types.js'
import { ALGORITHMS, type Algorithm } from './algorithms.js'

/** Checks a signature with one imported key, off the main thread. */
export type Verify = (data: Uint8Array, signature: Uint8Array) => Promise<boolean>

export async function importForWeb(jwk: Jwk, algorithm: Algorithm): Promise<Verify> {
  const { web } = ALGORITHMS[algorithm]
  const key = await crypto.subtle.importKey('jwk', jwk, web, false, ['verify'])
  return (data, signature) =>
    crypto.subtle.verify(web, key, signature as Uint8Array<ArrayBuffer>, data as Uint8Array<ArrayBuffer>)
}

function importForNode(jwk: Jwk, algorithm: Algorithm): Verify {
  const { createPublicKey, verify } = nodeCrypto as NonNullable<typeof nodeCrypto>
  const [hash, options] = ALGORITHMS[algorithm].node
  const key = { key: createPublicKey({ key: { ...jwk }, format: 'jwk' }), ...options }
  return (data, signature) =>
    new Promise((resolve) => verify(hash, data, key, signature, (error, valid) => resolve(!error && valid)))
}

/** Other runtimes imitate `node:crypto` over their WebCrypto, with gaps. Each names itself; Node 20 does not. */
const userAgent = (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent ?? 'Node.js'

/** `node:crypto` on Node itself, and `undefined` on any other runtime. */
export const nativeCrypto: typeof nodeCrypto = userAgent.startsWith('Node.js') ? nodeCrypto : undefined

/** Throws for a key that cannot be imported. On Node it skips WebCrypto's argument handling, a tenth of a request. */
export const importVerifier: (jwk: Jwk, algorithm: Algorithm) => Async<Verify> = nativeCrypto
  ? importForNode
  : importForWeb
