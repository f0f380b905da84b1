import { isThenable, within } from './lib/async.js'
import { createLog, describeError, type Log } from './lib/log.js'
import { checkKeys, checkTypes, demand, SetupError } from './lib/setup.js'
import { parseUrl } from './lib/url.js'
import { isCount, isFiniteNumber, toList } from './lib/values.js'
import { Approvals } from './limits/approvals.js'
import type { CacheOptions, Client, VerifierOptions } from './options.js'
import { createOriginPicker, type Origin } from './origin.js'
import { type OpenFormat, Readers } from './pipeline/readers.js'
import { type Problem, Refusal, refuse } from './refusal.js'
import { checkStoreFor, readChecks, readMode } from './rule.js'
import { type FormatContext, formatDefinition, type PolicyDefinition, policyDefinition } from './seams.js'
import { boundedStore } from './store/bounded-store.js'
import { memoryStore } from './store/memory-store.js'
import { NativeFormat } from './token/native-format.js'
import type { Async, Check, Decision, Mode, Store } from './types.js'

export const VERIFIER_OPTIONS = [
  'origin',
  'issuers',
  'formats',
  'policy',
  'checks',
  'mode',
  'store',
  'onDecision',
  'logger',
  'client',
  'passPreflight',
  'helpUrl',
  'refusalBody',
  'cache',
  'fetch',
  'now',
  'clockTolerance',
  'maxBodyBytes',
] as const satisfies (keyof VerifierOptions)[]

const CACHE_DEFAULTS: Required<CacheOptions> = {
  keysMaxAge: 300,
  keysStale: 3600,
  statusMaxAge: 60,
  statusStale: 300,
  cooldown: 10,
  timeout: 5,
}

/** A verifier's options, checked, and the caches that go with them. */
export interface Settings extends FormatContext {
  call<T>(what: string, callback: () => Async<T>, excused?: () => boolean): Async<T>
  readers: Readers
  pickOrigin(request: { host: string }): Origin
  policies: readonly PolicyDefinition[]
  checks: readonly Check[]
  mode: Mode
  /** The store as it was given, by which verifiers that share one are told apart from those that do not. */
  sharedStore: Store
  hasOwnStore: boolean
  approvals: Approvals
  observers: readonly ((decision: Decision) => unknown)[]
  client: ((native: unknown) => Client) | undefined
  passPreflight: boolean
  helpUrl: string | undefined
  refusalBody: ((problem: Problem) => unknown) | undefined
  maxBodyBytes: number | undefined
}

let processStore: Store | undefined

function fromEnvironment(name: string, log: Log): string[] | undefined {
  let text: string | undefined
  try {
    text = globalThis.process?.env[name]
  } catch {
    // Deno throws without the permission to read it.
  }
  const values = text?.split(',').map((value) => value.trim())
  if (!values?.some(Boolean)) return undefined
  log('info', `read ${name} from the environment`, {})
  return values.filter(Boolean)
}

/** In milliseconds. */
function readCache(cache: CacheOptions = {}): Required<CacheOptions> {
  checkKeys(cache, Object.keys(CACHE_DEFAULTS), 'cache')
  const entries = Object.entries(CACHE_DEFAULTS).map(([name, fallback]) => {
    const seconds = cache[name as keyof CacheOptions] ?? fallback
    demand(isFiniteNumber(seconds) && seconds >= 0, `cache.${name} must be a number of seconds`)
    demand(
      name !== 'timeout' || (seconds > 0 && seconds <= 300),
      'cache.timeout must be above 0 and at most 300 seconds',
    )
    return [name, seconds * 1000]
  })
  return Object.fromEntries(entries)
}

function createCaller(log: Log, timeout: number): Settings['call'] {
  function fail(what: string, error: unknown): never {
    if (error instanceof Refusal || error instanceof SetupError) throw error
    log('error', `${what} failed`, { error: describeError(error) })
    throw refuse('check_unavailable', 'This API could not finish one of its checks. Try again shortly.')
  }
  return (what, callback, excused) => {
    try {
      const result = within(callback(), timeout, excused)
      return isThenable(result) ? result.catch((error) => fail(what, error)) : result
    } catch (error) {
      return fail(what, error)
    }
  }
}

function checkOptions<Native>(options: VerifierOptions<Native>): void {
  checkKeys(options, VERIFIER_OPTIONS, 'the options')
  checkTypes(options, 'function', ['client', 'refusalBody', 'fetch', 'now'])
  checkTypes(options, 'boolean', ['passPreflight'])
  const { logger, helpUrl, clockTolerance = 0, maxBodyBytes = 0, formats = [] } = options
  demand(
    logger === undefined ||
      (['info', 'warn', 'error'] as const).every((level) => typeof logger?.[level] === 'function'),
    'logger must have info, warn and error, as a pino logger does',
  )
  demand(
    toList(options.onDecision).every((observer) => typeof observer === 'function'),
    'onDecision must be a function or a list of them',
  )
  demand(helpUrl === undefined || parseUrl(helpUrl), 'helpUrl must be an absolute URL')
  demand(isFiniteNumber(clockTolerance) && clockTolerance >= 0, 'clockTolerance must be a number of seconds')
  demand(isCount(maxBodyBytes), 'maxBodyBytes must be a whole number of bytes')
  demand(Array.isArray(formats), 'formats must be a list')
}

export function readSettings<Native>(options: VerifierOptions<Native>): Settings {
  checkOptions(options)
  const log = createLog(options.logger)
  const definitions = (options.formats ?? []).map(formatDefinition)
  const { issuers = fromEnvironment('AGENT_TRUST_ISSUERS', log)?.map((issuer) => ({ issuer })) ?? [] } =
    options
  demand(
    issuers?.length !== 0 || definitions.length > 0,
    "nobody may vouch for agents. Pass issuers: [{ issuer: 'https://trust.example.com' }] (or formats), or set AGENT_TRUST_ISSUERS",
  )

  const listed = options.origin === undefined ? fromEnvironment('AGENT_TRUST_ORIGIN', log) : undefined
  const origin = options.origin ?? (listed?.length === 1 ? listed[0] : listed)
  const noOrigin =
    "the API's public URL is missing. Pass origin: 'https://api.example.com' ('loopback' in development), or set AGENT_TRUST_ORIGIN"
  demand(
    origin !== undefined || (issuers?.length === 0 && definitions.every((format) => format.needsNoOrigin)),
    noOrigin,
  )

  const hasOwnStore = options.store !== undefined
  if (!hasOwnStore) processStore ??= memoryStore()
  const sharedStore = (hasOwnStore ? options.store : processStore) as Store
  const policies = toList(options.policy).map(policyDefinition)
  demand(options.policy === undefined || policies.length > 0, 'policy must not be an empty list')
  for (const rule of policies.flatMap(({ rules = [] }) => rules)) checkStoreFor(rule, { hasOwnStore })

  const cache = readCache(options.cache)
  const context = {
    ...cache,
    // Looked up at each call, so that a test's fake clock or a tracer's wrapper is seen.
    fetch: options.fetch ?? ((...args) => fetch(...args)),
    now: options.now ?? (() => Date.now()),
    tolerance: (options.clockTolerance ?? 5) * 1000,
    store: boundedStore(sharedStore, log),
    call: createCaller(log, cache.timeout),
    log,
  } satisfies FormatContext
  const formats = definitions.map(
    (definition): OpenFormat => ({ definition, reader: definition.open(context) }),
  )

  return {
    ...context,
    readers: new Readers(new NativeFormat(issuers, context), formats),
    pickOrigin:
      origin === undefined
        ? () => {
            throw new SetupError(noOrigin)
          }
        : createOriginPicker(origin),
    policies,
    checks: readChecks(options.checks),
    mode: readMode(options.mode) ?? 'enforce',
    sharedStore,
    hasOwnStore,
    approvals: new Approvals(context.store, context.now),
    observers: [...toList(options.onDecision)],
    client: options.client as Settings['client'],
    passPreflight: options.passPreflight ?? false,
    helpUrl: options.helpUrl,
    refusalBody: options.refusalBody,
    maxBodyBytes: options.maxBodyBytes,
  }
}
