import { isStringList } from '@trustlatch/core/internal'
import { printable as spellOutHidden } from '@trustlatch/ui/internal'

/** A logged value as text. An unsealed line may hold any JSON, and what is not text gives the empty string. */
export function toText(value: unknown): string {
  if (isStringList(value)) return value.join(' ')
  if (typeof value === 'number' || typeof value === 'boolean') return String(value)
  return typeof value === 'string' ? value : ''
}

/**
 * A logged value as text, with control and direction characters spelled out, so that an agent's name can neither
 * drive a terminal nor pose as another's.
 */
export const printable = (value: unknown): string => spellOutHidden(toText(value))
