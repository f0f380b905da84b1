import { randomId } from '../lib/encoding.js'
import { assertOption } from '../lib/setup.js'
import { firstAbove } from '../store/compare.js'
import { digestKey, KEYS } from '../store/keys.js'
import type { Store, StoreItem } from '../types.js'
import { type Money, toMicros } from './money.js'

export const DAY_MS = 86_400_000
/** A day's total, and the marks of its spends, outlive it by this. */
const GRACE_MS = 3_600_000

/** How much longer a day's counters must live. Every change says so, since a store may take it as the new expiry. */
export function ttlOfDay(day: number, now: number): number {
  return Math.max(Math.ceil((day + 1) * DAY_MS + GRACE_MS - now), 1000)
}

/** A reserved spend. Its id spells all of this out, so the store needs only a mark that the id is genuine. */
export interface Spend extends Money {
  group: string
  /** Days since the epoch. */
  day: number
  /** The agents whose totals it was added to. */
  agents: string[]
  /** The key of the mark: 1 while the spend is reserved, 2 once it was returned. */
  mark: string
}

const SPEND_ID =
  /^s1\.([\w-]{22})\.(\d{1,7})\.([A-Z0-9]{1,16})\.(\d{1,16})\.[\w-]{22}((?:\.[\w-]{22}){1,16})$/

export async function nameSpend(spend: Omit<Spend, 'mark'>): Promise<Spend & { id: string }> {
  const { group, day, currency, micros, agents } = spend
  const id = ['s1', group, day, currency, micros, randomId(), ...agents].join('.')
  return { ...spend, id, mark: KEYS.spend(await digestKey(id)) }
}

/** Takes `micros` off the spend's own day, unless some of it was returned before. */
export async function returnSpend(store: Store, spend: Spend, micros: number, now: number): Promise<boolean> {
  const { group, day, currency, agents, mark } = spend
  const ttlMs = ttlOfDay(day, now)
  const totals = agents.map(
    (agent): StoreItem => ({
      key: KEYS.daily(agent, currency, day),
      by: -micros,
      max: Number.MAX_SAFE_INTEGER,
      ttlMs,
    }),
  )
  return (await store.add(group, [{ key: mark, by: 1, max: 2, ttlMs }, ...totals])) < 0
}

/** Returns the spend with this id, or `value` of it. False if the id is unknown, or was used before. */
export async function releaseSpend(
  store: Store,
  id: string,
  value: string | undefined,
  now: number,
): Promise<boolean> {
  const part = value === undefined ? undefined : toMicros(value, 'down')
  assertOption(
    value === undefined || part !== undefined,
    'release takes the part to return as a decimal string, such as "5.00"',
  )
  const match = typeof id === 'string' && SPEND_ID.exec(id)
  if (!match) return false
  const [, group = '', day, currency = '', amount, agents = ''] = match
  const micros = Number(amount)
  const mark = KEYS.spend(await digestKey(id))
  const spend = { group, day: Number(day), currency, micros, agents: agents.slice(1).split('.'), mark }
  if ((await firstAbove(store, group, [{ key: mark, max: 0, ttlMs: ttlOfDay(spend.day, now) }])) < 0)
    return false
  return returnSpend(store, spend, Math.min(part ?? micros, micros), now)
}
