import * as base64url from 'jose/base64url'
import { isObject } from './values.js'

/** Node's `Buffer` where there is one: it converts small strings several times faster than the web APIs. */
const buffer: typeof Buffer | undefined = globalThis.Buffer
const encoder = new TextEncoder()
const decoder = new TextDecoder('utf-8', { fatal: true })

export const NO_BYTES: Uint8Array = new Uint8Array(0)

export function utf8(text: string): Uint8Array {
  return buffer ? buffer.from(text) : encoder.encode(text)
}

export function toBase64(bytes: Uint8Array): string {
  if (buffer) return buffer.from(bytes).toString('base64')
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
}

export function toBase64url(data: Uint8Array | string): string {
  return buffer ? buffer.from(data).toString('base64url') : base64url.encode(data)
}

/** Decodes padded standard base64 that the caller has already validated. */
export function fromBase64(text: string): Uint8Array {
  return buffer ? buffer.from(text, 'base64') : Uint8Array.from(atob(text), (char) => char.charCodeAt(0))
}

/** Decodes unpadded base64url, or gives `undefined` for anything else. */
export function fromBase64url(text: string): Uint8Array | undefined {
  if (text.length % 4 === 1 || !/^[\w-]*$/.test(text)) return undefined
  return buffer ? buffer.from(text, 'base64url') : base64url.decode(text)
}

/** Gives `undefined` unless the input is a JSON object in valid UTF-8. */
export function parseJsonObject(input: Uint8Array | string | undefined): Record<string, unknown> | undefined {
  if (input === undefined) return undefined
  try {
    const text = typeof input === 'string' ? input : decoder.decode(input)
    // Looking first spares junk the cost of a thrown SyntaxError.
    const value: unknown = /^\s*\{/.test(text) && JSON.parse(text)
    return isObject(value) ? value : undefined
  } catch {
    return undefined
  }
}

export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length < 2) return chunks[0] ?? NO_BYTES
  const joined = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0))
  let offset = 0
  for (const chunk of chunks) {
    joined.set(chunk, offset)
    offset += chunk.length
  }
  return joined
}

/** 128 random bits, as 22 base64url characters. */
export function randomId(): string {
  return toBase64url(crypto.getRandomValues(new Uint8Array(16)))
}
