import { isObject, SetupError } from '@trustlatch/core/internal'

/** The keys that lead from the root of the document to a value. */
export type Place = readonly (string | number)[]

// Markers for values that could not be read. They are refused only where a rule is read.
export const REPEATED_KEY = Symbol('this key is repeated. Keep one')
export const UNKNOWN_TAG = Symbol('this value has a YAML tag that is not known. Write the value itself')

/** Text from the document, made safe for a terminal or a log. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`)
}

export function quote(value: unknown): string {
  if (typeof value === 'symbol') return 'a repeated key or an unknown tag'
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object'
  return `"${printable(String(value).slice(0, 120))}"`
}

/** A mistake in the document, such as `… at paths./charges.post.security[0]: …`. */
export function mistake(place: Place | string, message: string): SetupError {
  const name =
    typeof place === 'string'
      ? place
      : place
          .map((key, index) => (typeof key === 'number' ? `[${key}]` : index > 0 ? `.${key}` : key))
          .join('')
  return new SetupError(`the OpenAPI document${name && `, at ${printable(name.slice(0, 300))}`}: ${message}`)
}

export function assertAt(condition: unknown, place: Place, message: string): asserts condition {
  if (!condition) throw mistake(place, message)
}

/** Throws for a value that the parser could not read, or text in which it had to replace a character. */
export function assertReadable(value: unknown, place: Place): void {
  if (typeof value === 'symbol') throw mistake(place, String(value.description))
  const isDamaged = typeof value === 'string' && value.includes('\uFFFD')
  assertAt(!isDamaged, place, 'this has a character that cannot be read. Save the document as UTF-8')
}

export function objectAt(value: unknown, place: Place): Record<string, unknown> {
  assertReadable(value, place)
  assertAt(isObject(value), place, 'this must be an object')
  // A damaged key might have been `security`, or a method.
  for (const key of Object.keys(value)) assertReadable(key, [...place, key])
  return value
}

export function listAt(value: unknown, place: Place): unknown[] {
  assertReadable(value, place)
  assertAt(Array.isArray(value), place, 'this must be a list. Write [] for an empty one')
  return value
}
