import { InvalidArgumentError } from 'commander'

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|weeks?)$/, 7 * 86_400],
  [/^(y|years?)$/, 365 * 86_400],
]
const MAX_DURATION = 100 * 365 * 86_400
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
)
const DATE_ADVICE = 'Write it as 2027-01-31, or with a time and zone as 2027-01-31T18:00Z.'

/** Seconds, from `90s`, `1h30m`, `7 days` or a bare number. */
export function parseDuration(input: string): number {
  if (/\d\s*(M\b|[Mm]o)/.test(input)) {
    throw new InvalidArgumentError('It is ambiguous. Write minutes as 30min, and months in days, as 30d.')
  }
  const text = input.trim().toLowerCase()
  let seconds = /^\d+$/.test(text) ? Number(text) : 0
  if (/^(\d+(\.\d{1,2})? ?[a-z]+ ?)+$/.test(text)) {
    for (const [, count, unit = ''] of text.matchAll(/([\d.]+) ?([a-z]+)/g)) {
      seconds += Number(count) * (UNITS.find(([name]) => name.test(unit))?.[1] ?? Number.NaN)
    }
  }
  if (seconds >= 1 && seconds <= MAX_DURATION) return Math.round(seconds)
  throw new InvalidArgumentError('Give a time span from 1s to 100y, such as 15m, 1h or 7d.')
}

/** Year, month and day, from any spelling that has one reading. */
function readDay(text: string): (number | undefined)[] {
  const parts = text.split(/[-/.,\s]+/)
  if (parts.length !== 3) return []
  const numbers = parts.map((part) => Number(part.replace(/(?<=\d)(st|nd|rd|th)$/, '')))
  const [a, b, c] = numbers as [number, number, number]
  const month = (part = ''): number =>
    MONTHS.findIndex((name) => part.length > 2 && name.startsWith(part)) + 1
  if (a > 999) return [a, month(parts[1]) || b, c]
  if (month(parts[0])) return [c, month(parts[0]), b]
  if (month(parts[1])) return [c, month(parts[1]), a]
  if (c < 1000) throw new InvalidArgumentError(`It is ambiguous, as no part is a full year. ${DATE_ADVICE}`)
  if (a !== b && a <= 12 && b <= 12) {
    throw new InvalidArgumentError(`It is ambiguous: the day or the month may come first. ${DATE_ADVICE}`)
  }
  return a > 12 ? [c, b, a] : [c, a, b]
}

/** Unix seconds. A day alone lasts to its end in UTC; a time must name its zone. */
export function parseDate(input: string): number {
  const text = input.trim().toLowerCase()
  if (/^\d{10}$/.test(text)) return Number(text)
  const clock = /[t ](\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/.exec(text)
  const [year = 0, month = 0, day = 0] = readDay(text.slice(0, clock?.index).replace(/[, ]+$/, ''))
  const [, hour = '23', minute = '59', second = clock ? '00' : '59', zone = clock ? '' : 'z'] = clock ?? []
  const pad = (value: number | string): string => String(value).padStart(2, '0')
  const local = `${year}-${pad(month)}-${pad(day)}T${pad(hour)}:${minute}:${second}`
  // `Date` would roll 30 February over into March.
  if (!new Date(`${local}Z`).toJSON()?.startsWith(local)) {
    throw new InvalidArgumentError(`It is not a date. ${DATE_ADVICE}`)
  }
  if (!zone) throw new InvalidArgumentError(`It is ambiguous without a time zone. ${DATE_ADVICE}`)
  const offset = /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : '00'}` : 'Z'
  const time = Date.parse(local + offset)
  if (Number.isNaN(time)) throw new InvalidArgumentError(`Its time zone does not exist. ${DATE_ADVICE}`)
  return time / 1000
}

export function formatDate(seconds: number): string {
  return new Date(seconds * 1000).toJSON()?.replace(/\.\d+Z$/, 'Z') ?? String(seconds)
}

/** Rounded to the largest unit that fits about twice, or exactly. */
export function formatDuration(seconds: number): string {
  const units = Object.entries({ d: 86_400, h: 3600, m: 60 })
  const [unit, size] = units.find(([, size]) => seconds >= 2 * size || seconds === size) ?? ['s', 1]
  return `${Math.round(seconds / size)}${unit}`
}

export function formatExpiry(expiresAt: number, now: number): string {
  const span = formatDuration(Math.abs(expiresAt - now))
  return `${formatDate(expiresAt)} (${expiresAt > now ? `in ${span}` : `expired ${span} ago`})`
}
