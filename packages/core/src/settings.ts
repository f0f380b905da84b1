import type { Check } from './check.js'
import type { Decision } from './decision.js'
import type { PolicyEndpoint } from './exchange.js'
import { type FormatContext, type FormatDefinition, formatDefinition } from './extension.js'
import { createFormatContext } from './format-context.js'
import { readVariable } from './lib/host.js'
import type { Log } from './lib/log.js'
import { assertOption, checkKeys, checkTypes, SetupError } from './lib/setup.js'
import { parseUrl } from './lib/url.js'
import { isCount, toList } from './lib/values.js'
import type { OperatorLedger } from './operator/ledgers.js'
import type { VerifierOptions } from './options.js'
import { createOriginPicker, type Origin } from './origin.js'
import { type OpenFormat, Readers } from './pipeline/readers.js'
import { compilePolicyRule, type PolicyDefinition, policyDefinition } from './policy.js'
import type { Problem } from './refusal.js'
import { describeAgentTrust, metadataEndpoints } from './resource-metadata.js'
import { checkStoreFor, readChecks, readMode } from './rule.js'
import { warnOfClock, warnOfDefaultStore } from './setup-warnings.js'
import { NativeFormat } from './token/native-format.js'
import type { Client, Mode } from './types.js'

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
  'allowMethodOverride',
  'rebuiltQuery',
  'debug',
  'helpUrl',
  'advertise',
  'refusalBody',
  'cache',
  'maxCacheBytes',
  'fetch',
  'now',
  'clockTolerance',
  'maxBodyBytes',
] as const satisfies (keyof VerifierOptions)[]

/** A verifier's options, checked, and the caches that go with them. */
export interface Settings extends FormatContext {
  readers: Readers
  issuers: OperatorLedger['issuers']
  pickOrigin(request: { host: string }): Origin
  policies: readonly PolicyDefinition[]
  policyEndpoints: readonly PolicyEndpoint[]
  /** Whether the option `advertise` is set. */
  advertises: boolean
  /** Whether the verifier serves an RFC 9728 document. */
  hasResourceMetadata: boolean
  checks: readonly Check[]
  mode: Mode
  hasOwnStore: boolean
  observers: readonly ((decision: Decision) => unknown)[]
  client: ((native: unknown) => Client) | undefined
  passPreflight: boolean
  allowMethodOverride: boolean
  helpUrl: string | undefined
  refusalBody: ((problem: Problem) => unknown) | undefined
  maxBodyBytes: number | undefined
}

function fromEnvironment(name: string, log: Log): string[] | undefined {
  const values = readVariable(name)
    ?.split(',')
    .map((value) => value.trim())
  if (!values?.some(Boolean)) return undefined
  log('info', `read ${name} from the environment`, {})
  return values.filter(Boolean)
}

function checkOptions<Native>(options: VerifierOptions<Native>): void {
  checkKeys(options, VERIFIER_OPTIONS, 'the options')
  checkTypes(options, 'function', ['client', 'refusalBody'])
  checkTypes(options, 'boolean', ['passPreflight', 'allowMethodOverride', 'rebuiltQuery', 'debug'])
  const { helpUrl, maxBodyBytes = 0, formats = [] } = options
  assertOption(
    toList(options.onDecision).every((observer) => typeof observer === 'function'),
    'onDecision must be a function or a list of them',
  )
  assertOption(helpUrl === undefined || parseUrl(helpUrl), 'helpUrl must be an absolute URL')
  assertOption(isCount(maxBodyBytes), 'maxBodyBytes must be a whole number of bytes')
  assertOption(Array.isArray(formats), 'formats must be a list')
}

/** One token that two readers accept could be two agents, each with limits and freezes of its own. */
function checkExclusiveIssuers(issuers: readonly string[], formats: readonly FormatDefinition[]): void {
  const taken = new Set(issuers)
  for (const format of formats.filter(({ hasExclusiveIssuers }) => hasExclusiveIssuers)) {
    for (const issuer of format.issuers ?? []) {
      assertOption(
        !taken.has(issuer),
        `the issuer ${issuer} of the format "${format.name}" is also in issuers or in another format, so one token could be two agents. Keep one of them`,
      )
      taken.add(issuer)
    }
  }
}

export function readSettings<Native>(options: VerifierOptions<Native>): Settings {
  checkOptions(options)
  const context = {
    ...createFormatContext(options),
    rebuiltQuery: options.rebuiltQuery,
    debug: options.debug,
  }
  const { log } = context
  const definitions = (options.formats ?? []).map(formatDefinition)
  const { issuers = fromEnvironment('AGENT_TRUST_ISSUERS', log)?.map((issuer) => ({ issuer })) ?? [] } =
    options
  assertOption(
    issuers?.length !== 0 || definitions.length > 0,
    "nobody may vouch for agents. Pass issuers: [{ issuer: 'https://trust.example.com' }] (or formats), or set AGENT_TRUST_ISSUERS",
  )

  const listed = options.origin === undefined ? fromEnvironment('AGENT_TRUST_ORIGIN', log) : undefined
  const origin = options.origin ?? (listed?.length === 1 ? listed[0] : listed)
  const noOrigin =
    "the API's public URL is missing. Pass origin: 'https://api.example.com' ('loopback' in development), or set AGENT_TRUST_ORIGIN"
  assertOption(
    origin !== undefined || (issuers?.length === 0 && definitions.every((format) => format.needsNoOrigin)),
    noOrigin,
  )

  const hasOwnStore = options.store !== undefined
  warnOfDefaultStore(options.store, context.warn)
  warnOfClock(options.now, context.warn)
  const policies = toList(options.policy).map(policyDefinition)
  assertOption(options.policy === undefined || policies.length > 0, 'policy must not be an empty list')
  for (const rule of policies.flatMap(({ rules = [] }) => rules))
    checkStoreFor(compilePolicyRule(rule), { hasOwnStore })

  const formats = definitions.map(
    (definition): OpenFormat => ({ definition, reader: definition.open(context) }),
  )

  const native = new NativeFormat(issuers, context, toList(options.onDecision).length > 0)
  const issuerNames = issuers.map(({ issuer }) => issuer)
  checkExclusiveIssuers(issuerNames, definitions)

  const policyEndpoints = policies.flatMap(({ endpoints = [] }) => endpoints)
  const advertised = describeAgentTrust(options.advertise, issuerNames, definitions)
  const offered = formats.flatMap(({ reader }) => (reader.resourceMetadata ? [reader.resourceMetadata] : []))
  const hasResourceMetadata = advertised !== undefined || offered.length > 0
  assertOption(origin !== undefined || !hasResourceMetadata, noOrigin)
  const documents = hasResourceMetadata ? metadataEndpoints(offered, advertised, policyEndpoints) : {}

  return {
    ...context,
    readers: new Readers(native, formats, documents),
    issuers: {
      names: [...new Set([...issuerNames, ...definitions.flatMap((format) => format.issuers ?? [])])],
      isComplete: definitions.every((format) => format.issuers !== undefined),
    },
    policyEndpoints,
    advertises: advertised !== undefined,
    hasResourceMetadata,
    pickOrigin:
      origin === undefined
        ? () => {
            throw new SetupError(noOrigin)
          }
        : createOriginPicker(origin, context.warn),
    policies,
    checks: readChecks(options.checks),
    mode: readMode(options.mode) ?? 'enforce',
    hasOwnStore,
    observers: [...toList(options.onDecision)],
    client: options.client as Settings['client'],
    passPreflight: options.passPreflight ?? false,
    allowMethodOverride: options.allowMethodOverride ?? false,
    helpUrl: options.helpUrl,
    refusalBody: options.refusalBody,
    maxBodyBytes: options.maxBodyBytes,
  }
}
