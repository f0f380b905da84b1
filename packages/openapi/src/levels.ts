import type { TrustLevel } from '@trustlatch/core'
import { TRUST_LEVELS, toTrustLevel } from '@trustlatch/core/internal'
import { assertAt, assertReadable, type Place, quote } from './place.js'

/** The long spellings, such as `L2-STANDARD`. */
const NAMES = ['UNTRUSTED', 'RESTRICTED', 'STANDARD', 'ELEVATED', 'FULL']

/** `L5`, `LO`, `Level 2`, `L2+` and the like, but not a scope such as `l10n:read`. */
const LIKE_A_LEVEL = /^(?:(?:l+|lvl?|level|trust)?[\s_.:-]*\d+[a-z]?(?:[^\w:].*|_.*)?|l[oil]?)$/i

function toLevel(value: unknown): TrustLevel | undefined {
  if (typeof value !== 'string') return toTrustLevel(value)
  const text = value.trim().toUpperCase()
  return TRUST_LEVELS.find((level, index) => text === level || text === `${level}-${NAMES[index]}`)
}

/** Whether an entry of a requirement's list is meant as a level. A mistyped one must not pass for a scope. */
export function isMeantAsLevel(value: unknown): boolean {
  return typeof value !== 'string' || LIKE_A_LEVEL.test(value.trim())
}

export function levelAt(value: unknown, place: Place): TrustLevel {
  assertReadable(value, place)
  const level = toLevel(value)
  assertAt(level, place, `${quote(value)} is not a trust level. Write L0, L1, L2, L3 or L4`)
  return level
}

export function highest(levels: readonly (TrustLevel | undefined)[]): TrustLevel | undefined {
  return TRUST_LEVELS.findLast((level) => levels.includes(level))
}
