// Parsers for the values of flags. Commander puts the flag's name and value before their messages.
import type { Limits, TrustLevel } from '@trustlatch/core'
import { isSecureUrl, parseUrl, type SigningAlgorithm, toTrustLevel } from '@trustlatch/core/internal'
import { InvalidArgumentError, Option } from 'commander'
import { parseDuration } from './time.js'

const DAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday']

function need<T>(value: T | undefined | null | false, advice: string): T {
  if (value === undefined || value === null || value === false) throw new InvalidArgumentError(advice)
  return value
}

export function parseLevel(text: string): TrustLevel {
  return need(toTrustLevel(text.trim().replace(/^l?/i, 'L')), 'Give a level from L0 to L4.')
}

export function parseCount(text: string): number {
  return need(/^\d{1,15}$/.test(text.trim()) && Number(text), 'Give a whole number.')
}

export function parseScore(text: string): number {
  return need(/^\d+(\.\d+)?$/.test(text) && Number(text) <= 100 && Number(text), 'Give 0 to 100.')
}

/** Items between commas or spaces. A repeated flag adds to the list. */
export function parseList(text: string, earlier: readonly string[] = []): string[] {
  return [...new Set([...earlier, ...text.split(/[\s,]+/).filter(Boolean)])]
}

/** For a list that restricts: an unset shell variable must not turn into no restriction. */
export function parseFilledList(text: string, earlier?: readonly string[]): string[] {
  need(parseList(text).length > 0, 'Give at least one.')
  return parseList(text, earlier)
}

export function parseAmount(text: string): string {
  return need(
    /^\d+(\.\d{1,6})?$/.test(text.trim()) && text.trim(),
    'Give digits with a dot before any decimals, such as 1500.00, and no comma or currency sign.',
  )
}

export function parseRate(text: string): Limits['rate'] {
  const [, max = '', window = ''] = need(/^(\d+) ?\/ ?(.+)$/.exec(text.trim()), 'Write it as 100/1m or 5/s.')
  return { max: parseCount(max), perSeconds: parseDuration(/^\d/.test(window) ? window : `1${window}`) }
}

export function parseHours(text: string): { from: string; to: string } {
  const match = /^(\d\d?:\d\d) ?[-–] ?(\d\d?:\d\d)$/.exec(text.trim())
  const [, from = '', to = ''] = need(match, 'Write it as 09:00-17:00.')
  return { from: from.padStart(5, '0'), to: to.padStart(5, '0') }
}

/** 1 (Monday) to 7, from `mon-fri`, `sat,sun` or `1-5`. */
export function parseDays(text: string): number[] {
  const toDay = (name: string): number => {
    const day = DAYS.findIndex((day, at) => name === `${at + 1}` || (name.length > 2 && day.startsWith(name)))
    return need(day >= 0 && day, 'Write it as mon-fri, sat,sun or 1-5.')
  }
  const days = parseFilledList(text.toLowerCase()).flatMap((item) => {
    const [from = 0, to = from] = item.split(/-(.*)/, 2).map(toDay)
    return Array.from({ length: ((to - from + 7) % 7) + 1 }, (_, step) => ((from + step) % 7) + 1)
  })
  return [...new Set(days)].sort()
}

export function parseHttpUrl(text: string): URL {
  const url = parseUrl(text.trim())
  return need(
    url && /^https?:$/.test(url.protocol) && !url.username && !url.password && url,
    'Give a whole URL with no password in it, such as https://api.example.com',
  )
}

/** An API's address as a verifier spells it, since `aud` is compared as text. */
export function parseOrigin(text: string): string {
  const { origin, pathname, search, hash } = parseHttpUrl(text)
  return need(!search && !hash && origin + pathname.replace(/\/$/, ''), 'Leave out the query and fragment.')
}

/** Kept as typed, since verifiers compare it with their own setting as text. */
export function parseIssuer(input: string): string {
  const text = input.trim()
  return need(
    isSecureUrl(text) && /^https?:\/\/[^\s?#,]+$/.test(text) && text,
    'Give an https URL (or http on loopback) with no query, such as https://trust.example.com',
  )
}

export function algorithmOption(description: string): Option {
  const names: Record<string, SigningAlgorithm> = { es256: 'ES256', eddsa: 'EdDSA', ed25519: 'EdDSA' }
  return new Option('--alg <name>', description)
    .choices(['ES256', 'EdDSA'])
    .argParser((text) => need(new Map(Object.entries(names)).get(text.toLowerCase()), 'Give ES256 or EdDSA.'))
}
