import type { TrustLevel } from '@trustlatch/core'
import { formatMicros, toMicros } from '@trustlatch/core/internal'
import { sql } from 'kysely'

export const CURRENCY = 'USD'

export const DAILY_CAPS: Record<TrustLevel, string> = {
  L0: '0',
  L1: '0',
  L2: '100',
  L3: '10000',
  L4: '100000',
}

/** A level is never stored. It follows from the proofs, each of which counts only on top of the last. */
export const LEVEL = sql<TrustLevel>`case
  when agents.key_proved = 0 then 'L0'
  when owners.vouched = 0 and owners.domain is null then 'L1'
  when agents.wallets = '[]' then 'L2'
  when agents.certified = 0 then 'L3'
  else 'L4' end`

export const NEXT_STEPS: Record<TrustLevel, { trustLevel: TrustLevel; action: string } | null> = {
  L0: { trustLevel: 'L1', action: 'The agent proves its key by asking for a token.' },
  L1: { trustLevel: 'L2', action: 'The owner proves a domain, or the admin vouches for the owner.' },
  L2: { trustLevel: 'L3', action: 'The agent proves an EVM or Solana wallet by signing a challenge.' },
  L3: { trustLevel: 'L4', action: 'The admin certifies the agent.' },
  L4: null,
}

export const micros = (amount: string): number => toMicros(amount, 'down') ?? 0

/** The level's cap, or the owner's where that is lower. */
export function dailyCap(level: TrustLevel, ownerCap: string | null): string {
  return ownerCap !== null && micros(ownerCap) < micros(DAILY_CAPS[level])
    ? formatMicros(micros(ownerCap))
    : DAILY_CAPS[level]
}
