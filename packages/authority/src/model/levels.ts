import type { TrustLevel } from '@trustlatch/core'
import type { Log } from '@trustlatch/core/internal'
import { type SqlBool, sql } from 'kysely'
import { type Change, change } from '../db/change.js'
import { type Storage, SYSTEM, type WritableStorage } from '../db/storage.js'
import type { AgentRow } from '../db/tables.js'
import { DEFAULT_LEVELS, isStricter, type Levels, tokenLimits } from '../lib/levels.js'
import { level } from '../schemas/fields.js'
import type { NextStep } from '../schemas/views.js'
import { retireTokens } from './retire.js'

/** The level that the admin set, or else the one that the proofs give. Each proof counts only on top of the last. */
export const LEVEL = sql<TrustLevel>`case
  when agents.key_proved = 0 then 'L0'
  when agents.assigned_level is not null then agents.assigned_level
  when owners.vouched = 0 and owners.domain is null then 'L1'
  when agents.wallets = '[]' then 'L2'
  when agents.certified = 0 then 'L3'
  else 'L4' end`

/** As {@link LEVEL}, in a statement about `agents` alone. */
export const LEVEL_SUBQUERY = sql<TrustLevel>`(select ${LEVEL} from owners where owners.id = agents.owner_id)`

const PROVE_KEY = 'The agent proves its key by asking for a token.'

export const NEXT_STEPS: Record<TrustLevel, NextStep> = {
  L0: { trustLevel: 'L1', action: PROVE_KEY },
  L1: { trustLevel: 'L2', action: 'The owner proves a domain, or the admin vouches for the owner.' },
  L2: { trustLevel: 'L3', action: 'The agent proves an EVM or Solana wallet by signing a challenge.' },
  L3: { trustLevel: 'L4', action: 'The admin certifies the agent.' },
  L4: null,
}

/** The proof that would raise the agent. None does while the admin has set its level. */
export function nextStepOf(agent: AgentRow & { level: TrustLevel }): NextStep {
  if (agent.status === 'revoked') return null
  if (agent.assigned_level === null) return NEXT_STEPS[agent.level]
  return agent.key_proved ? null : { trustLevel: agent.assigned_level, action: PROVE_KEY }
}

/**
 * Tokens take their limits from the database and not from a replica's own settings. Otherwise a replica that has
 * not yet restarted would replace a retired token with one that is just as loose.
 */
export const STORED_LEVELS = sql<string | null>`(select value from settings where name = 'levels')`

export const parseLevels = (stored: string | null | undefined): Levels =>
  stored ? JSON.parse(stored) : DEFAULT_LEVELS

export async function loadLevels({ db }: Storage): Promise<Levels> {
  return parseLevels((await db.selectNoFrom(STORED_LEVELS.as('levels')).executeTakeFirst())?.levels)
}

async function retireLooserTokens(tx: Change, before: Levels, after: Levels): Promise<void> {
  for (const trustLevel of level.options) {
    if (!isStricter(tokenLimits(before, trustLevel), tokenLimits(after, trustLevel))) continue
    const { dailyAmount } = after[trustLevel]
    // An agent whose owner's cap is within the new daily amount loses nothing, unless another limit fell too.
    const affectsCapped = isStricter(
      tokenLimits(before, trustLevel, dailyAmount),
      tokenLimits(after, trustLevel),
    )
    const isAffected = affectsCapped
      ? sql`1 = 1`
      : sql`(daily_cap is null or cast(daily_cap as numeric) > cast(${dailyAmount} as numeric))`
    await retireTokens(tx, sql<SqlBool>`${LEVEL_SUBQUERY} = ${trustLevel} and ${isAffected}`)
  }
}

/**
 * Makes this replica's levels those of the authority, and ends the tokens that allow more than they do. A start that
 * gives none changes nothing, since a forgotten flag must not lift the limits of every replica.
 */
export async function storeLevels(storage: WritableStorage, log: Log): Promise<void> {
  const { levels } = storage.settings
  const value = JSON.stringify(levels ?? DEFAULT_LEVELS)
  const stored = await loadLevels(storage)
  if (JSON.stringify(stored) === value) return
  if (!levels) {
    log('warn', 'no levels were given, so those of an earlier start still apply', { levels: stored })
    return
  }
  await change(storage, SYSTEM, async (tx) => {
    const before = await loadLevels(tx)
    const names = (Object.keys(levels) as (keyof Levels)[]).filter(
      (name) => JSON.stringify(levels[name]) !== JSON.stringify(before[name]),
    )
    if (names.length === 0) return
    await tx.db
      .insertInto('settings')
      .values({ name: 'levels', value })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
      .execute()
    await retireLooserTokens(tx, before, levels)
    const pick = (from: Levels): object => Object.fromEntries(names.map((name) => [name, from[name]]))
    await tx.record('levels.changed', {}, { ...pick(levels), before: pick(before) })
  })
}
