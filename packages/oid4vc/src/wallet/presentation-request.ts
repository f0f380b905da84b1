import { assertOption, isSecureUrl, parseJsonObject } from '@trustlatch/core/internal'
import type { Context } from '../context.js'
import { readDcql } from '../dcql.js'
import { Oid4vcError, plainName, unsupported, wellFormed } from '../error.js'
import { readPresentationDefinition } from '../presentation-definition.js'
import type { Query } from '../query.js'
import { exchangeJson, readLink } from './http.js'

const NOT_BUILT = {
  request: 'signed requests ("request")',
  request_uri: 'signed requests ("request_uri")',
  transaction_data: '"transaction_data"',
}

/** An OpenID4VP request from a trusted verifier. */
export interface ReceivedRequest {
  clientId: string
  responseUri: string
  nonce: string
  state: string | undefined
  query: Query
}

/** The URL that `client_id` stands for. Only there may the reply go, or a proof could be had for someone else. */
function readClient(parameters: ReadonlyMap<string, string>): { clientId: string; responseUri: string } {
  const clientId = parameters.get('client_id')
  wellFormed(clientId, 'The request has no "client_id".')
  const named = /^(?!https?:)([^:]*):/.exec(clientId)?.[1]
  const prefix =
    named ??
    parameters.get('client_id_scheme') ??
    (clientId.includes(':') ? 'redirect_uri' : 'pre-registered')
  if (prefix !== 'redirect_uri') throw unsupported(`the client identifier prefix "${plainName(prefix)}"`)
  const responseUri = named ? clientId.slice(named.length + 1) : clientId
  wellFormed(
    isSecureUrl(responseUri) && (parameters.get('response_uri') ?? responseUri) === responseUri,
    'The "client_id" must name the "response_uri", which must be an https URL.',
  )
  wellFormed(!parameters.has('redirect_uri'), 'A direct_post request must not have a "redirect_uri".')
  return { clientId, responseUri }
}

async function readQuery(
  parameters: ReadonlyMap<string, string>,
  origin: string,
  context: Context,
): Promise<Query> {
  const [name, ...others] = ['dcql_query', 'presentation_definition', 'presentation_definition_uri'].filter(
    (key) => parameters.has(key),
  )
  if (!name && parameters.has('scope')) throw unsupported('a query named by "scope"')
  wellFormed(
    name && others.length === 0,
    'The request needs one of "dcql_query" and "presentation_definition".',
  )
  const value = parameters.get(name)
  if (name === 'dcql_query') return readDcql(parseJsonObject(value))
  if (name === 'presentation_definition') return readPresentationDefinition(parseJsonObject(value))
  if (!isSecureUrl(value) || new URL(value).origin !== origin) {
    throw new Oid4vcError('untrusted', 'The "presentation_definition_uri" is not on the verifier\'s origin.')
  }
  return readPresentationDefinition(await exchangeJson(context, 'The "presentation_definition_uri"', value))
}

export async function readRequest(
  link: unknown,
  verifiers: readonly string[],
  context: Context,
): Promise<ReceivedRequest> {
  assertOption(typeof link === 'string', 'a presentation request must be given as its link')
  const parameters = readLink(link, 'A presentation request')
  for (const [name, what] of Object.entries(NOT_BUILT)) {
    if (parameters.has(name)) throw unsupported(what)
  }
  // Without the parameter, the mode of `vp_token` is `fragment`.
  const mode = parameters.get('response_mode') ?? 'fragment'
  if (mode !== 'direct_post') throw unsupported(`the response mode "${plainName(mode)}"`)
  if (parameters.get('response_type') !== 'vp_token')
    throw unsupported('a "response_type" other than vp_token')
  const client = readClient(parameters)
  const { origin } = new URL(client.responseUri)
  if (!verifiers.includes(origin)) {
    throw new Oid4vcError(
      'untrusted',
      'The origin of the "response_uri" is not among the wallet\'s verifiers.',
    )
  }
  const nonce = parameters.get('nonce')
  wellFormed(nonce, 'The request has no "nonce".')
  return {
    ...client,
    nonce,
    state: parameters.get('state'),
    query: await readQuery(parameters, origin, context),
  }
}
