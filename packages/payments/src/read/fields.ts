// Strict readers of a payment's members. What we cannot read is refused, since the server behind us might read it.

import { type Refusal, refuse } from '@trustlatch/core/extend'
import { fromBase64url, isObject, parseExactJson, toPlainJson } from '@trustlatch/core/internal'

export type Fields = Record<string, unknown>

const decoder = new TextDecoder('utf-8', { fatal: true })

export function malformed(name: string, shape: string): Refusal {
  return refuse('malformed_request', `The payment's ${name} must be ${shape}.`)
}

export function unsupported(what: string): Refusal {
  return refuse('payment_refused', `This API cannot check ${what}.`)
}

/** Refuses a payment that says two different things. */
export function agree(same: boolean, about: string): void {
  if (!same) throw refuse('malformed_request', `The payment disagrees with itself about its ${about}.`)
}

/** Takes both alphabets, padded or not, as the servers between them do. */
export function decodeBase64(value: unknown): Uint8Array | undefined {
  if (typeof value !== 'string') return undefined
  return fromBase64url(value.replace(/==?$/, '').replaceAll('+', '-').replaceAll('/', '_'))
}

/** A repeated key is refused, because parsers differ on which one counts. */
export function decodeJson(value: unknown): Fields | undefined {
  const bytes = decodeBase64(value)
  try {
    const json = bytes && parseExactJson(decoder.decode(bytes))
    return json instanceof Map ? (toPlainJson(json) as Fields) : undefined
  } catch {
    return undefined
  }
}

export function encodedObject(value: unknown, name: string): Fields {
  const fields = decodeJson(value)
  if (!fields) throw malformed(name, 'a JSON object in base64, with no repeated key')
  return object(fields, name)
}

/** Go, in which x402 has a facilitator, matches member names without case, and takes `ſ` for `s`. */
export const foldName = (name: string): string => name.toUpperCase().toLowerCase()

export function object(value: unknown, name: string): Fields {
  if (!isObject(value)) throw malformed(name, 'an object')
  const names = Object.keys(value)
  if (new Set(names.map(foldName)).size < names.length)
    throw malformed(name, 'free of names that differ only in case')
  return value
}

export function text(value: unknown, name: string): string {
  if (typeof value !== 'string') throw malformed(name, 'a string')
  return value
}

/** A uint256, in the one spelling that lets two be compared as text. */
export function uint(value: unknown, name: string): string {
  if (typeof value !== 'string' || !/^(0|[1-9]\d{0,77})$/.test(value) || BigInt(value) >> 256n)
    throw malformed(name, 'a whole number, as a decimal string')
  return value
}

/** `0x` and whole bytes: `size` of them, if given. */
export function hex(value: unknown, name: string, size?: number): string {
  const isHex = typeof value === 'string' && /^0x[\da-fA-F]*$/.test(value) && value.length % 2 === 0
  if (!isHex || (size !== undefined && value.length !== 2 + 2 * size))
    throw malformed(name, `${size ?? 'whole'} bytes in hexadecimal, after 0x`)
  return value
}
