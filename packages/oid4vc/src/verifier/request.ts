import {
  assertOption,
  checkKeys,
  isObject,
  isSecureUrl,
  isStringList,
  randomId,
  SetupError,
} from '@trustlatch/core/internal'
import { HOLDER_ALGORITHMS } from '../credential.js'
import { readDcql } from '../dcql.js'
import { Oid4vcError } from '../error.js'
import { readPresentationDefinition } from '../presentation-definition.js'
import type { Query } from '../query.js'
import { type Session, stateOf } from './sessions.js'
import type { PresentationRequestOptions } from './types.js'

const OPTIONS = ['dcql', 'presentationDefinition', 'policies', 'successRedirect', 'errorRedirect']

export function queryOf({
  dcql,
  presentationDefinition,
}: Pick<Session, 'dcql' | 'presentationDefinition'>): Query {
  return dcql ? readDcql(dcql, true) : readPresentationDefinition(presentationDefinition)
}

/** The `aud` of the holder's proofs. The drafts named the prefix in a parameter of its own. */
export function clientIdOf({ dcql }: Session, responseUri: string): string {
  return dcql ? `redirect_uri:${responseUri}` : responseUri
}

function readPolicies(
  chosen: PresentationRequestOptions['policies'],
  ids: readonly string[],
  known: readonly string[],
): Session['policies'] {
  const byId = isObject(chosen) ? new Map<string, unknown>(Object.entries(chosen)) : undefined
  if (byId) checkKeys(chosen, ids, 'policies, whose keys are the ids of queries')
  return ids.map((id) => {
    const names = byId ? (byId.get(id) ?? []) : (chosen ?? known)
    assertOption(
      isStringList(names) && names.every((name) => known.includes(name)),
      `policies must list names out of the verifier's own policies (${known.join(', ') || 'it has none'})`,
    )
    return [id, names]
  })
}

export function newSession(
  options: PresentationRequestOptions,
  policies: readonly string[],
  expiresAt: number,
): Session {
  checkKeys(options, OPTIONS, 'the options of request')
  const { dcql, presentationDefinition, successRedirect, errorRedirect } = options
  assertOption(!dcql !== !presentationDefinition, 'request needs one of dcql and presentationDefinition')
  assertOption(
    [successRedirect, errorRedirect].every((url) => url === undefined || isSecureUrl(url)),
    'successRedirect and errorRedirect must be https URLs (or http on loopback)',
  )
  let ids: string[]
  try {
    ids = queryOf({ dcql, presentationDefinition }).credentials.map(({ id }) => id)
  } catch (error) {
    throw error instanceof Oid4vcError ? new SetupError(`cannot make the request. ${error.message}`) : error
  }
  return {
    id: randomId(),
    nonce: randomId(),
    dcql,
    presentationDefinition,
    policies: readPolicies(options.policies, ids, policies),
    successRedirect,
    errorRedirect,
    expiresAt,
  }
}

/** An unsigned request by value, which is all that the `redirect_uri` prefix allows. */
export async function requestUrl(
  session: Session,
  responseUri: string,
  algorithms: readonly string[],
): Promise<string> {
  const sdJwt = { 'sd-jwt_alg_values': algorithms, 'kb-jwt_alg_values': HOLDER_ALGORITHMS }
  const style: Record<string, string> = session.dcql
    ? {
        dcql_query: JSON.stringify(session.dcql),
        client_metadata: JSON.stringify({
          vp_formats_supported: { 'dc+sd-jwt': sdJwt, jwt_vc_json: { alg_values: algorithms } },
        }),
      }
    : {
        client_id_scheme: 'redirect_uri',
        presentation_definition: JSON.stringify(session.presentationDefinition),
        client_metadata: JSON.stringify({
          vp_formats: {
            'vc+sd-jwt': sdJwt,
            jwt_vc_json: { alg: algorithms },
            jwt_vp_json: { alg: HOLDER_ALGORITHMS },
          },
        }),
      }
  const parameters = new URLSearchParams({
    response_type: 'vp_token',
    response_mode: 'direct_post',
    client_id: clientIdOf(session, responseUri),
    response_uri: responseUri,
    nonce: session.nonce,
    state: await stateOf(session.id),
    ...style,
  })
  return `openid4vp://?${parameters}`
}
