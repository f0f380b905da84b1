import type { FreezeRecord, FreezeTarget } from '@trustlatch/core'
import { findFreezes, type OperatorLedger } from '@trustlatch/core/internal'

/** A freeze in force. One that version 0.1 stored has nothing but its names. */
export type FoundFreeze = FreezeTarget & Partial<FreezeRecord>

/** The freeze that has exactly these names, and not one on a parent or on the person. */
export async function findOwnFreeze(
  ledger: OperatorLedger,
  target: FreezeTarget,
): Promise<FoundFreeze | undefined> {
  const freezes = await findFreezes(ledger, target)
  return freezes.find(({ id, person }) => id === target.id && person === target.person)
}

/** Tells a freeze from an earlier one with the same names. */
export const revisionOf = ({ at = 0, until = 0 }: FoundFreeze): string => `${at}-${until}`

/** Whether a new freeze of this many seconds would end before the one in force, which it replaces. */
export function wouldShorten(
  current: FoundFreeze | undefined,
  seconds: number | undefined,
  nowMs: number,
): boolean {
  if (!current || seconds === undefined) return false
  return (current.until ?? Number.POSITIVE_INFINITY) > Math.ceil(nowMs / 1000 + seconds)
}
