import { Resolver } from 'node:dns/promises'
import {
  assertOption,
  checkKeys,
  checkTypes,
  isCount,
  isSecureUrl,
  SetupError,
} from '@trustlatch/core/internal'
import { type Levels, type LevelsOptions, readLevels } from './levels.js'

/** One method of a logger, such as pino's `warn`. */
export type LogMethod = (fields: object, message: string) => void

/** The options of `createAuthority`. */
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
  /**
   * The currency and the limits of each level. A stricter limit than at the last start ends the tokens that it
   * affects. Without this option the stored limits stay, and `{}` goes back to the defaults.
   */
  levels?: LevelsOptions | undefined
  /** With `review`, anyone may apply to join, and the admin decides. Default `closed`. */
  signup?: 'closed' | 'review' | undefined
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
  /** The DNS server that domain proofs ask, as `address` or `address:port`. Default: the system's. */
  dnsServer?: string | undefined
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

export type Settings = Omit<AuthorityOptions, 'levels'> &
  Record<keyof typeof NUMBERS, number> & {
    levels: Levels | undefined
    resolveTxt(name: string): Promise<string[][]>
    now(): number
  }

/** Each lookup has a resolver of its own, so that a record which was missing a moment ago is not remembered so. */
function createTxtLookup(server: string | undefined): Settings['resolveTxt'] {
  function createResolver(): Resolver {
    const resolver = new Resolver({ timeout: 2000, tries: 2 })
    if (server !== undefined) resolver.setServers([server])
    return resolver
  }
  try {
    createResolver()
  } catch {
    throw new SetupError(
      'dnsServer (--dns-server) must be an IP address with an optional port, such as 192.0.2.53:53',
    )
  }
  return (name) => createResolver().resolveTxt(name)
}

export function readSettings(options: AuthorityOptions): Settings {
  const others = [
    'issuer',
    'data',
    'databaseUrl',
    'levels',
    'signup',
    'logger',
    'dnsServer',
    'resolveTxt',
    'now',
  ]
  checkKeys(
    options,
    [...others, ...Object.keys({ ...NUMBERS, ...SECRETS })],
    'the options of createAuthority',
  )
  checkTypes(options, 'function', ['resolveTxt', 'now'])
  checkTypes(options, 'string', ['data', 'databaseUrl', 'dnsServer', 'adminKey', 'keySecret', 'oldKeySecret'])
  const { issuer, data, databaseUrl, levels, signup = 'closed' } = options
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
  assertOption(signup === 'closed' || signup === 'review', 'signup (--signup) must be closed or review')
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
    signup,
    levels: levels === undefined ? undefined : readLevels(levels),
    resolveTxt: options.resolveTxt ?? createTxtLookup(options.dnsServer),
    now: options.now ?? (() => Date.now()),
  }
}
