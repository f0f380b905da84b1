// The pre-authorized code flow of OpenID4VCI.
import { invalidCredential, isObject, type PrivateKey, toBase64url, toList } from '@trustlatch/core/internal'
import type { Context } from '../context.js'
import {
  assertFormat,
  checkCurrent,
  checkSignature,
  checkStatus,
  decodeCredential,
  isBoundTo,
} from '../credential.js'
import { Oid4vcError, plainName, unsupported, wellFormed } from '../error.js'
import { MAX_CREDENTIALS, readList } from '../query.js'
import { exchangeJson, type Json } from './http.js'
import {
  bindingMethodsOf,
  type Configuration,
  endpointIn,
  fetchIssuerMetadata,
  findConfigurations,
  findTokenEndpoint,
} from './metadata.js'
import { type Offer, PRE_AUTHORIZED_GRANT } from './offer.js'
import type { HeldCredential } from './types.js'

interface Redemption {
  context: Context
  key: PrivateKey
  offer: Offer
  /** The `iss` values that belong to the offer's issuer. */
  signers: readonly string[]
  txCode: string | undefined
}

/** How the proof names the key. A W3C credential's subject is a DID, where an SD-JWT VC holds the key itself. */
function keyHeader(configuration: Configuration, { publicKey }: PrivateKey): Json {
  const methods = bindingMethodsOf(configuration)
  const takes = (...names: string[]): boolean =>
    methods.length === 0 || names.some((name) => methods.includes(name))
  const prefersDid = assertFormat(configuration.description.format) === 'jwt_vc_json'
  if (takes('did', 'did:jwk') && (prefersDid || !takes('jwk'))) {
    return { kid: `did:jwk:${toBase64url(JSON.stringify(publicKey.jwk))}#0` }
  }
  if (takes('jwk')) return { jwk: publicKey.jwk }
  throw unsupported('"cryptographic_binding_methods_supported" without jwk or did:jwk')
}

/** Runs before the code is spent, since it can be spent only once. */
function checkSupported(configurations: readonly Configuration[], metadata: Json, key: PrivateKey): void {
  for (const name of ['credential_request_encryption', 'credential_response_encryption']) {
    const encryption = metadata[name]
    if (isObject(encryption) && encryption.encryption_required) throw unsupported(`"${name}"`)
  }
  for (const configuration of configurations) {
    keyHeader(configuration, key)
    const { proof_types_supported: proofs } = configuration.entry
    if (!isObject(proofs)) continue
    if (!isObject(proofs.jwt)) throw unsupported(`the proof type "${plainName(Object.keys(proofs)[0])}"`)
    if (proofs.jwt.key_attestations_required) throw unsupported('"key_attestations_required"')
  }
}

async function requestToken({ context, offer, txCode }: Redemption, metadata: Json): Promise<Json> {
  const body = new URLSearchParams({
    grant_type: PRE_AUTHORIZED_GRANT,
    'pre-authorized_code': offer.code as string,
  })
  const { version, txCode: asked } = offer.description
  if (asked) body.set(version === 'draft' ? 'user_pin' : 'tx_code', txCode as string)
  const endpoint = await findTokenEndpoint(context, offer, metadata)
  const token = await exchangeJson(context, 'The token endpoint', endpoint, { method: 'POST', body })
  const { access_token: accessToken, token_type: type = 'Bearer' } = token
  wellFormed(
    typeof accessToken === 'string' && /^[!-~]+$/.test(accessToken),
    'The token endpoint gave no "access_token".',
  )
  if (typeof type !== 'string' || type.toLowerCase() !== 'bearer') {
    throw unsupported(`the token type "${plainName(type)}"`)
  }
  return token
}

/** The drafts name a credential by its format and types, and take a single proof. */
function draftRequest({ description: { format, types } }: Configuration, jwt: string): Json {
  const named =
    assertFormat(format) === 'dc+sd-jwt'
      ? { vct: types[0] }
      : { types, credential_definition: { type: types } }
  return { format, ...named, proof: { proof_type: 'jwt', jwt } }
}

function currentRequest({ description: { id } }: Configuration, jwt: string, token: Json): Json {
  const detail = toList(token.authorization_details)
    .filter(isObject)
    .find((entry) => entry.credential_configuration_id === id)
  const [identifier] = toList(detail?.credential_identifiers)
  const named =
    identifier === undefined ? { credential_configuration_id: id } : { credential_identifier: identifier }
  return { ...named, proofs: { jwt: [jwt] } }
}

function credentialsIn(response: Json): unknown[] {
  if (response.transaction_id ?? response.acceptance_token)
    throw unsupported('deferred issuance ("transaction_id")')
  if (response.credential !== undefined) return [response.credential]
  const entries = readList(response.credentials, 'The issuer\'s "credentials"', MAX_CREDENTIALS)
  return entries.map((entry) => (isObject(entry) ? entry.credential : entry))
}

async function accept(
  text: unknown,
  { description }: Configuration,
  redemption: Redemption,
): Promise<HeldCredential> {
  const { context, key, signers } = redemption
  const decoded = await decodeCredential(text)
  const issuer = await checkSignature(decoded, context)
  const { format, types, claims, validity } = decoded
  const isOffered =
    format === assertFormat(description.format) && description.types.every((type) => types.includes(type))
  if (!signers.includes(issuer.id) || !isOffered) {
    throw invalidCredential('The credential is not of the issuer, format and type that were offered.')
  }
  if (!(await isBoundTo(decoded, key.publicKey)))
    throw invalidCredential("The credential is not bound to the wallet's key.")
  checkCurrent(decoded, context)
  await checkStatus(decoded, issuer)
  const expiry = validity.expiresAt < Number.MAX_SAFE_INTEGER && { expiresAt: validity.expiresAt }
  return { credential: decoded.text, format, issuer: issuer.id, types, claims, ...expiry }
}

export async function redeem(redemption: Redemption): Promise<HeldCredential[]> {
  const { context, key, offer, txCode } = redemption
  const { issuer, version, txCode: asked } = offer.description
  if (!offer.code) throw unsupported('the "authorization_code" grant')
  if (asked && !txCode)
    throw new Oid4vcError('tx_code_required', 'The offer needs the txCode that came with it.')
  const metadata = await fetchIssuerMetadata(context, issuer)
  const configurations = findConfigurations(offer, metadata)
  checkSupported(configurations, metadata, key)
  const endpoint = endpointIn(metadata, 'credential_endpoint', issuer)
  const nonceEndpoint =
    metadata.nonce_endpoint === undefined ? undefined : endpointIn(metadata, 'nonce_endpoint', issuer)

  const token = await requestToken(redemption, metadata)
  // Drafts 13 and 14 have the current offer with the older request, and show it by a nonce that comes with the token.
  const isDraft = version === 'draft' || (!nonceEndpoint && token.c_nonce !== undefined)
  const headers = { authorization: `Bearer ${token.access_token}`, 'content-type': 'application/json' }
  const held: HeldCredential[] = []
  let nonce = token.c_nonce
  for (const configuration of configurations) {
    if (nonceEndpoint) {
      nonce = (await exchangeJson(context, 'The nonce endpoint', nonceEndpoint, { method: 'POST' })).c_nonce
    }
    wellFormed(
      typeof nonce === 'string' || (nonce === undefined && !nonceEndpoint),
      'The "c_nonce" must be a string.',
    )
    const jwt = await key.signJws(
      { typ: 'openid4vci-proof+jwt', ...keyHeader(configuration, key) },
      { aud: issuer, iat: Math.floor(context.now() / 1000), nonce },
    )
    const body = JSON.stringify(
      isDraft ? draftRequest(configuration, jwt) : currentRequest(configuration, jwt, token),
    )
    const response = await exchangeJson(context, 'The credential endpoint', endpoint, {
      method: 'POST',
      headers,
      body,
    })
    nonce = response.c_nonce ?? nonce
    for (const text of credentialsIn(response)) held.push(await accept(text, configuration, redemption))
  }
  return held
}
