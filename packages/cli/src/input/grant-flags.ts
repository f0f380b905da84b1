import type { Limits } from '@trustlatch/core'
import { type Command, Option } from 'commander'
import { Failure } from '../io/failure.js'
import { formatDate, parseDate, parseDuration } from './time.js'
import {
  parseAmount,
  parseCount,
  parseDays,
  parseFilledList,
  parseHours,
  parseList,
  parseOrigin,
  parseRate,
} from './values.js'

export interface ExpiryFlags {
  expiresIn?: number
  until?: number
}

/** What `issue` and `delegate` share. */
export interface GrantFlags extends ExpiryFlags, Limits {
  scopes?: string[]
  audience?: string[]
  wallets?: string[]
  maxDepth?: number
  days?: number[]
  timeZone?: string
}

export function addExpiryFlags(command: Command, fallback: string): Command {
  const span = new Option('--expires-in <span>', `lifetime, such as 15m, 1h or 7d (default: ${fallback})`)
  return command
    .addOption(span.argParser(parseDuration).conflicts('until'))
    .option('--until <date>', 'expiry, such as 2027-01-31 (its end, in UTC) or 2027-01-31T18:00Z', parseDate)
}

export function addGrantFlags(command: Command, lifetime: string): Command {
  const parseAudience = (text: string, earlier: string[] = []): string[] => [
    ...earlier,
    ...parseFilledList(text).map(parseOrigin),
  ]
  command
    .option('--scopes <list>', 'what the agent may do, such as orders:read,orders:write', parseList)
    .option('--audience <url>', 'an API that may accept the token; repeatable', parseAudience)
  return addExpiryFlags(command, lifetime)
    .option('--wallets <list>', 'CAIP-10 accounts that the agent may pay from', parseFilledList)
    .option('--depth, --max-depth <n>', 'how many delegations may follow (default: 0)', parseCount)
    .optionsGroup('Limits:')
    .option('--currency <code>', 'of the amounts, such as USD', (text) => text.trim().toUpperCase())
    .option('--max-amount <amount>', 'the most that one call may spend', parseAmount)
    .option('--daily-amount <amount>', 'the most that may be spent in one UTC day', parseAmount)
    .option('--approval-above <amount>', 'a person must approve a larger spend', parseAmount)
    .option('--rate <calls/span>', 'such as 100/1m', parseRate)
    .option('--max-uses <n>', 'calls per token', parseCount)
    .option('--hours <from-to>', 'such as 09:00-17:00', parseHours)
    .option('--days <list>', 'with --hours, such as mon-fri', parseDays)
    .option('--time-zone <zone>', 'with --hours, such as Europe/Paris (default: UTC)')
    .option('--networks <list>', 'CIDRs that calls must come from', parseFilledList)
    .option('--countries <list>', 'two-letter codes that calls must come from', parseFilledList)
    .optionsGroup('Options:')
}

/** Seconds from `now`, if a flag gives an expiry. */
export function lifetimeOf({ expiresIn, until }: ExpiryFlags, now: number): number | undefined {
  if (until === undefined) return expiresIn
  if (until <= now) throw new Failure('usage', `--until is in the past: ${formatDate(until)}.`)
  return until - now
}

function limitsOf(flags: GrantFlags): Limits | undefined {
  const { currency, maxAmount, dailyAmount, approvalAbove, rate, maxUses, networks, countries } = flags
  const { days, timeZone } = flags
  if (!currency && (maxAmount ?? dailyAmount ?? approvalAbove)) {
    throw new Failure('usage', 'An amount needs --currency, such as --currency USD.')
  }
  if (!flags.hours && (days ?? timeZone) !== undefined) {
    throw new Failure(
      'usage',
      '--days and --time-zone need --hours. For whole days, give --hours 00:00-24:00.',
    )
  }
  const hours = flags.hours && { ...flags.hours, timeZone, days }
  const limits = {
    currency,
    maxAmount,
    dailyAmount,
    approvalAbove,
    rate,
    maxUses,
    hours,
    networks,
    countries,
  }
  return Object.values(limits).some((limit) => limit !== undefined) ? limits : undefined
}

export interface GrantTerms {
  scopes: string[] | undefined
  audience: string | string[] | undefined
  wallets: string[] | undefined
  maxDepth: number | undefined
  limits: Limits | undefined
}

/** The flags as options of `issue` and `delegate`, less the lifetime. */
export function termsOf(flags: GrantFlags): GrantTerms {
  const { scopes, audience, wallets, maxDepth } = flags
  return {
    scopes,
    audience: audience?.length === 1 ? audience[0] : audience,
    wallets,
    maxDepth,
    limits: limitsOf(flags),
  }
}
