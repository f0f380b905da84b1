import { isObject, SetupError } from '@trustlatch/core/internal'

/** The keys that lead from the root of the document to a value. */
export type Place = readonly (string | number)[]

/** Text from the document, made safe for a terminal or a log. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`)
}

export function quote(value: unknown): string {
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

export function objectAt(value: unknown, place: Place): Record<string, unknown> {
  assertAt(isObject(value), place, 'this must be an object')
  return value
}

export function listAt(value: unknown, place: Place): unknown[] {
  assertAt(Array.isArray(value), place, 'this must be a list. Write [] for an empty one')
  return value
}
