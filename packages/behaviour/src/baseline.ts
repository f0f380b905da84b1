// What is stored per agent, version 1. Hours and days count from the epoch, in UTC.
import { parseJsonObject } from '@trustlatch/core/internal'

export const HOUR_MS = 3_600_000
/** An agent that is silent for this long is new again. */
export const BASELINE_TTL_MS = 45 * 24 * HOUR_MS
const MAX_DAYS = 30
const MAX_ACTIONS = 100

/** One hour's calls, which teach nothing if one of them was refused for its risk. */
interface Hour {
  calls: number
  refused: boolean
}

export type Day = [day: number, busiestHour: number, activeHoursAsBits: number]
/** `newSince` is in seconds, and 0 for an action that was learnt at the start. */
export type KnownAction = [hash: string, familyHash: string, newSince: number, lastDay: number]

export interface Baseline {
  v: 1
  /** The hour of the last call. */
  hour: number
  /** What the agent's counter showed when that hour began. */
  mark: number
  refused: boolean
  /** The hour before it, which is still being judged and so is not yet in `days`. */
  before: Hour
  /** The last days on which the agent called, oldest first. */
  days: Day[]
  actions: KnownAction[]
  /** By level, the hour in which it was last shown. */
  levels: number[]
  /** The level that it last fell to, and when, in seconds. */
  drop?: [level: number, at: number]
}

const QUIET: Hour = { calls: 0, refused: false }

export function newBaseline(hour: number, mark: number): Baseline {
  return { v: 1, hour, mark, refused: false, before: QUIET, days: [], actions: [], levels: [0, 0, 0, 0, 0] }
}

/** Gives `undefined` for another version, so that the agent is learnt afresh. */
export function parseBaseline(text: string | undefined): Baseline | undefined {
  const value = parseJsonObject(text)
  return value?.v === 1 ? (value as unknown as Baseline) : undefined
}

function learnHour({ days }: Baseline, hour: number, { calls, refused }: Hour): void {
  if (calls === 0 || refused) return
  const day = Math.floor(hour / 24)
  if (days.at(-1)?.[0] !== day) days.push([day, 0, 0])
  const record = days.at(-1) as Day
  record[1] = Math.max(record[1], calls)
  record[2] |= 1 << (hour % 24)
  if (days.length > MAX_DAYS) days.shift()
}

/** Moves on to a later hour, at whose start the counter shows `count`. */
export function startHour(baseline: Baseline, hour: number, count: number): void {
  const ended = { calls: Math.max(0, count - baseline.mark), refused: baseline.refused }
  const isNext = hour === baseline.hour + 1
  learnHour(baseline, baseline.hour - 1, baseline.before)
  if (!isNext) learnHour(baseline, baseline.hour, ended)
  Object.assign(baseline, { hour, mark: count, refused: false, before: isNext ? ended : QUIET })
}

/** When the list is full, the action that was used longest ago makes room. */
export function learnAction({ actions }: Baseline, action: KnownAction): void {
  const index = actions.findIndex(([hash]) => hash === action[0])
  actions[index < 0 ? actions.length : index] = action
  if (actions.length <= MAX_ACTIONS) return
  // On a tie the newest goes, so that a burst of made-up paths cannot push out today's real ones.
  const oldest = Math.min(...actions.map(([, , , lastDay]) => lastDay))
  actions.splice(
    actions.findLastIndex(([, , , lastDay]) => lastDay === oldest),
    1,
  )
}
