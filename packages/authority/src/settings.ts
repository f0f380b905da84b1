import { Resolver } from 'node:dns/promises'
import { assertOption, checkKeys, checkTypes, isCount, isSecureUrl } from '@trustlatch/core/internal'

type LogMethod = (fields: object, message: string) => void

export interface AuthorityOptions {
  /** The public origin, such as `https://trust.example.com`. It is the `iss` of every token. */
  issuer: string
  /** The folder of the embedded database. Default `trustlatch-data`. */
  data?: string | undefined
  /** A PostgreSQL URL, in place of `data`. */
  databaseUrl?: string | undefined
  /** At least 32 characters. It replaces the stored admin key. Without it, the first start makes one. */
  adminKey?: string | undefined
  /** At least 32 characters. Encrypts the signing keys at rest. */
  keySecret?: string | undefined
  /** The secret before `keySecret`, for the one start that changes or removes it. */
  oldKeySecret?: string | undefined
  /** Seconds that a token lasts. Default 900, at most a day. */
  tokenLifetime?: number | undefined
  /** Seconds for which an API may keep the status list. Default 60. */
  statusLifetime?: number | undefined
  /** Days for which one key signs. Default 30. */
  rotationDays?: number | undefined
  /** Requests a minute for each directory visitor and each agent, and ten times that for an owner. Default 120. */
  rateLimit?: number | undefined
  /** How many proxies in front add to `X-Forwarded-For`. Default 0. */
  proxies?: number | undefined
  /** pino's shape. Default: no log. */
  logger?: { info: LogMethod; warn: LogMethod; error: LogMethod } | undefined
  /** Looks up TXT records, as `dns.promises.resolveTxt` does. */
  resolveTxt?: ((name: string) => Promise<string[][]>) | undefined
  /** Milliseconds since the epoch. */
  now?: (() => number) | undefined
}

export const MINUTE = 60_000
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

/** Each number's default, least and greatest value. */
export const NUMBERS = {
  tokenLifetime: [900, 10, DAY / 1000],
  statusLifetime: [60, 1, 3600],
  rotationDays: [30, 1, 3650],
  rateLimit: [120, 1, 1_000_000_000],
  proxies: [0, 0, 10],
} as const

const SECRETS = {
  adminKey: 'TRUSTLATCH_ADMIN_KEY',
  keySecret: 'TRUSTLATCH_KEY_SECRET',
  oldKeySecret: 'TRUSTLATCH_OLD_KEY_SECRET',
} as const

export type Settings = AuthorityOptions &
  Record<keyof typeof NUMBERS, number> & {
    resolveTxt(name: string): Promise<string[][]>
    now(): number
  }

export function readSettings(options: AuthorityOptions): Settings {
  const others = ['issuer', 'data', 'databaseUrl', 'logger', 'resolveTxt', 'now']
  checkKeys(
    options,
    [...others, ...Object.keys({ ...NUMBERS, ...SECRETS })],
    'the options of createAuthority',
  )
  checkTypes(options, 'function', ['resolveTxt', 'now'])
  checkTypes(options, 'string', ['data', 'databaseUrl', 'adminKey', 'keySecret', 'oldKeySecret'])
  const { issuer, data, databaseUrl } = options
  assertOption(
    isSecureUrl(issuer),
    'issuer must be an https URL (or http on loopback), such as https://trust.example.com',
  )
  const { origin } = new URL(issuer)
  assertOption(
    issuer === origin,
    `APIs compare the issuer exactly, and it can have no path. Write it as ${origin}`,
  )
  assertOption(
    databaseUrl === undefined || /^postgres(ql)?:\/\//.test(databaseUrl),
    'databaseUrl (DATABASE_URL) must start with postgres://. Leave it out to use SQLite',
  )
  assertOption(
    data === undefined || databaseUrl === undefined,
    'give either data (--data) for SQLite or databaseUrl (DATABASE_URL) for PostgreSQL, not both',
  )
  for (const [name, variable] of Object.entries(SECRETS)) {
    const secret = options[name as keyof typeof SECRETS]
    assertOption(
      secret === undefined || /^[!-~]{32,256}$/.test(secret),
      `${name} (${variable}) must be 32 to 256 characters with no space. Make one with: openssl rand -hex 32`,
    )
  }
  const numbers = Object.entries(NUMBERS).map(([name, [fallback, min, max]]) => {
    const value = options[name as keyof typeof NUMBERS] ?? fallback
    assertOption(isCount(value, min) && value <= max, `${name} must be a whole number from ${min} to ${max}`)
    return [name, value]
  })
  return {
    ...options,
    ...Object.fromEntries(numbers),
    resolveTxt: options.resolveTxt ?? ((name) => new Resolver({ timeout: 2000, tries: 2 }).resolveTxt(name)),
    now: options.now ?? (() => Date.now()),
  }
}
