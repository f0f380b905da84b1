import { LRUCache } from 'lru-cache'

/** Minutes since midnight, with `to` excluded. */
export interface Hours {
  from: number
  to: number
  clock: ZoneClock
  days: readonly number[] | undefined
}

const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun']

/** The weekday (1 is Monday) and minute of the day in one time zone. */
export type ZoneClock = (now: number) => { day: number; minute: number }

const clocks = new LRUCache<string, ZoneClock>({ max: 512 })

/** Gives `undefined` for an unknown zone. */
export function zoneClock(timeZone: string): ZoneClock | undefined {
  const known = clocks.get(timeZone)
  if (known) return known
  let format: Intl.DateTimeFormat
  try {
    const fields = { weekday: 'short', hour: 'numeric', minute: 'numeric' } as const
    format = new Intl.DateTimeFormat('en-US', { timeZone, hourCycle: 'h23', ...fields })
  } catch {
    return undefined
  }
  let last = { at: Number.NaN, day: 0, minute: 0 }
  const clock: ZoneClock = (now) => {
    const at = Math.floor(now / 60_000)
    if (at !== last.at) {
      const parts = Object.fromEntries(format.formatToParts(now).map(({ type, value }) => [type, value]))
      const minute = Number(parts.hour) * 60 + Number(parts.minute)
      last = { at, day: WEEKDAYS.indexOf(parts.weekday as string) + 1, minute }
    }
    return last
  }
  clocks.set(timeZone, clock)
  return clock
}

/** Reads `HH:MM`, up to `24:00`. */
export function toMinutes(text: unknown): number | undefined {
  if (typeof text !== 'string' || !/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/.test(text)) return undefined
  return Number(text.slice(0, 2)) * 60 + Number(text.slice(3))
}

export function withinHours({ from, to, clock, days }: Hours, now: number): boolean {
  const { day, minute } = clock(now)
  if (days && !days.includes(day)) return false
  return from < to ? minute >= from && minute < to : minute >= from || minute < to
}
