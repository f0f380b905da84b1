// The limits that each level's tokens carry, which the admin can set.
import type { Limits, TrustLevel } from '@trustlatch/core'
import { formatMicros, MAX_MICROS, SetupError, toCurrency, toMicros } from '@trustlatch/core/internal'
import { z } from 'zod'

/** The limits of one level. Amounts are decimals, in the currency of {@link LevelsOptions}. */
export interface LevelOptions {
  /** The most that an agent may spend in one UTC day. */
  dailyAmount?: string | number | undefined
  /** The most that one call may spend. */
  maxAmount?: string | number | undefined
  /** A call that spends more than this waits for an approval at the API. */
  approvalAbove?: string | number | undefined
  /** Calls in each window. */
  rate?: { max: number; perSeconds: number } | undefined
}

/** The limits of the levels. What is left out keeps its default. */
export interface LevelsOptions extends Partial<Record<TrustLevel, LevelOptions | undefined>> {
  /** The currency of every amount, and of the owners' caps. Default `USD`. */
  currency?: string | undefined
}

export type LevelLimits = Pick<Limits, 'maxAmount' | 'approvalAbove' | 'rate'> & { dailyAmount: string }
export type Levels = Record<TrustLevel, LevelLimits> & { currency: string }

export const micros = (amount: string): number => toMicros(amount, 'down') ?? 0

/** Whether a point may be a separator of thousands, as in `2.500` or `10.000`. */
export const mayBeThousands = (text: string): boolean => /^[1-9]\d{0,2}\.\d00$/.test(text)

const AMOUNT = 'must be a decimal such as 2500 or 19.99, with no separator or sign, of at most 9000000000'
const amount = z
  .union([z.string(), z.number()], AMOUNT)
  .transform((value) => String(value).trim())
  .refine((text) => /^\d{1,10}(\.\d{1,6})?$/.test(text) && micros(text) <= MAX_MICROS, AMOUNT)
  .refine(
    (text) => !mayBeThousands(text),
    'could be thousands or a decimal. Write it with no point, or without the final zeros',
  )
  .transform((text) => formatMicros(micros(text)))

function wholeNumber(min: number, max: number) {
  const error = `must be a whole number from ${min} to ${max}`
  const fromText = (value: unknown) =>
    typeof value === 'string' && /^\d+(\.0)?$/.test(value) ? Number(value) : value
  return z.preprocess(fromText, z.int(error).min(min, error).max(max, error))
}

/** An object with only these members, since a misspelt limit must not be dropped. */
function only<Shape extends z.ZodRawShape>(shape: Shape) {
  const names = Object.keys(shape).join(', ')
  return z.strictObject(shape, {
    error: ({ code }) =>
      code === 'unrecognized_keys' ? `is unknown. The names here are ${names}` : `must be a map of ${names}`,
  })
}

function level(defaultDailyAmount: string) {
  return only({
    dailyAmount: amount.default(defaultDailyAmount),
    maxAmount: amount.optional(),
    approvalAbove: amount.optional(),
    rate: only({ max: wholeNumber(0, 1_000_000_000), perSeconds: wholeNumber(1, 366 * 86_400) }).optional(),
  }).prefault({})
}

const CURRENCY = 'must be a code such as USD or EUR'
/** A file's values arrive as text, in which `null` would pass for a code. */
const isCurrency = (text: string): boolean =>
  toCurrency(text) !== undefined && !/^(null|true|false)$/i.test(text)

const schema = only({
  currency: z.string(CURRENCY).trim().refine(isCurrency, CURRENCY).toUpperCase().default('USD'),
  L0: level('0'),
  L1: level('0'),
  L2: level('100'),
  L3: level('10000'),
  L4: level('100000'),
})

/** Fills in the defaults, or throws an error that names `source` and the place of each fault in it. */
export function readLevels(input: unknown, source = 'levels'): Levels {
  const { data, error } = schema.safeParse(input)
  if (data) return data
  const faults = error.issues.slice(0, 5).map((issue) => {
    const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path
    return `${path.length > 0 ? JSON.stringify(path.join('.').slice(0, 60)) : 'it'} ${issue.message}`
  })
  throw new SetupError(`in ${source}, ${faults.join('. Also, ')}`)
}

export const DEFAULT_LEVELS = readLevels({})

const isLower = (before: string | undefined, after: string | undefined): boolean =>
  after !== undefined && (before === undefined || micros(after) < micros(before))

/** A smaller burst is stricter, and so is a lower average. */
function isSlower(before: Limits['rate'], after: Limits['rate']): boolean {
  if (!after) return false
  return !before || after.max < before.max || after.max / after.perSeconds < before.max / before.perSeconds
}

/** Whether `after` refuses something that `before` allowed. Amounts in two currencies cannot be compared. */
export function isStricter(before: Limits, after: Limits): boolean {
  return (
    before.currency !== after.currency ||
    isLower(before.dailyAmount, after.dailyAmount) ||
    isLower(before.maxAmount, after.maxAmount) ||
    isLower(before.approvalAbove, after.approvalAbove) ||
    isSlower(before.rate, after.rate)
  )
}

/** The limits in a token: the level's, with the owner's cap where that is lower. */
export function tokenLimits(
  levels: Levels,
  trustLevel: TrustLevel,
  ownerCap: string | null = null,
): LevelLimits & { currency: string } {
  const limits = { ...levels[trustLevel], currency: levels.currency }
  if (ownerCap === null || !isLower(limits.dailyAmount, ownerCap)) return limits
  return { ...limits, dailyAmount: formatMicros(micros(ownerCap)) }
}
