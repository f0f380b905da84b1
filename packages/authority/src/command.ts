import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import { parseArgs } from 'node:util'
import { getRequestListener } from '@hono/node-server'
import { assertOption, isCount, isLoopback, parseUrl, SetupError } from '@trustlatch/core/internal'
import { levels, pino } from 'pino'
import { createAuthority } from './authority.js'
import { readLevelsFile } from './lib/levels-file.js'
import type { AuthorityOptions } from './lib/settings.js'

const HELP = `Usage: trustlatch-authority --issuer URL [options]
       trustlatch-authority backup FILE [--data DIR]

  --issuer URL           The public origin, such as https://trust.example.com
  --port N               Default: PORT, a loopback issuer's port, or 8787
  --host ADDRESS         Default: 127.0.0.1 for a loopback issuer, or else every address
  --data DIR             The SQLite database's folder. Default: trustlatch-data
  --levels FILE          The currency and the limits of each level, in YAML or JSON. Default: the last start's
  --signup MODE          closed, or review to let anyone apply. Default: closed
  --token-lifetime S     Seconds that a token lasts. Default: 900
  --status-lifetime S    Seconds for which an API keeps the status list. Default: 60
  --rotation-days N      Days for which one key signs. Default: 30
  --rate-limit N         Requests a minute for each visitor and agent. Default: 120
  --proxies N            How many proxies in front add to X-Forwarded-For. Default: 0
  --dns-server ADDRESS   The DNS server for domain proofs. Default: the system's

Environment:
  DATABASE_URL               Use PostgreSQL, which several replicas can share
  TRUSTLATCH_ADMIN_KEY       The admin key. Without it, the first start prints one
  TRUSTLATCH_KEY_SECRET      Encrypts the signing keys at rest
  TRUSTLATCH_OLD_KEY_SECRET  The previous secret, for the one start that changes it
  LOG_LEVEL                  One of pino's levels. Default: info
`

const SHUTDOWN_PATIENCE_MS = 10_000
const text = { type: 'string' } as const
const OPTIONS = {
  issuer: text,
  port: text,
  host: text,
  data: text,
  levels: text,
  signup: text,
  'dns-server': text,
  'token-lifetime': text,
  'status-lifetime': text,
  'rotation-days': text,
  'rate-limit': text,
  proxies: text,
  help: { type: 'boolean', short: 'h' },
} as const

function readArguments(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (error) {
    throw new SetupError(`${(error as Error).message.split('. ', 1)[0]}. See --help`)
  }
}

function toNumber(value: string | undefined): number | undefined {
  if (value === undefined) return undefined
  return /^\d+$/.test(value) ? Number(value) : Number.NaN
}

/** Takes no new connection, and gives the requests under way a while to finish. */
async function drain(server: Server): Promise<void> {
  const idle = setInterval(() => server.closeIdleConnections(), 50)
  const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_PATIENCE_MS)
  await new Promise((resolve) => server.close(resolve))
  clearInterval(idle)
  clearTimeout(deadline)
}

export async function main(args: string[], env: NodeJS.ProcessEnv): Promise<void> {
  const { values, positionals } = readArguments(args)
  const { issuer, data } = values
  // A secret that was read from a file usually ends in a line break.
  const variable = (name: string): string | undefined => env[name]?.trim() || undefined
  const databaseUrl = variable('DATABASE_URL')
  if (values.help) return void process.stdout.write(HELP)
  if (positionals.length > 0) {
    const [command, target, ...rest] = positionals
    assertOption(
      command === 'backup' && target && rest.length === 0,
      'the only command is "backup FILE". See --help',
    )
    assertOption(data ?? !databaseUrl, 'backup is for SQLite. Back PostgreSQL up with pg_dump')
    return (await import('./db/sqlite.js')).backUp(data, target)
  }

  assertOption(
    issuer,
    'give the public URL, as in --issuer https://trust.example.com or --issuer http://localhost:8787',
  )
  const url = parseUrl(issuer)
  const isLocal = url !== undefined && isLoopback(url.hostname)
  const port = toNumber(values.port ?? variable('PORT') ?? ((isLocal && url.port) || '8787'))
  assertOption(isCount(port) && port < 65_536, '--port must be a whole number below 65536')
  const loopback = url?.hostname === 'localhost' ? '127.0.0.1' : url?.hostname.replace(/[[\]]/g, '')
  const level = variable('LOG_LEVEL') ?? 'info'
  assertOption(
    level === 'silent' || Object.hasOwn(levels.values, level),
    'LOG_LEVEL must be info, warn, error or silent',
  )
  const logger = pino({ level })

  const authority = await createAuthority({
    issuer,
    data,
    databaseUrl,
    logger,
    levels: values.levels === undefined ? undefined : readLevelsFile(values.levels),
    signup: values.signup as AuthorityOptions['signup'],
    dnsServer: values['dns-server'],
    adminKey: variable('TRUSTLATCH_ADMIN_KEY'),
    keySecret: variable('TRUSTLATCH_KEY_SECRET'),
    oldKeySecret: variable('TRUSTLATCH_OLD_KEY_SECRET'),
    tokenLifetime: toNumber(values['token-lifetime']),
    statusLifetime: toNumber(values['status-lifetime']),
    rotationDays: toNumber(values['rotation-days']),
    rateLimit: toNumber(values['rate-limit']),
    proxies: toNumber(values.proxies),
  })
  try {
    // Beside the log and not in it, since logs are shipped elsewhere.
    if (authority.newAdminKey)
      process.stderr.write(`\nAdmin key, shown only this once: ${authority.newAdminKey}\n\n`)
    const server = createServer({ requestTimeout: 30_000 }, getRequestListener(authority.fetch))
    await once(server.listen(port, values.host ?? (isLocal ? loopback : undefined)), 'listening')
    const stopped = new Promise((resolve) => process.once('SIGTERM', resolve).once('SIGINT', resolve))
    const database = databaseUrl ? 'postgres' : 'sqlite'
    logger.info({ issuer, address: server.address(), database, console: `${issuer}/console` }, 'listening')
    logger.info({ signal: await stopped }, 'stopping')
    await drain(server)
  } finally {
    await authority.close()
  }
  logger.info('stopped')
}
