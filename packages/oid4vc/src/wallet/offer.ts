// Credential offers: OpenID4VCI 1.0 section 4.1, and the shape of drafts 11 and 12.
import {
  assertOption,
  isCount,
  isObject,
  isSecureUrl,
  isStringList,
  parseJsonObject,
} from '@trustlatch/core/internal'
import { unsupported, wellFormed } from '../error.js'
import { MAX_CREDENTIALS, readList } from '../query.js'
import { type Json, MAX_LINK_LENGTH, readLink } from './http.js'
import type { CredentialOffer, OfferedCredential } from './types.js'

export const PRE_AUTHORIZED_GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code'

/** An offer with what is needed to redeem it. */
export interface Offer {
  description: CredentialOffer
  code: string | undefined
  authorizationServer: unknown
}

/** The offers behind the descriptions that were handed out, which hold no secret themselves. */
const offers = new WeakMap<object, Offer>()

export function describe(offer: Offer, credentials = offer.description.credentials): CredentialOffer {
  const description = structuredClone({ ...offer.description, credentials })
  offers.set(description, offer)
  return description
}

export function offerBehind(description: object): Offer {
  const offer = offers.get(description)
  assertOption(offer, "redeem needs the offer's link, or the very object that readOffer gave")
  return offer
}

const text = <K extends string>(name: K, value: unknown): { [P in K]?: string } =>
  (typeof value === 'string' ? { [name]: value } : {}) as { [P in K]?: string }

/** Reads an entry of an older offer or of an issuer's metadata. Each draft kept the types somewhere else. */
export function describeCredential(entry: Json, id: unknown = entry.id): OfferedCredential {
  const definition = isObject(entry.credential_definition) ? entry.credential_definition : {}
  const types = [[entry.vct], [definition.vct], entry.types, definition.type, definition.types].find(
    isStringList,
  )
  const { display } = isObject(entry.credential_metadata) ? entry.credential_metadata : entry
  const name: unknown = Array.isArray(display) ? display[0]?.name : undefined
  return { ...text('id', id), ...text('format', entry.format), types: types ?? [], ...text('name', name) }
}

function readTxCode({ tx_code: txCode, user_pin_required: needsPin }: Json): Pick<CredentialOffer, 'txCode'> {
  if (!isObject(txCode)) return needsPin === true ? { txCode: {} } : {}
  const length = isCount(txCode.length, 1) && { length: txCode.length }
  return {
    txCode: {
      ...length,
      ...text('inputMode', txCode.input_mode),
      ...text('description', txCode.description),
    },
  }
}

export function readOffer(json: Json | undefined): Offer {
  wellFormed(json, 'A credential offer must be a JSON object.')
  const {
    credential_issuer: issuer,
    credential_configuration_ids: ids,
    credentials: older,
    grants = {},
  } = json
  wellFormed(isSecureUrl(issuer), 'The offer\'s "credential_issuer" must be an https URL.')
  wellFormed(isObject(grants), 'The offer\'s "grants" must be an object.')
  const credentials = readList(
    ids ?? older,
    'The offer\'s "credential_configuration_ids"',
    MAX_CREDENTIALS,
  ).map((entry): OfferedCredential => {
    if (typeof entry === 'string') return { id: entry, types: [] }
    wellFormed(
      !ids && isObject(entry) && typeof entry.format === 'string',
      'An offered credential is malformed.',
    )
    return describeCredential(entry)
  })
  const grant = grants[PRE_AUTHORIZED_GRANT] ?? {}
  wellFormed(isObject(grant), "The offer's pre-authorized grant must be an object.")
  const { 'pre-authorized_code': code, authorization_server: authorizationServer } = grant
  wellFormed(
    PRE_AUTHORIZED_GRANT in grants ? typeof code === 'string' && code : true,
    'The offer\'s grant has no "pre-authorized_code".',
  )
  const description: CredentialOffer = {
    issuer,
    version: ids ? '1.0' : 'draft',
    credentials,
    grants: [
      ...(code ? (['pre-authorized_code'] as const) : []),
      ...(grants.authorization_code ? (['authorization_code'] as const) : []),
    ],
    ...readTxCode(grant),
  }
  return { description, code: code as string | undefined, authorizationServer }
}

/** The offer in a link or in JSON text, or the URL at which it is. */
export function openOfferLink(link: unknown): Offer | string {
  assertOption(typeof link === 'string', 'an offer must be given as its link, or as JSON text')
  if (link.length <= MAX_LINK_LENGTH && /^\s*\{/.test(link)) return readOffer(parseJsonObject(link.trim()))
  const parameters = readLink(link, 'A credential offer')
  const [inline, uri] = [parameters.get('credential_offer'), parameters.get('credential_offer_uri')]
  wellFormed(
    !inline !== !uri,
    'An offer\'s link must have one of "credential_offer" and "credential_offer_uri".',
  )
  return uri || readOffer(parseJsonObject(inline))
}

/** Describes anyone's offer from its link or JSON text alone. It fetches nothing. */
export function parseCredentialOffer(link: string): CredentialOffer {
  const offer = openOfferLink(link)
  if (typeof offer === 'string')
    throw unsupported('"credential_offer_uri" without a fetch. Use wallet.readOffer')
  return describe(offer)
}
