import { MAX_HEADER_LENGTH } from '@trustlatch/core/internal'

/** The value on the `Name: value` line of pasted text. `name` is in lower case. */
export function pastedHeader(text: string, name: string): string | undefined {
  const line = text
    .split('\n')
    .map((raw) => raw.trim())
    .find((candidate) => candidate.slice(0, name.length + 1).toLowerCase() === `${name}:`)
  return line?.slice(name.length + 1).trim()
}

/** A header's value, pasted alone or on its line. Empty if it is too long to have been sent. */
export function pastedValue(text: string, name: string): string {
  const value = pastedHeader(text, name) ?? text.trim()
  return value.length > MAX_HEADER_LENGTH ? '' : value
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined
}
