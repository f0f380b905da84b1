// Reads who may vouch for callers.
import { createVerifier, type Format, type IssuerOptions } from '@trustlatch/core'
import { assertOption } from '@trustlatch/core/internal'
import { type ApiKeysOptions, apiKeys } from '@trustlatch/formats/api-keys'
import { type OAuthOptions, oauth } from '@trustlatch/formats/oauth'
import { type WebBotAuthOptions, webBotAuth } from '@trustlatch/formats/web-bot-auth'
import type { CredentialPlaces } from '../http/credentials.js'
import { each, type Mapping, member, toMapping } from './place.js'

export interface Callers {
  issuers: IssuerOptions[]
  formats: Format[]
  places: CredentialPlaces
}

function readIssuer(value: unknown): IssuerOptions {
  const entry = toMapping(value, '{ issuer: https://trust.example.com }') as unknown as IssuerOptions
  // A verifier fetches nothing until it is used. This one only checks the entry, so that a mistake has a place.
  createVerifier({ origin: 'loopback', issuers: [entry] })
  return entry
}

/** Calls a format's factory for each entry under `key`. The factory checks the options. */
function readFormats<Options>(
  settings: Mapping,
  key: string,
  factory: (options: Options) => Format,
  example: string,
): { options: Options; format: Format }[] {
  const read = (value: unknown) => {
    const options = toMapping(value, example) as Options
    return { options, format: factory(options) }
  }
  return member(settings, key, (value) => each(value, read)) ?? []
}

/** `fallback` is the issuers of the OpenAPI document, which count if the settings name none. */
export function readCallers(settings: Mapping, fallback: IssuerOptions[]): Callers {
  const issuers = member(settings, 'issuers', (value) => each(value, readIssuer)) ?? fallback
  const servers = readFormats<OAuthOptions>(settings, 'oauth', oauth, '{ issuer: URL, otherClients: L1 }')
  const keys = readFormats<ApiKeysOptions>(
    settings,
    'apiKeys',
    apiKeys,
    '{ keys: [{ hash, id, trustLevel }] }',
  )
  const bots = readFormats<WebBotAuthOptions>(settings, 'webBotAuth', webBotAuth, '{ operators: [...] }')
  // An API key may be sent as a bearer token, and its prefix tells it from an opaque OAuth token.
  const formats = [...keys, ...servers, ...bots].map(({ format }) => format)
  assertOption(
    issuers.length > 0 || formats.length > 0,
    'nobody may vouch for agents. Give --issuer URL, or set issuers, oauth, apiKeys or webBotAuth',
  )

  const places = {
    headers: keys.map(({ options }) => (options.header ?? 'x-api-key').toLowerCase()),
    bearerIssuers: [
      ...issuers.filter(({ authorizationHeader }) => authorizationHeader),
      ...servers.map(({ options }) => options),
    ].map(({ issuer }) => issuer),
    bearerPrefixes: [
      ...keys.flatMap(({ options }) => options.prefix ?? []),
      ...servers.flatMap(({ options: { introspection } }) =>
        introspection ? (introspection.prefix ?? '') : [],
      ),
    ],
  }
  return { issuers, formats, places }
}
