/** What each trust level stands for, in a word or two. */
export const LEVEL_MEANINGS = {
  L0: 'unknown',
  L1: 'identified',
  L2: 'may write',
  L3: 'may pay',
  L4: 'full trust',
} as const

export const formatCount = (count: number | bigint): string => count.toLocaleString('en-US')

/** A count with its noun, as in `1 agent` and `1,200 agents`. */
export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`

/**
 * A decimal string, exactly, with at least two decimals: `1,019.50 USD`. It is never rounded. Text that is no plain
 * decimal is shown as it is.
 */
export function formatMoney(value: string, currency?: string): string {
  const [, whole, fraction = ''] = /^(\d{1,40})(?:\.(\d{1,40}))?$/.exec(value) ?? []
  const amount = whole ? `${formatCount(BigInt(whole))}.${fraction.replace(/0+$/, '').padEnd(2, '0')}` : value
  return currency ? `${amount} ${currency}` : amount
}

/** A date, an RFC 3339 string or Unix milliseconds, to the minute: `2027-01-06 14:05 UTC`. */
export function formatTime(when: Date | string | number): string {
  const date = new Date(when)
  if (Number.isNaN(date.getTime())) return 'an unknown time'
  return date.toISOString().replace(/T(\d\d:\d\d).*/, ' $1 UTC')
}

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const

/** How far a time is from `now`, both in Unix milliseconds: `just now`, `5 minutes ago` or `in 2 days`. */
export function formatAgo(when: number, now: number): string {
  const distance = Math.abs(now - when)
  const [unit, length] = UNITS.find(([, length]) => distance >= length) ?? []
  if (!length) return when > now ? 'within a minute' : 'just now'
  const span = plural(Math.floor(distance / length), unit ?? '')
  return when > now ? `in ${span}` : `${span} ago`
}
