import { deepFreeze, isCount, isObject } from '../lib/values.js'
import { invalidCredential } from '../refusal.js'
import type { Limits, RuleLimits } from '../types.js'
import { type Hours, toMinutes, zoneClock } from './hours.js'
import { MAX_MICROS, toCurrency, toMicros } from './money.js'
import { type AddressRange, parseNetwork } from './networks.js'

/** Limits, ready to be applied. Amounts are in millionths. */
export interface ParsedLimits {
  /** A frozen copy of what was given. */
  source: Readonly<Limits>
  currency?: string | undefined
  maxAmount?: number | undefined
  dailyAmount?: number | undefined
  monthlyAmount?: number | undefined
  approvalAbove?: number | undefined
  rate?: Limits['rate']
  maxUses?: number | undefined
  hours?: Hours | undefined
  networks?: AddressRange[] | undefined
  countries?: string[] | undefined
  /** Only a rule's limits have these two. */
  name?: string | undefined
  per?: RuleLimits['per']
}

export const NO_LIMITS: ParsedLimits = { source: Object.freeze({}) }

const MAX_LIST_LENGTH = 256
const MAX_WINDOW_SECONDS = 366 * 86_400

const hasOnly = (value: unknown, keys: readonly string[]): value is Record<string, unknown> =>
  isObject(value) && Object.keys(value).every((key) => keys.includes(key))

function readList<T>(value: unknown, read: (item: unknown) => T | undefined): T[] | undefined {
  const items = Array.isArray(value) && value.length <= MAX_LIST_LENGTH ? value.map(read) : [undefined]
  return items.includes(undefined) ? undefined : (items as T[])
}

function readMoney(value: unknown): number | undefined {
  const micros = toMicros(value, 'down')
  return micros !== undefined && micros <= MAX_MICROS ? micros : undefined
}

function readRate(value: unknown): Limits['rate'] {
  if (!hasOnly(value, ['max', 'perSeconds'])) return undefined
  const { max, perSeconds } = value
  return isCount(max) && isCount(perSeconds, 1) && perSeconds <= MAX_WINDOW_SECONDS
    ? { max, perSeconds }
    : undefined
}

function readHours(value: unknown): Hours | undefined {
  if (!hasOnly(value, ['from', 'to', 'timeZone', 'days'])) return undefined
  const { timeZone = 'UTC' } = value
  const from = toMinutes(value.from)
  const to = toMinutes(value.to)
  const clock = typeof timeZone === 'string' ? zoneClock(timeZone) : undefined
  const days = readList(value.days, (day) => (isCount(day, 1) && day <= 7 ? day : undefined))
  if (from === undefined || from === 1440 || to === undefined || from === to || !clock) return undefined
  return value.days === undefined || days ? { from, to, clock, days } : undefined
}

const readCountry = (code: unknown): string | undefined =>
  typeof code === 'string' && /^[A-Za-z]{2}$/.test(code) ? code.toUpperCase() : undefined

const MONEY = [readMoney, 'a decimal string such as "19.99", of at most 9000000000'] as const

/** Each limit's reader, and the shape that it asks for. */
const READERS = {
  currency: [toCurrency, 'a code such as "USD"'],
  maxAmount: MONEY,
  dailyAmount: MONEY,
  monthlyAmount: MONEY,
  approvalAbove: MONEY,
  rate: [readRate, '{ max, perSeconds } in whole numbers, with a window of at most 366 days'],
  maxUses: [(value: unknown) => (isCount(value) ? value : undefined), 'a whole number'],
  hours: [
    readHours,
    '{ from, to, timeZone?, days? } with two different HH:MM times, an IANA zone and days 1 to 7',
  ],
  networks: [(value: unknown) => readList(value, parseNetwork), `a list of at most ${MAX_LIST_LENGTH} CIDRs`],
  countries: [(value: unknown) => readList(value, readCountry), 'a list of two-letter country codes'],
} as const satisfies { [Name in keyof Limits]-?: readonly [(value: unknown) => ParsedLimits[Name], string] }

const NAMES = Object.keys(READERS) as (keyof Limits)[]

/** Reads limits, or refuses with `credential_invalid`. A limit that is not understood is never skipped. */
export function parseLimits(input: unknown): ParsedLimits {
  if (input === undefined) return NO_LIMITS
  if (!hasOnly(input, NAMES))
    throw invalidCredential(`"limits" must be an object with only ${NAMES.join(', ')}.`)
  const values = NAMES.map((name) => {
    const [read, shape] = READERS[name]
    const value = input[name] === undefined ? undefined : read(input[name])
    if (input[name] !== undefined && value === undefined)
      throw invalidCredential(`"limits.${name}" must be ${shape}.`)
    return [name, value]
  })
  const limits: ParsedLimits = {
    ...Object.fromEntries(values),
    source: deepFreeze(JSON.parse(JSON.stringify(input))),
  }
  const anyAmount = limits.maxAmount ?? limits.dailyAmount ?? limits.monthlyAmount ?? limits.approvalAbove
  if (!limits.currency && anyAmount !== undefined) {
    throw invalidCredential('"limits" has an amount, so it needs a "currency".')
  }
  return limits
}

/** Reads the limits of a rule, which may also say whose counters they use. */
export function parseRuleLimits(input: unknown): ParsedLimits {
  if (!hasOnly(input, [...NAMES, 'name', 'per']))
    throw invalidCredential(`"limits" must be an object with only ${NAMES.join(', ')}, name and per.`)
  const { name, per, ...limits } = input
  if (name !== undefined && !(typeof name === 'string' && name.length > 0 && name.length <= 256))
    throw invalidCredential('"limits.name" must be a text of 1 to 256 characters.')
  if (per !== undefined && per !== 'pair' && per !== 'agent' && per !== 'person')
    throw invalidCredential(`"limits.per" must be 'pair', 'agent' or 'person'.`)
  return { ...parseLimits(limits), name, per }
}
