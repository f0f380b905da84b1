import type { Async } from '../types.js'
import { toBase64, toBase64url, utf8 } from './encoding.js'

/** `node:crypto` where the runtime has it. It is looked up, not imported, so that bundlers leave it alone. */
export const nodeCrypto: typeof import('node:crypto') | undefined =
  globalThis.process?.getBuiltinModule?.('node:crypto')

const ENCODE = {
  base64: toBase64,
  base64url: toBase64url,
  hex: (bytes: Uint8Array) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(''),
  binary: (bytes: Uint8Array) => String.fromCharCode(...bytes),
}

type HashName = 'sha256' | 'sha512'
type Encoding = keyof typeof ENCODE

export async function webHash(
  name: HashName,
  data: string | Uint8Array,
  encoding: Encoding,
): Promise<string> {
  const bytes = (typeof data === 'string' ? utf8(data) : data) as Uint8Array<ArrayBuffer>
  const digest = await crypto.subtle.digest(name === 'sha256' ? 'SHA-256' : 'SHA-512', bytes)
  return ENCODE[encoding](new Uint8Array(digest))
}

/** Synchronous where the runtime allows, since WebCrypto's trip to the thread pool costs ten times the hash. */
export const hash: (name: HashName, data: string | Uint8Array, encoding: Encoding) => Async<string> =
  nodeCrypto?.hash ?? webHash

/** SHA-256 as base64url. */
export function sha256(data: string | Uint8Array): Async<string> {
  return hash('sha256', data, 'base64url')
}
