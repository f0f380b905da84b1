// OAuth 2.0 Protected Resource Metadata (RFC 9728): the public document that tells a stranger how to get in.
import type { GuardedRequest, PolicyEndpoint } from './exchange.js'
import type { FormatDefinition, Reply } from './extension.js'
import { TOKEN_HEADER } from './http/credential-header.js'
import { endpointPath } from './http/endpoints.js'
import { assertOption, checkKeys } from './lib/setup.js'
import { parseUrl } from './lib/url.js'
import { isObject } from './lib/values.js'
import type { VerifierOptions } from './options.js'
import { Refusal } from './refusal.js'
import { DERIVED_COMPONENTS } from './signature/verify.js'

type Members = Readonly<Record<string, unknown>>

const METADATA_PATH = '/.well-known/oauth-protected-resource'

/** The document is public, and clients in a browser must be able to read it. */
const ANY_ORIGIN = { 'access-control-allow-origin': '*' }

const DOCUMENT_HEADERS = { ...ANY_ORIGIN, 'content-type': 'application/json', 'cache-control': 'max-age=300' }

const PREFLIGHT_HEADERS = {
  ...ANY_ORIGIN,
  'access-control-allow-methods': 'GET, HEAD',
  'access-control-allow-headers': '*',
  'access-control-max-age': '86400',
}

/**
 * Where the document for this request is. If the origin has a prefix, the URL keeps it in front, since only such paths
 * reach this app. A request whose `Host` names no origin has no document.
 */
export function metadataUrl(request: GuardedRequest): string | undefined {
  try {
    return request.origin.href + METADATA_PATH + endpointPath(request.endpoint)
  } catch (error) {
    if (error instanceof Refusal) return undefined
    throw error
  }
}

/** Checks the option `advertise`, and gives the document's member `agent_trust` if it is set. */
export function describeAgentTrust(
  advertise: VerifierOptions['advertise'],
  issuers: readonly string[],
  formats: readonly FormatDefinition[],
): Members | undefined {
  if (advertise === undefined || advertise === false) return undefined
  const options = advertise === true ? {} : advertise
  assertOption(isObject(options), "advertise must be true, or { enrol: 'https://trust.example.com/apply' }")
  checkKeys(options, ['enrol'], 'advertise')
  const { enrol } = options
  const url = parseUrl(enrol)
  assertOption(
    enrol === undefined || (url && /^https?:$/.test(url.protocol) && !url.username && !url.password),
    'advertise.enrol must be an http or https URL with no password in it',
  )
  const names = formats.map(({ name }) => name)
  return {
    issuers,
    formats: [...new Set(issuers.length > 0 ? ['agent-trust', ...names] : names)],
    signature_components: [...DERIVED_COMPONENTS, TOKEN_HEADER],
    enrol,
  }
}

function mergeMembers(offered: readonly Members[]): Members {
  const names = new Set(offered.flatMap((members) => Object.keys(members)))
  const entries = [...names].map((name) => {
    const values = offered.map((members) => members[name])
    if (values.some(Array.isArray)) return [name, [...new Set(values.flatMap((value) => value ?? []))]]
    return [name, values.every((value) => value === values[0]) ? values[0] : undefined]
  })
  return Object.fromEntries(entries)
}

/** The handlers of the document for the whole API and of that for each endpoint, by `'METHOD /path'`. */
export function metadataEndpoints(
  offered: readonly Members[],
  agentTrust: Members | undefined,
  endpoints: readonly PolicyEndpoint[],
): Record<string, (request: GuardedRequest) => Reply> {
  const members = { ...mergeMembers(offered), agent_trust: agentTrust }
  const handlers: Record<string, (request: GuardedRequest) => Reply> = {}
  for (const path of new Set(['', ...endpoints.map(endpointPath)])) {
    const target = METADATA_PATH + path
    handlers[`GET ${target}`] = ({ origin }) => ({
      status: 200,
      headers: { ...DOCUMENT_HEADERS },
      body: JSON.stringify({ resource: origin.href + path, ...members }),
    })
    handlers[`HEAD ${target}`] = () => ({ status: 200, headers: { ...DOCUMENT_HEADERS }, body: '' })
    handlers[`OPTIONS ${target}`] = () => ({ status: 204, headers: { ...PREFLIGHT_HEADERS }, body: '' })
  }
  return handlers
}
