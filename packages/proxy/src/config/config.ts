// Checks the whole configuration. It opens no connection and writes no file.

import { type AuditLogOptions, auditLog } from '@trustlatch/audit'
import type { VerifierOptions } from '@trustlatch/core'
import {
  assertOption,
  checkKeys,
  checkTypes,
  createOriginPicker,
  DEFAULT_MAX_BODY_BYTES,
  isCount,
  parseUrl,
} from '@trustlatch/core/internal'
import type { ClientOptions } from '../http/client.js'
import type { CredentialPlaces } from '../http/credentials.js'
import type { ProxyRequest } from '../http/request.js'
import type { Rules } from '../rules/admit.js'
import { readCallers } from './callers.js'
import type { RuleSummary } from './describe.js'
import { type ConfigSource, loadSettings, pathIn } from './load.js'
import {
  assertNotItself,
  readClientOptions,
  readPort,
  readTimeouts,
  readUpstream,
  type Timeouts,
} from './network.js'
import { at, type Mapping, member, toMapping, toText } from './place.js'
import { readRules } from './policies.js'
import { BASE_RULE_KEYS, type RuleContext } from './rule.js'

/** What only a restart can change. */
export interface FixedConfig {
  host: string
  port: number
  healthPort: number | undefined
  redis: string | undefined
  prefix: string | undefined
  audit: AuditLogOptions | undefined
}

export interface Config {
  fixed: FixedConfig
  upstream: URL
  timeouts: Timeouts
  client: ClientOptions
  places: CredentialPlaces
  verifier: VerifierOptions<ProxyRequest>
  rules: Rules
  summary: RuleSummary[]
  logLevel: string
  accessLog: boolean
}

/** These go to the verifier as they are, and it checks them. */
const VERIFIER_KEYS = [
  'origin',
  'mode',
  'advertise',
  'helpUrl',
  'passPreflight',
  'rebuiltQuery',
  'debug',
  'cache',
  'maxCacheBytes',
  'clockTolerance',
  'maxBodyBytes',
]

const KEYS = [
  ...['upstream', 'host', 'port', 'healthPort', 'timeouts', 'trustedProxies', 'countryHeader'],
  ...['issuers', 'oauth', 'apiKeys', 'webBotAuth', 'routes', 'openapi', 'mcp'],
  ...['redis', 'prefix', 'store', 'audit', 'logLevel', 'accessLog'],
  ...BASE_RULE_KEYS,
  ...VERIFIER_KEYS,
]

function readStore({ redis, prefix, store }: Mapping): RuleContext['store'] {
  at('store', () => {
    assertOption(
      store === undefined || store === 'memory',
      'this can only be "memory". For Redis, set "redis: URL"',
    )
    assertOption(
      store === undefined || redis === undefined,
      'there can be one store. Leave out this or redis',
    )
  })
  at('prefix', () =>
    assertOption(
      prefix === undefined || redis !== undefined,
      'this starts the keys in Redis, so set redis too',
    ),
  )
  if (redis === undefined) return store === undefined ? 'default' : 'memory'
  const isUrl = /^rediss?:$/.test(parseUrl(redis)?.protocol ?? '')
  at('redis', () =>
    assertOption(isUrl, 'this must be a URL such as redis://host:6379, or rediss://host:6379 for TLS'),
  )
  return 'redis'
}

async function readAudit(value: unknown, source: ConfigSource): Promise<AuditLogOptions> {
  const { file, key, sizes } = at('audit', () => {
    const written = toMapping(value, '{ file: audit.jsonl, key: audit.key }')
    checkKeys(
      written,
      ['file', 'key', 'checkpointEvery', 'checkpointSeconds', 'maxBytes', 'maxQueue'],
      'audit',
    )
    const { file, key, ...sizes } = written
    assertOption(
      file && key,
      'this needs a file, and the file of a key that signs it, as "trustlatch keygen" makes',
    )
    return { file: at('file', () => toText(file)), key: at('key', () => toText(key)), sizes }
  })
  const privateJwk = await source.readPrivateKey(pathIn(source, key))
  // A log that writes nowhere checks the other options, and leaves the file to any proxy that is running.
  await at('audit', () => auditLog({ ...sizes, maxBytes: undefined, privateJwk, sink() {} })).close()
  return { ...sizes, file: pathIn(source, file), privateJwk }
}

function readLogLevel(value: unknown): string {
  assertOption(
    ['info', 'warn', 'error', 'silent'].includes(value as string),
    'this must be info, warn, error or silent',
  )
  return value as string
}

function readBodyLimit(value: unknown): number {
  assertOption(isCount(value), 'this must be a whole number of bytes')
  return value
}

/** Reads the file, the flags and the files that they name. A mistake throws, and names its place and the fix. */
export async function readConfig(source: ConfigSource): Promise<Config> {
  const settings = await loadSettings(source)
  checkKeys(settings, KEYS, 'the settings')
  checkTypes(settings, 'boolean', ['accessLog'])
  const upstream = at('upstream', () => readUpstream(settings.upstream))
  const host = member(settings, 'host', toText) ?? '127.0.0.1'
  const port = member(settings, 'port', readPort) ?? 8080
  at('upstream', () => assertNotItself(upstream, host, port))
  at('origin', () => {
    assertOption(
      settings.origin !== undefined,
      'this is missing. Give the URL at which agents call the proxy, such as https://api.example.com, or "loopback" for development',
    )
    createOriginPicker(settings.origin as string)
  })
  const client = readClientOptions(settings)
  const context = {
    store: readStore(settings),
    maxBodyBytes: member(settings, 'maxBodyBytes', readBodyLimit) ?? DEFAULT_MAX_BODY_BYTES,
    knowsCountries: client.countryHeader !== undefined,
  }
  const { rules, summary, issuers: fromDocument } = await readRules(settings, context, source)
  const { issuers, formats, places } = readCallers(settings, fromDocument)
  const passedOn = Object.entries(settings).filter(([key]) => VERIFIER_KEYS.includes(key))
  return {
    fixed: {
      host,
      port,
      healthPort: member(settings, 'healthPort', readPort),
      redis: member(settings, 'redis', toText),
      prefix: member(settings, 'prefix', toText),
      audit: settings.audit === undefined ? undefined : await readAudit(settings.audit, source),
    },
    upstream,
    timeouts: at('timeouts', () => readTimeouts(settings.timeouts)),
    client,
    places,
    verifier: { ...Object.fromEntries(passedOn), issuers, formats },
    rules,
    summary,
    logLevel: member(settings, 'logLevel', readLogLevel) ?? 'info',
    accessLog: settings.accessLog === true,
  }
}
