import { isStringList } from '@trustlatch/core/internal'

/**
 * A logged value as text. Control and direction characters are spelled out, so that an agent's name can neither
 * drive a terminal nor pose as another's.
 */
export function printable(value: unknown): string {
  if (isStringList(value)) return printable(value.join(' '))
  if (typeof value === 'number' || typeof value === 'boolean') return String(value)
  if (typeof value !== 'string') return ''
  return value.replace(
    /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu,
    (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`,
  )
}
