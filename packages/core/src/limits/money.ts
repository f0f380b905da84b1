import { isObject } from '../lib/values.js'
import { refuse } from '../refusal.js'

/** An amount in whole millionths, which are exact in a double up to {@link MAX_MICROS}. */
export interface Money {
  micros: number
  /** In upper case. */
  currency: string
}

export const MAX_MICROS = 9_000_000_000 * 1_000_000

/** Reads a plain decimal. Anything above the maximum comes back as `Infinity`. */
export function toMicros(text: unknown, round: 'up' | 'down'): number | undefined {
  const match = typeof text === 'string' && text.length <= 400 && /^(\d+)(?:\.(\d{1,6})(\d*))?$/.exec(text)
  if (!match) return undefined
  const [, whole = '', fraction = '', rest = ''] = match
  const micros = BigInt(whole + fraction.padEnd(6, '0')) + (round === 'up' && /[1-9]/.test(rest) ? 1n : 0n)
  return micros > MAX_MICROS ? Number.POSITIVE_INFINITY : Number(micros)
}

/** The shortest decimal form. */
export function formatMicros(micros: number | bigint): string {
  const digits = String(micros).padStart(7, '0')
  return `${digits.slice(0, -6)}.${digits.slice(-6)}`.replace(/\.?0*$/, '')
}

export function toCurrency(value: unknown): string | undefined {
  return typeof value === 'string' && /^[A-Za-z0-9]{1,16}$/.test(value) ? value.toUpperCase() : undefined
}

/** A number counts as its shortest decimal spelling, which JavaScript gives with an exponent at both extremes. */
function spell(value: number): string {
  if (value > 0 && value < 1e-6) return '0.000001'
  return Number.isFinite(value) && value >= 1e21 ? BigInt(value).toString() : String(value)
}

/** Reads a decimal string or a number as millionths, rounded up. */
export function readDecimal(value: unknown): number | undefined {
  return toMicros(typeof value === 'number' ? spell(value) : value, 'up')
}

export const NO_AMOUNT = refuse(
  'malformed_request',
  'The request needs an amount that is a decimal of 0 or more, and a currency code.',
)

/** Reads what a rule's `amount` gave, or refuses. */
export function readAmount(amount: unknown): Money {
  const { value, currency: code } = isObject(amount) ? amount : ({} as Record<string, unknown>)
  const micros = readDecimal(value)
  const currency = toCurrency(code)
  if (micros === undefined || !currency) throw NO_AMOUNT
  if (micros > MAX_MICROS)
    throw refuse('limit_exceeded', 'The amount is above 9,000,000,000, the most that is counted.')
  return { micros, currency }
}
