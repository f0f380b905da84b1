import { Refusal } from '@trustlatch/core/extend'
import { checkTime, type PrivateKey, randomId, typeOf } from '@trustlatch/core/internal'
import { bindKey, readSdJwt, selectDisclosures } from '@trustlatch/formats/internal'
import type { Context } from '../context.js'
import { type Decoded, decodeCredential, isBoundTo } from '../credential.js'
import { Oid4vcError } from '../error.js'
import { type CredentialQuery, chooseCredentials, matchCredential, type Query } from '../query.js'
import type { ReceivedRequest } from './presentation-request.js'

/** A credential as it will be shown. */
export interface Choice {
  queryId: string
  shown: Decoded
  isBound: boolean
}

function isCurrent({ validity }: Decoded, { now, tolerance }: Context): boolean {
  try {
    checkTime(validity, now(), tolerance)
    return true
  } catch (error) {
    if (error instanceof Refusal) return false
    throw error
  }
}

async function chooseFor(
  query: CredentialQuery,
  held: readonly Decoded[],
  key: PrivateKey,
): Promise<Choice | undefined> {
  for (const credential of held) {
    const claims = matchCredential(query, credential)
    const isBound = await isBoundTo(credential, key.publicKey)
    if (!claims || (query.needsHolder && !isBound)) continue
    if (credential.format === 'jwt_vc_json') return { queryId: query.id, shown: credential, isBound }
    const paths = claims.map(({ path }) => path)
    const shown = await decodeCredential(await selectDisclosures(readSdJwt(credential.text), paths))
    return { queryId: query.id, shown, isBound }
  }
  return undefined
}

/** The least that satisfies the query: one credential for each id, and none for a set that is optional. */
export async function choose(
  query: Query,
  held: readonly Decoded[],
  key: PrivateKey,
  context: Context,
): Promise<Choice[]> {
  const current = held.filter((credential) => isCurrent(credential, context))
  const found = await Promise.all(query.credentials.map((wanted) => chooseFor(wanted, current, key)))
  const choices = found.filter((choice) => choice !== undefined)
  const available = choices.map(({ queryId }) => queryId)
  // A reply cannot be empty, so where every set is optional the first that can be met is taken.
  const attempts = query.sets.some(({ required }) => required)
    ? [query.sets]
    : query.sets.map((set) => [{ ...set, required: true }])
  const ids = attempts.map((sets) => chooseCredentials({ ...query, sets }, available)).find(Boolean)
  if (!ids) {
    throw new Oid4vcError(
      'no_match',
      "None of the credentials is valid at present, is bound to the wallet's key, and has what the request asks for.",
    )
  }
  return choices.filter(({ queryId }) => ids.has(queryId))
}

async function prove(
  { shown, isBound }: Choice,
  request: ReceivedRequest,
  key: PrivateKey,
  now: number,
): Promise<string> {
  const { clientId: audience, nonce } = request
  if (!isBound) return shown.text
  if (shown.format === 'dc+sd-jwt') return bindKey(shown.text, key, { audience, nonce, now })
  const did = typeof shown.holder === 'string' ? shown.holder : undefined
  const kid = did && `${did}#${did.startsWith('did:key:') ? did.slice('did:key:'.length) : 0}`
  const iat = Math.floor(now / 1000)
  const vp = {
    '@context': ['https://www.w3.org/2018/credentials/v1'],
    type: ['VerifiablePresentation'],
    holder: did,
    verifiableCredential: [shown.text],
  }
  const header = did ? { kid } : { jwk: key.publicKey.jwk }
  return key.signJws({ typ: 'JWT', ...header }, { iss: did, aud: audience, nonce, iat, nbf: iat, vp })
}

function submission(choices: readonly Choice[], definitionId: string | undefined): object {
  const entries = choices.map(({ queryId: id, shown }, index) => {
    const path = choices.length === 1 ? '$' : `$[${index}]`
    if (shown.format === 'dc+sd-jwt') return { id, format: typeOf(shown.jws), path }
    const nested = { id, format: 'jwt_vc_json', path: '$.vp.verifiableCredential[0]' }
    return { id, format: 'jwt_vp_json', path, path_nested: nested }
  })
  return { id: randomId(), definition_id: definitionId, descriptor_map: entries }
}

/** The form to post to the verifier. */
export async function buildReply(
  choices: readonly Choice[],
  request: ReceivedRequest,
  key: PrivateKey,
  now: number,
): Promise<URLSearchParams> {
  const { query, state } = request
  const tokens = await Promise.all(choices.map((choice) => prove(choice, request, key, now)))
  const form = new URLSearchParams(state === undefined ? {} : { state })
  if (query.language === 'dcql') {
    const byId = choices.map(({ queryId }, index) => [queryId, [tokens[index]]])
    form.set('vp_token', JSON.stringify(Object.fromEntries(byId)))
  } else {
    form.set('vp_token', tokens.length === 1 ? (tokens[0] as string) : JSON.stringify(tokens))
    form.set('presentation_submission', JSON.stringify(submission(choices, query.id)))
  }
  return form
}
