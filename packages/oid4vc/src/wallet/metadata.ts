import {
  isObject,
  isStringList,
  mayPointAt,
  toList,
  trimSlash,
  wellKnownUrl,
} from '@trustlatch/core/internal'
import type { Context } from '../context.js'
import { Oid4vcError, wellFormed } from '../error.js'
import { checkAccepted, exchange, type Json } from './http.js'
import { describeCredential, type Offer } from './offer.js'
import type { OfferedCredential } from './types.js'

/** The first of `names` that `owner` serves. Drafts appended the name to the path, where 1.0 inserts it. */
async function fetchMetadata(context: Context, what: string, owner: string, names: string[]): Promise<Json> {
  const urls = names.flatMap((name) => [wellKnownUrl(owner, name), `${trimSlash(owner)}/.well-known/${name}`])
  for (const url of new Set(urls)) {
    const answer = await exchange(context, what, url)
    if (answer.status === 200 && answer.json) return answer.json
    if (answer.status >= 500 || answer.status === 429) checkAccepted(answer, what)
  }
  throw new Oid4vcError('unavailable', `${what} was not found as JSON under /.well-known/${names[0]}.`)
}

export async function fetchIssuerMetadata(context: Context, issuer: string): Promise<Json> {
  const metadata = await fetchMetadata(context, "The issuer's metadata", issuer, ['openid-credential-issuer'])
  wellFormed(metadata.credential_issuer === issuer, 'The metadata names another "credential_issuer".')
  return metadata
}

export function endpointIn(metadata: Json, name: string, owner: string): string {
  const url = metadata[name]
  wellFormed(mayPointAt(owner, url), `The metadata's "${name}" must be an https URL.`)
  return url
}

/** The offer is anyone's text, so it only picks among the servers that the issuer's own metadata lists. */
export async function findTokenEndpoint(context: Context, offer: Offer, metadata: Json): Promise<string> {
  const { issuer } = offer.description
  const listed = toList(metadata.authorization_servers ?? metadata.authorization_server)
  // Issuers of the drafts' time often kept both roles in one document.
  if (listed.length === 0 && 'token_endpoint' in metadata)
    return endpointIn(metadata, 'token_endpoint', issuer)
  const servers = listed.length > 0 ? listed : [issuer]
  const server = offer.authorizationServer ?? servers[0]
  wellFormed(
    servers.includes(server) && mayPointAt(issuer, server),
    'The "authorization_server" must be an https URL that the issuer\'s metadata lists.',
  )
  const names = ['oauth-authorization-server', 'openid-configuration']
  const own = await fetchMetadata(context, "The authorization server's metadata", server, names)
  wellFormed(own.issuer === server, 'The authorization server\'s metadata names another "issuer".')
  return endpointIn(own, 'token_endpoint', issuer)
}

export interface Configuration {
  description: OfferedCredential
  /** The issuer's entry, or nothing for an older offer that describes the credential itself. */
  entry: Json
}

/** Each offered credential, with what the issuer's metadata says of it. */
export function findConfigurations({ description }: Offer, metadata: Json): Configuration[] {
  const supported = metadata.credential_configurations_supported ?? metadata.credentials_supported ?? {}
  const entries = Object.entries(supported as object).flatMap(([key, entry]: [string, unknown]) =>
    isObject(entry)
      ? [{ entry, description: describeCredential(entry, Array.isArray(supported) ? entry.id : key) }]
      : [],
  )
  return description.credentials.map((offered) => {
    if (offered.format === undefined) {
      const known = entries.find((candidate) => candidate.description.id === offered.id)
      wellFormed(known, "The offer names a credential that the issuer's metadata does not have.")
      return known
    }
    const same = entries.find(
      ({ description: { format, types } }) =>
        format === offered.format && types.join() === offered.types.join(),
    )
    return { description: { ...same?.description, ...offered }, entry: same?.entry ?? {} }
  })
}

export function bindingMethodsOf({ entry }: Configuration): string[] {
  const methods = entry.cryptographic_binding_methods_supported
  return isStringList(methods) ? methods : []
}
