// The periods that limits count in. Days and months are UTC, and are numbered from 1970.

export const HOUR_MS = 3_600_000
export const DAY_MS = 24 * HOUR_MS
/** A counter outlives its window by this, for replicas whose clocks differ. */
export const SKEW_MS = 10_000
/** A total outlives its day or month by this, so that a spend from just before midnight can still be returned. */
export const GRACE_MS = HOUR_MS

export function dayAt(time: number): number {
  return Math.floor(time / DAY_MS)
}

export function monthOfDay(day: number): number {
  const date = new Date(day * DAY_MS)
  return (date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth()
}

export function endOfDay(day: number): number {
  return (day + 1) * DAY_MS
}

export function endOfMonth(month: number): number {
  return Date.UTC(1970, month + 1)
}
